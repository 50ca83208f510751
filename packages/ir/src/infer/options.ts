import type { Diagnostic } from "../diagnostics.ts";
import type { Extensions } from "../extensions.ts";
import type { Dim3 } from "../gpu-operations.ts";
import type { ValueArgument } from "../launch.ts";
import type { Program } from "../typed.ts";
import type { Type } from "../types.ts";

export interface InferOptions {
  /** May be left out when the module has one kernel. A device function's name is typed as if it were the kernel. */
  readonly kernel?: string;
  /**
   * The arguments' types, by position. A parameter with a declared type needs none; given one, the two must agree,
   * and the launch converts a number to the type in `wrapper.parameters`.
   */
  readonly argumentTypes?: readonly (Type | undefined)[];
  /** Fill in or override the module's constants: a literal as `3` or `2.5`, a type's name, or a typed value. */
  readonly constants?: Readonly<Record<string, string | ValueArgument>>;
  /** For user nodes that read it. */
  readonly block?: Dim3;
  readonly extensions?: Extensions;
}

/** The types seen at one graph node, by port. A parameter's is its output `value`, a loop's index `index`. */
export interface PortTypes {
  readonly inputs: Record<string, Type>;
  readonly outputs: Record<string, Type>;
}

export interface Inference {
  /** Present exactly when there is no error. */
  readonly program?: Program;
  /** Inference goes on after an error, so each independent mistake is here. */
  readonly diagnostics: readonly Diagnostic[];
  /** By graph node, as far as inference got. A generic function shows its last specialisation. */
  readonly portTypes: ReadonlyMap<string, PortTypes>;
}
