import { required } from "@warploom/ir";
import { builtinCatalog, portsOf } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import { idSource, type IdSource } from "../document/ids.ts";
import {
  commonStack,
  consumers,
  findFunction,
  framesAround,
  isWire,
  nodeOf,
  own,
  postOrder,
  stackOf,
  statementPlaces,
  valueSources,
  wiresOf,
} from "../document/queries.ts";
import type { GraphDocument, GraphFunction, GraphNode, Id, Input } from "../document/types.ts";
import { spliceStack, tidied, withFunction, withLayout, withNodes } from "../document/update.ts";
import { globalNames, localNames, scopeOf, unusedName } from "../formula/scope.ts";
import { autoLayout } from "../layout/auto.ts";
import { keepBeside } from "../layout/follow.ts";
import { accessOf } from "../lower/access.ts";
import type { Attempt } from "./attempt.ts";
import { keepRightEdge } from "./formulas.ts";
import { withContents, withoutNodes, type Created } from "./nodes.ts";
import { mapWires, soleResult, textFor, withNewIds, withSources } from "./rewire.ts";

interface Extraction {
  readonly document: GraphDocument;
  readonly fn: GraphFunction;
  readonly catalog: Catalog;
  readonly nextId: IdSource;
  /** The new function's. */
  readonly name: string;
}

interface Parts {
  /** The document with a call in place of the selection. */
  readonly caller: GraphDocument;
  readonly parameters: readonly string[];
  readonly body: readonly Id[];
  readonly nodes: Readonly<Record<Id, GraphNode>>;
}

/**
 * Moves a selection into a new device function, and calls that in its place. With statements in the selection, it
 * takes all from the first of them to the last; else it takes values that lead to one result.
 */
export function extractFunction(
  document: GraphDocument,
  ids: readonly Id[],
  catalog: Catalog = builtinCatalog,
): Attempt<Created> {
  const fn = findFunction(document, ids[0] ?? "");
  const chosen = ids.filter((id) => own(fn?.nodes, id) && own(fn?.nodes, id)?.type !== "note");
  if (!fn || chosen.length === 0) return { refused: "Select some nodes first." };
  const used = (word: string): boolean => globalNames(document).has(word) || localNames(fn).has(word);
  const extraction = {
    document,
    fn,
    catalog,
    nextId: idSource(document),
    name: unusedName("helper", { has: used }),
  };
  const statements = chosen.filter((id) => statementPlaces(fn).has(id));
  const parts =
    statements.length > 0
      ? extractStatements(extraction, statements)
      : extractValues(extraction, new Set(chosen));
  if ("refused" in parts) return parts;
  const { caller, parameters, body, nodes } = parts;
  const id = extraction.nextId("function");
  const helper: GraphFunction = {
    id,
    name: extraction.name,
    kind: "device",
    parameters: parameters.map((name) => ({ name })),
    body,
    nodes,
  };
  return { document: autoLayout({ ...caller, functions: [...caller.functions, helper] }, id, catalog), id };
}

function callInputs(name: string, args: readonly Input[]): Record<string, Input> {
  return { function: name, ...Object.fromEntries(args.map((arg, n) => [`argument${n}`, arg])) };
}

function namesReadBy({ document, catalog }: Extraction, fn: GraphFunction, ids: Iterable<Id>): string[] {
  const names = [...ids].flatMap((id) => accessOf(document, fn, id, catalog).reads);
  return [...new Set(names)].filter((name) => localNames(fn).has(name));
}

