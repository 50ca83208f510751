import type { ast } from "@warploom/ir";
import { portsOf } from "../catalog/catalog.ts";
import type { Catalog, NodeReader } from "../catalog/types.ts";
import { nodeOf, own, statementPlaces } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id, Wire } from "../document/types.ts";
import { scopeOf, targetText } from "../formula/scope.ts";
import { readerOf } from "./reader.ts";

/**
 * Reads a node with all that is wired to it written out in place, for showing or for turning into a formula.
 * `replace` may give an expression to stand for a wire; it is what bounds the work. Mistakes become BadValue.
 */
export function inlineReader(
  document: GraphDocument,
  fn: GraphFunction,
  id: Id,
  catalog: Catalog,
  replace: (wire: Wire) => ast.Expr | undefined,
): NodeReader {
  const scope = scopeOf(document, fn);
  const read = (at: Id): NodeReader => {
    const node = nodeOf(fn, at);
    return readerOf(
      node,
      portsOf(document, node, catalog),
      { node: at },
      { scope, follow, report: () => undefined },
    );
  };
  const follow = (wire: Wire): ast.Expr => {
    const source = own(fn.nodes, wire.from);
    const entry = source && catalog.get(source.type);
    const replaced = replace(wire);
    if (replaced) return replaced;
    if (entry?.role === "value") return entry.lower(read(wire.from));
    if (!entry || !statementPlaces(fn).has(wire.from)) return { kind: "BadValue", at: {} };
    return { kind: "Name", name: targetText(nodeOf(fn, wire.from)) || wire.from, at: { node: wire.from } };
  };
  return read(id);
}
