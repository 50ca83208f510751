import type { Origin, typed } from "@warploom/ir";
import type { Builder } from "./builder.ts";
import type { Value } from "./values.ts";

/** One function as it is being lowered. It also ties the knot between expressions, statements and calls. */
export interface Frame {
  readonly b: Builder;
  readonly definition: typed.FunctionDef;
  /** The storage of each variable and temporary, and the value of each parameter that is never assigned. */
  readonly variables: Map<string, Value>;
  readonly clones: Map<string, Value>;
  expression(expr: typed.Expr): Value;
  statements(body: readonly typed.Stmt[]): void;
  call(callee: string, args: readonly Value[], at: Origin): Value;
  leave(value: Value | undefined): void;
}

/** Temporaries have ids of their own, which may also be those of variables. */
export function tempKey(id: string): string {
  return `temp ${id}`;
}