function extractValues(extraction: Extraction, selected: ReadonlySet<Id>): Attempt<Parts> {
  const { document, fn, catalog, nextId, name } = extraction;
  const result = soleResult(fn, selected);
  if (result === undefined)
    return { refused: "Select values that lead to one result, and are not used elsewhere." };
  if (feedsFromOutsideLazily(extraction, selected)) {
    return {
      refused:
        "A wired argument would be evaluated even where it is not now. Select the nodes that feed it too.",
    };
  }
  const scope = scopeOf(document, fn);
  const wired = new Map<Id, { name: string; source: Input }>();
  const taken = (word: string): boolean =>
    scope.has(word) || [...wired.values()].some((other) => other.name === word);
  const inner = [...selected].map((id) => {
    const node = mapWires(nodeOf(fn, id), (source) => {
      if (selected.has(source.from)) return source;
      if (isLeaf(fn, source.from)) return textFor(fn, source);
      const parameter = wired.get(source.from) ?? { name: unusedName("value", { has: taken }), source };
      wired.set(source.from, parameter);
      return parameter.name;
    });
    return [id, node] as const;
  });
  const nodes = Object.fromEntries(inner);
  const free = namesReadBy(extraction, withNodes(fn, nodes), selected);
  const call = nextId("call");
  const exit = nextId("return");
  const rest = Object.entries(fn.nodes).flatMap(([id, node]) =>
    selected.has(id)
      ? []
      : [[id, mapWires(node, (wire) => (wire.from === result ? { ...wire, from: call } : wire))] as const],
  );
  const inputs = callInputs(name, [...free, ...[...wired.values()].map(({ source }) => source)]);
  const caller = withFunction(document, {
    ...fn,
    nodes: { ...Object.fromEntries(rest), [call]: { type: "call", inputs } },
  });
  return {
    caller: keepRightEdge(document, caller, result, call, catalog),
    parameters: [...free, ...[...wired.values()].map((parameter) => parameter.name)],
    body: [exit],
    nodes: { ...nodes, [exit]: { type: "return", inputs: { value: { from: result, output: "value" } } } },
  };
}

function isLeaf(fn: GraphFunction, id: Id): boolean {
  const type = own(fn.nodes, id)?.type;
  return type === "number" || type === "variable";
}

function feedsFromOutsideLazily({ document, fn, catalog }: Extraction, selected: ReadonlySet<Id>): boolean {
  const lazyRoots = [...selected].flatMap((id) => {
    const node = nodeOf(fn, id);
    const lazy = portsOf(document, node, catalog).inputs.filter((port) => port.lazy);
    return lazy.map((port) => own(node.inputs, port.name)).filter(isWire);
  });
  const reached = lazyRoots.flatMap(({ from }) =>
    postOrder(from, (id) => (selected.has(id) ? valueSources(fn, id) : [])),
  );
  const outside = reached.filter(
    (id) => !selected.has(id) && own(fn.nodes, id) && !statementPlaces(fn).has(id),
  );
  return withSources(fn, outside).some((id) => accessOf(document, fn, id, catalog).volatile);
}

function extractStatements(extraction: Extraction, selected: readonly Id[]): Attempt<Parts> {
  const { document, fn: original, nextId, name, catalog } = extraction;
  const range = commonStack(original, selected);
  const top = stackOf(original, range.parent, range.stack).slice(range.index, range.last + 1);
  const inside = new Set(withContents(original, top));
  const escape = [...inside].map((id) => whyItEscapes(original, id, inside)).find(Boolean);
  if (escape) return { refused: escape };
  const fn = namingCrossingWires(original, inside);
  if (!fn)
    return {
      refused: "A statement's output crosses the edge of the selection. Keep it in a variable first.",
    };

  const moving = withSources(fn, [...inside]);
  const movingSet = new Set(moving);
  const others = Object.keys(fn.nodes).filter((id) => !movingSet.has(id));
  const staying = new Set(withSources(fn, others));
  const { parameters, results } = variablesCrossing(extraction, fn, top, inside, staying);
  const ids = new Map(moving.filter((id) => staying.has(id)).map((id) => [id, nextId(nodeOf(fn, id).type)]));
  const nodes = Object.fromEntries(
    moving.map((id) => [ids.get(id) ?? id, withNewIds(nodeOf(fn, id), ids, (wire) => wire)]),
  );
  const returned = results.join(", ");
  const exit = returned === "" ? undefined : nextId("return");
  if (exit) nodes[exit] = { type: "return", inputs: { value: returned } };

  const call = nextId("callStatement");
  const statement = tidied({
    type: "callStatement",
    settings: exit ? { result: returned } : {},
    inputs: callInputs(name, parameters),
  });
  const gone = new Set(moving.filter((id) => !staying.has(id)));
  const calling = spliceStack(withNodes(withoutNodes(fn, gone), { [call]: statement }), range, 0, [call]);
  const caller = withLayout(
    withFunction(document, calling),
    Object.fromEntries([...gone].map((id) => [id, undefined])),
  );
  return {
    caller: keepBeside(document, caller, fn.id, catalog),
    parameters,
    body: exit ? [...top, exit] : top,
    nodes,
  };
}

