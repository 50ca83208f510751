/** Where paths meet, each variable that is still to be read takes one type, and each path converts to it. */
import type { Origin } from "../diagnostics.ts";
import type * as typed from "../typed.ts";
import { nameOf } from "./build.ts";
import { convert, unify, whyNotUnified } from "./convert.ts";
import type { Binding, Edge, Environment, Scope } from "./scope.ts";

export function mergeBindings(
  scope: Scope,
  name: string,
  a: Binding | undefined,
  b: Binding | undefined,
): Binding | undefined {
  if (a === b) return a;
  if (!a || !b) {
    const only = a ?? b;
    return only?.kind === "variable" ? { ...only, constant: undefined } : only;
  }
  const broken =
    [a, b].find(({ kind }) => kind === "failed") ?? [a, b].find(({ kind }) => kind === "conflict");
  if (broken) return broken;
  if (a.kind === "function" && b.kind === "function" && a.definition === b.definition) return a;
  if (a.kind !== "variable" || b.kind !== "variable") {
    return {
      kind: "conflict",
      reason: "an inner function on one path and something else on another. Give each its own name.",
    };
  }
  const type = unify(scope, a.variable.type, b.variable.type);
  if (!type) return { kind: "conflict", reason: whyNotUnified(a.variable.type, b.variable.type) };
  return { kind: "variable", variable: scope.variable(name, type), frozen: a.frozen ?? b.frozen };
}

/** A name that is not live keeps its binding only where every path agrees on it. */
export function mergeEnvironments(
  scope: Scope,
  environments: readonly Environment[],
  live: ReadonlySet<string>,
): Environment {
  const merged: Environment = new Map();
  for (const name of new Set(environments.flatMap((environment) => [...environment.keys()]))) {
    const bindings = environments.map((environment) => environment.get(name));
    if (!live.has(name) && name !== scope.self && bindings.some((binding) => binding !== bindings[0]))
      continue;
    const binding = bindings.reduce((a, b) => mergeBindings(scope, name, a, b));
    if (binding) merged.set(name, binding);
  }
  return merged;
}

/** Adds to a path the assignments that bring its variables to the types of `goal`. */
export function promote(scope: Scope, edge: Edge, goal: Environment, at: Origin): void {
  for (const [name, binding] of goal) {
    const current = edge.environment.get(name);
    if (binding.kind !== "variable" || (current && current.kind !== "variable")) continue;
    const { variable } = binding;
    if (current?.variable === variable) continue;
    const value: typed.Expr | undefined = current
      ? scope.session.attempt(() => convert(scope, nameOf(current.variable, at), variable.type, "Promotion"))
      : { kind: "BadValue", type: variable.type, at };
    if (value) edge.append({ kind: "Assign", target: nameOf(variable, at), value, at });
  }
}
