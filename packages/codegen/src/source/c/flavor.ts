import type { MemorySpace, ScalarName } from "@warploom/ir";
import type { Atomic } from "../../core/ir.ts";
import type { Code } from "../code.ts";

/** The table that tells CUDA, HIP and OpenCL C apart, as far as values and memory go. */
export interface Flavor {
  readonly types: Readonly<Record<ScalarName, string>>;
  /** What ends a literal of 64 bits. */
  readonly longSuffix: string;
  /** C++ has no address spaces in its pointer types, and needs no typedefs. */
  readonly isCpp: boolean;
  /** What stands ahead of a function with parameters of these types, with its trailing space. */
  functionPrefix(parameterTypes: readonly string[]): string;
  readonly constantPrefix: string;
  /** The qualifier of an array or a pointer, with its trailing space. */
  readonly spaces: Readonly<Record<MemorySpace, string>>;
  bitcast(value: Code, from: ScalarName, to: ScalarName): Code;
  /** The builtin that does this to an element of this type, if there is one. */
  atomic(op: Atomic["op"], type: ScalarName): string | undefined;
}
