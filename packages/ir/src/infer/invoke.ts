import { refuse, type Origin } from "../diagnostics.ts";
import type * as typed from "../typed.ts";
import type { Type } from "../types.ts";
import type { Scope } from "./scope.ts";
import { giveUp, type SpecialiseRequest } from "./session.ts";

export function requireCount(name: string, inputs: readonly string[], count: number, at: Origin): void {
  if (inputs.length === count) return;
  refuse("type-mismatch", `${name} takes (${inputs.join(", ")}), and is given ${count} here.`, at);
}

/** Specialises the callee, and builds the call of it. */
export function invoke(
  scope: Scope,
  request: SpecialiseRequest,
  at: Origin,
  build: (called: { readonly type: Type; readonly callee: string; readonly at: Origin }) => typed.Call,
): typed.Expr {
  const { function: callee = giveUp(), raises } = scope.typer.specialise(scope, request, at);
  const call = build({ type: callee.result, callee: callee.id, at });
  return raises ? { kind: "Propagate", type: call.type, call, at } : call;
}
