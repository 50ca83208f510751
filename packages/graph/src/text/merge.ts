import { required, type ast, type Module } from "@warploom/ir";
import { whyCannotConnect } from "../analysis/connect.ts";
import type { Catalog } from "../catalog/types.ts";
import { consumers, floatingNodes, nodeOf, own, statementPlaces, wiresOf } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, GraphNode, Id } from "../document/types.ts";
import { changed, withFunction, withInputs, withNodes } from "../document/update.ts";
import { mapWires, textFor, withSources } from "../edits/rewire.ts";
import { namesBound, targetText } from "../formula/scope.ts";
import { keepBeside } from "../layout/follow.ts";
import { placeNewValues } from "../layout/place.ts";
import { definitionsIn, type Definition, type FunctionRaiser } from "../raise/raise.ts";
import { matchBodies } from "./match.ts";

/** What a function of a document has become in the document's lowered module. */
export function loweredFunction(module: Module, { id, name }: GraphFunction): ast.FunctionDef {
  return required(
    definitionsIn(module).find(({ fn }) => fn.at.node === id),
    `the lowered ${name}`,
  ).fn;
}

/**
 * The function that `fresh` describes, made as far as possible of the nodes of `old`, whose lowered form is `lowered`.
 * Floating values and notes, which have no text, stay.
 */
export function mergeFunction(
  old: GraphFunction,
  lowered: ast.FunctionDef,
  fresh: Definition,
  raiseFunction: FunctionRaiser,
  reshaped: ReadonlySet<string> = new Set(),
): GraphFunction {
  const raised = raiseFunction(fresh, (body) => matchBodies(old, lowered.body, body, reshaped));
  const reused = Object.values(raised.nodes)
    .flatMap(wiresOf)
    .map(([, { from }]) => from)
    .filter((from) => own(old.nodes, from) && !statementPlaces(old).has(from));
  const kept = withSources(old, [...reused, ...floatingNodes(old)]).map(
    (id) => [id, nodeOf(old, id)] as const,
  );
  const all: Record<Id, GraphNode> = { ...Object.fromEntries(kept), ...raised.nodes };
  const survives = (id: Id): boolean => {
    const [before, after] = [own(old.nodes, id), own(all, id)];
    return (
      after !== undefined &&
      (!before || (before.type === after.type && targetText(before) === targetText(after)))
    );
  };
  const nodes = Object.entries(all).map(([id, node]) => {
    const before = own(old.nodes, id);
    const wired = mapWires(node, (wire) => (survives(wire.from) ? wire : textFor(old, wire)));
    const merged = changed(wired, { line: before?.line });
    return [id, before && sameJson(merged, before) ? before : merged] as const;
  });
  return changed(raised, { id: old.id, line: old.line, file: old.file, nodes: Object.fromEntries(nodes) });
}

function sameJson(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const others = new Map(Object.entries(b));
  const entries = Object.entries(a);
  return entries.length === others.size && entries.every(([key, value]) => sameJson(value, others.get(key)));
}

/** Finishes a document in which the function `fn` was merged: its wires mean what its text said, and all has a place. */
export function settleMerge(
  before: GraphDocument,
  after: GraphDocument,
  fn: GraphFunction,
  catalog: Catalog,
): GraphDocument {
  const ids = new Set(after.functions.flatMap(({ id, nodes }) => [id, ...Object.keys(nodes)]));
  const layout = Object.fromEntries(Object.entries(after.layout).filter(([id]) => ids.has(id)));
  const named = withFunction({ ...after, layout }, withNamesForStaleWires(after, fn, catalog));
  return placeNewValues(keepBeside(before, named, fn.id, catalog), fn.id, catalog);
}

/** The text has a name where a wire leaves a statement. The wire stays only if it still means what the name does. */
function withNamesForStaleWires(document: GraphDocument, fn: GraphFunction, catalog: Catalog): GraphFunction {
  const statements = [...statementPlaces(fn).keys()];
  const assignments = (name: string): number =>
    statements.filter((id) => namesBound(nodeOf(fn, id)).includes(name)).length;
  let result = fn;
  for (const from of statements.filter((id) => consumers(fn).has(id))) {
    const source = nodeOf(fn, from);
    const name = targetText(source);
    const settled = source.type === "for" || assignments(name) <= 1;
    for (const to of consumers(fn).get(from) ?? []) {
      if (settled && whyCannotConnect(document, { from, output: "" }, to, undefined, catalog) === undefined)
        continue;
      result = withNodes(result, {
        [to.node]: withInputs(nodeOf(result, to.node), { [to.input]: name || undefined }),
      });
    }
  }
  return result;
}
