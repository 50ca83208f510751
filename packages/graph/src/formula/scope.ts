import { memoize, nodeOf, own, statementPlaces } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, GraphNode } from "../document/types.ts";
import { parseParameters } from "./parameters.ts";
import { namesInTarget, type Scope } from "./read.ts";

/** What a statement defines or assigns to, or "". Every entry calls that setting `name` or `result`. */
export function targetText(statement: GraphNode): string {
  return String(own(statement.settings, "name") ?? own(statement.settings, "result") ?? "").trim();
}

export const namesBound = memoize((statement: GraphNode): readonly string[] =>
  namesInTarget(targetText(statement)),
);

export function innerParameters(statement: GraphNode): string[] {
  const text = statement.type === "closure" ? String(own(statement.settings, "parameters") ?? "") : "";
  return parseParameters(text)?.map(({ name }) => name) ?? [];
}

export const localNames = memoize((fn: GraphFunction): ReadonlySet<string> => {
  const statements = [...statementPlaces(fn).keys()].map((id) => nodeOf(fn, id));
  return new Set([
    ...fn.parameters.map(({ name }) => name),
    ...statements.flatMap((node) => [...namesBound(node), ...innerParameters(node)]),
  ]);
});

export const globalNames = memoize(
  ({ constants, structs, functions }: GraphDocument): ReadonlySet<string> => {
    const plainFunctions = functions.filter((fn) => fn.methodOf === undefined);
    return new Set([...constants, ...structs, ...plainFunctions].map(({ name }) => name));
  },
);

/** Equal for two functions only if they see the same names. */
export const scopeKey = memoize((document: GraphDocument) =>
  memoize((fn: GraphFunction): string => JSON.stringify([...globalNames(document), ...localNames(fn)])),
);

export function scopeOf(document: GraphDocument, fn?: GraphFunction): Scope {
  const globals = globalNames(document);
  const locals = fn && localNames(fn);
  return { has: (name) => locals?.has(name) === true || globals.has(name) };
}

/** `base`, or `base2` and so on, whichever the scope lacks. */
export function unusedName(base: string, scope: Scope): string {
  let name = base;
  for (let n = 2; scope.has(name); n++) name = `${base}${n}`;
  return name;
}