function whyItEscapes(fn: GraphFunction, id: Id, inside: ReadonlySet<Id>): string | undefined {
  const { type } = nodeOf(fn, id);
  const frames = framesAround(fn, id).flatMap((frame) => (inside.has(frame) ? [nodeOf(fn, frame).type] : []));
  if (type === "return" && !frames.includes("closure"))
    return "A Return would end only the new function. Leave it out of the selection.";
  const inLoop = frames.includes("for") || frames.includes("while");
  return (type === "break" || type === "continue") && !inLoop
    ? `Select the whole loop that the ${type} belongs to.`
    : undefined;
}

/** Replaces by its variable each wire from a statement that is used on the other side of the selection's edge. */
function namingCrossingWires(fn: GraphFunction, inside: ReadonlySet<Id>): GraphFunction | undefined {
  const places = statementPlaces(fn);
  const within = new Set(withSources(fn, [...inside]));
  const without = new Set(
    withSources(
      fn,
      Object.keys(fn.nodes).filter((id) => !within.has(id)),
    ),
  );
  const crosses = (source: Id): boolean =>
    places.has(source) &&
    (consumers(fn).get(source) ?? []).some(({ node }) => (inside.has(source) ? without : within).has(node));
  const wires = Object.values(fn.nodes)
    .flatMap((node) => wiresOf(node).map(([, wire]) => wire))
    .filter(({ from }) => crosses(from));
  const assignedOnce = (name: string): boolean =>
    [...places.keys()].filter((id) => textFor(fn, { from: id, output: "" }) === name).length === 1 &&
    !fn.parameters.some((parameter) => parameter.name === name);
  const nameable = wires.every(
    (wire) => nodeOf(fn, wire.from).type === "for" || assignedOnce(textFor(fn, wire) ?? ""),
  );
  if (!nameable) return undefined;
  const nodes = Object.entries(fn.nodes).map(
    ([id, node]) => [id, mapWires(node, (wire) => (crosses(wire.from) ? textFor(fn, wire) : wire))] as const,
  );
  return { ...fn, nodes: Object.fromEntries(nodes) };
}

/** The variables that statements need from outside, and those that they change for the outside. */
function variablesCrossing(
  extraction: Extraction,
  fn: GraphFunction,
  top: readonly Id[],
  inside: ReadonlySet<Id>,
  outside: ReadonlySet<Id>,
): { parameters: string[]; results: string[] } {
  const { document, catalog } = extraction;
  const places = statementPlaces(fn);
  const assignedBy = (ids: Iterable<Id>): string[] =>
    [...ids].flatMap((id) => accessOf(document, fn, id, catalog).assigns);
  const first = required(places.get(required(top[0])));
  const loop = framesAround(fn, required(top[0])).findLast((id) =>
    ["for", "while"].includes(nodeOf(fn, id).type),
  );
  const loopPlace = places.get(loop ?? "");
  const others = [...places].filter(([id]) => !inside.has(id));
  const earlier = others
    .filter(([, { order }]) => order < first.order || order <= (loopPlace?.end ?? -1))
    .map(([id]) => id);
  const later = others.filter(([, { order }]) => order >= (loopPlace ?? first).order).map(([id]) => id);
  const available = new Set([...fn.parameters.map(({ name }) => name), ...assignedBy(earlier)]);

  const settled = new Set<string>();
  const needed = new Set<string>();
  for (const id of top) {
    for (const name of namesReadBy(extraction, fn, withSources(fn, withContents(fn, [id]))))
      if (!settled.has(name)) needed.add(name);
    if (nodeOf(fn, id).type !== "for") for (const name of assignedBy([id])) settled.add(name);
  }
  const floating = [...outside].filter((id) => !places.has(id) && !consumers(fn).has(id));
  const readLater = new Set(namesReadBy(extraction, fn, withSources(fn, [...later, ...floating])));
  const indices = new Set(assignedBy([...inside].filter((id) => nodeOf(fn, id).type === "for")));
  const results = [...new Set(assignedBy(inside))].filter((name) =>
    indices.has(name) && assignedBy(later).includes(name)
      ? false
      : readLater.has(name) || (loop !== undefined && needed.has(name) && available.has(name)),
  );
  const parameters = [...new Set([...needed, ...results.filter((name) => !settled.has(name))])].filter(
    (name) => available.has(name),
  );
  return { parameters, results };
}
