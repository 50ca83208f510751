import type { FunctionDef, Module, Rules } from "./ast.ts";
import type { RealValue } from "./constants.ts";
import type { Dim3 } from "./gpu-operations.ts";
import type { SourceTemplates } from "./typed.ts";
import type { Type } from "./types.ts";

/** What the palette shows of an extension. A graph or a formula calls it by `name`. */
export interface ExtensionInfo {
  readonly name: string;
  readonly title?: string;
  readonly category?: string;
  readonly help: string;
  readonly inputs: readonly string[];
  /** It writes memory or waits for other threads, so in a graph it is a statement. */
  readonly effects?: boolean;
}

export interface UserNodeContext {
  readonly rules: Rules;
  /** The launch's block shape. Reading it ties the compiled code to that shape. */
  block(): Dim3;
  /** Reports a `type-mismatch` on the node, or on its input of that index. */
  refuse(message: string, input?: number): never;
}

/** What the simulator runs in place of native code. The result is converted to the node's type. */
export type Evaluate = (...args: RealValue[]) => RealValue;

export type UserNodeDefinition = ExtensionInfo & {
  readonly kind: "user";
  /** Checks the inputs, and gives the type that the result is converted to. */
  inferType(args: readonly Type[], context: UserNodeContext): Type;
} & (
    | {
        /** The function to call, then its helpers. They are typed under the `gpu` rules, whatever the caller's. */
        specialize(args: readonly Type[], context: UserNodeContext): readonly FunctionDef[];
      }
    | {
        /** Code for each target, for a pure function of real numbers. See LLMacro. */
        codegen(
          args: readonly Type[],
          context: UserNodeContext,
        ): SourceTemplates & { readonly llvm?: string };
        readonly evaluate: Evaluate;
      }
  );

/** A pure function of real numbers with one signature, such as `float32(float32, float32)`. */
export type ForeignDefinition = ExtensionInfo & {
  readonly signature: string;
  readonly source?: SourceTemplates;
  readonly evaluate: Evaluate;
} & (
    | { readonly kind: "intrinsic"; readonly symbol: string }
    | { readonly kind: "external"; readonly symbol: string; readonly library?: string }
    | { readonly kind: "macro"; readonly llvm: string }
  );

export type ExtensionDefinition = UserNodeDefinition | ForeignDefinition;

/** What the library and plugins add to the language. Only they can name native code; a graph file cannot. */
export interface Extensions {
  readonly nodes: readonly ExtensionDefinition[];
  /** Run in order on the untyped module, before inference. */
  readonly rewrites?: readonly ((module: Module) => Module)[];
}

/** Of two extensions with one name, the later wins. */
export function findExtension(
  extensions: Extensions | undefined,
  name: string,
): ExtensionDefinition | undefined {
  return extensions?.nodes.findLast((node) => node.name === name);
}
