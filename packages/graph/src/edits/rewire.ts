import {
  consumers,
  isWire,
  nodeOf,
  own,
  postOrder,
  statementPlaces,
  valueSources,
} from "../document/queries.ts";
import type { GraphFunction, GraphNode, Id, Input, Wire } from "../document/types.ts";
import { withInputs, withNodes } from "../document/update.ts";
import { targetText } from "../formula/scope.ts";

/** Replaces each wire into a node, or drops it where `map` gives nothing. */
export function mapWires(node: GraphNode, map: (wire: Wire) => Input | undefined): GraphNode {
  const changes = Object.entries(node.inputs ?? {}).flatMap(([name, source]) => {
    const mapped = isWire(source) ? map(source) : source;
    return mapped === source ? [] : [[name, mapped] as const];
  });
  return changes.length === 0 ? node : withInputs(node, Object.fromEntries(changes));
}

/** A node as it is after other nodes have got new ids. `outside` decides on wires from any other. */
export function withNewIds(
  node: GraphNode,
  ids: ReadonlyMap<Id, Id>,
  outside: (wire: Wire) => Input | undefined,
): GraphNode {
  const rewired = mapWires(node, (wire) => {
    const from = ids.get(wire.from);
    return from === undefined ? outside(wire) : { ...wire, from };
  });
  if (!node.stacks) return rewired;
  const stacks = Object.entries(node.stacks).map(
    ([name, inner]) => [name, inner.map((id) => ids.get(id) ?? id)] as const,
  );
  return { ...rewired, stacks: Object.fromEntries(stacks) };
}

/** Puts `source` in every input that is wired to the node `from`. */
export function redirect(fn: GraphFunction, from: Id, source: Input): GraphFunction {
  const users = (consumers(fn).get(from) ?? []).map(
    ({ node }) => [node, mapWires(nodeOf(fn, node), (wire) => (wire.from === from ? source : wire))] as const,
  );
  return withNodes(fn, Object.fromEntries(users));
}

/** Some nodes, and all the values that feed them. */
export function withSources(fn: GraphFunction, ids: readonly Id[]): Id[] {
  const seen = new Set<Id>();
  return ids.flatMap((id) => postOrder(id, (at) => valueSources(fn, at), seen));
}

/** The text that a wire can be replaced with: a statement's variable, or what a name or number node holds. */
export function textFor(fn: GraphFunction, { from }: Wire): string | undefined {
  const node = own(fn.nodes, from);
  if (node?.type === "number") return String(own(node.settings, "value") ?? 0);
  if (!node || (node.type !== "variable" && !statementPlaces(fn).has(from))) return undefined;
  return targetText(node) || undefined;
}

/** The selected value that all the others lead to, if only that one is used outside the selection. */
export function soleResult(fn: GraphFunction, selected: ReadonlySet<Id>): Id | undefined {
  const results = [...selected].filter(
    (id) =>
      consumers(fn)
        .get(id)
        ?.some(({ node }) => !selected.has(node)) ?? true,
  );
  return results.length === 1 ? results[0] : undefined;
}
