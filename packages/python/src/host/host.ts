import type { Body, StmtOf } from "../syntax/tree.ts";
import type { Arguments, Binding, Mutable, Scope, UserFunction, Value } from "./values.ts";

/** A function that was given to `cuda.jit` as a kernel. */
export interface FoundKernel {
  readonly function: UserFunction;
  /** The module's variables that it was assigned to. */
  readonly aliases: string[];
  /** When Numba would compile it, and so freeze its globals: at once if it has a signature, else at its first launch. */
  compiledAt?: number;
}

/** The state of reading one file's host code, with its neighbours. */
export interface Host {
  /** Advances with each binding. */
  time: number;
  /** What is left of the budget. With none left, loops and calls give unknown values. */
  steps: number;
  /** How many enclosing branches and loops may or may not run. */
  doubt: number;
  /** The doubt under which each scope and mutable value was made. Changing it under more makes it unknown. */
  readonly madeUnder: WeakMap<Scope | Mutable, number>;
  /** Above 0 while a neighbour is read, whose own kernels are not this file's. */
  neighbourDepth: number;
  /** Whether `numba_cuda_mlir` is imported, whose `floor` and `ceil` give integers. */
  usesMlir: boolean;
  readonly kernels: FoundKernel[];
  readonly defined: UserFunction[];
  readonly called: Set<StmtOf<"def">>;
  /** The functions whose device code is not their body, such as the target of an `@overload`. */
  readonly replaced: Set<StmtOf<"def">>;
  /** The functions under a decorator that is not known. It may be a wrapper of `cuda.jit`. */
  readonly wrapped: UserFunction[];
  /** The branches that are known not to run. They may still define kernels. */
  readonly skipped: Map<Body, Scope>;
  /** The names that some function declares `global`, and so may set at any time. */
  readonly setLater: Set<string>;
  callFunction(callee: UserFunction, call: Arguments): Value;
  /** The binding of `from module import name`; with no name, of the module itself. */
  importName(scope: Scope, module: string, name?: string): Binding;
}
