import { walk, type ast } from "@warploom/ir";
import { printExpression } from "@warploom/python";
import type { Analysis } from "../analysis/analyse.ts";
import { inputFor, whyCannotConnect } from "../analysis/connect.ts";
import { builtinCatalog, portsOf } from "../catalog/catalog.ts";
import { ifSet } from "../catalog/define.ts";
import { argumentNames } from "../catalog/functions.ts";
import type { Catalog } from "../catalog/types.ts";
import { idSource } from "../document/ids.ts";
import { findFunction, functionOf, isWire, nodeOf, own } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id, Input, InputRef, Wire } from "../document/types.ts";
import { changed, tidied, withFunction, withInputs, withLayout, withNodes } from "../document/update.ts";
import { parseCached } from "../formula/read.ts";
import { withoutPorts } from "../formula/rewrite.ts";
import { scopeOf, unusedName } from "../formula/scope.ts";
import { geometryOf } from "../geometry/geometry.ts";
import { clearance, placeNewValues } from "../layout/place.ts";
import { inlineReader } from "../lower/inline.ts";
import { Builder } from "../raise/builder.ts";
import { ValueRaiser } from "../raise/values.ts";
import type { Attempt } from "./attempt.ts";
import { connect, moveNodes, withoutNodes, type Created } from "./nodes.ts";
import { redirect, soleResult } from "./rewire.ts";

const MAX_FORMULA_NODES = 200;

/** Puts the value node `id` into the wire that ends at `to`. */
export function insertOnWire(
  document: GraphDocument,
  to: InputRef,
  id: Id,
  analysis?: Analysis,
  catalog: Catalog = builtinCatalog,
): Attempt<Created> {
  const fn = functionOf(document, to.node);
  const wire = own(nodeOf(fn, to.node).inputs, to.input);
  if (!isWire(wire)) return { refused: "There is no wire here." };
  if (catalog.get(own(fn.nodes, id)?.type ?? "")?.role !== "value")
    return { refused: "Only a value node can go on a wire." };
  const port = inputFor(document, wire, id, analysis, catalog);
  if (!port) return { refused: "This node has no free input that takes what the wire carries." };
  const into = { node: id, input: port.name };
  const out = { from: id, output: "value" };
  const half = connect(document, wire, into);
  const refused =
    whyCannotConnect(document, wire, into, analysis, catalog) ??
    whyCannotConnect(half, out, to, undefined, catalog);
  return refused === undefined ? { document: connect(half, out, to), id } : { refused };
}

/** Replaces values by one formula node, which takes the id of the last. Wires from other nodes become its inputs. */
export function collapseToFormula(
  document: GraphDocument,
  ids: readonly Id[],
  catalog: Catalog = builtinCatalog,
): Attempt<Created> {
  const fn = findFunction(document, ids[0] ?? "");
  const selected = new Set(ids);
  const id = fn && soleResult(fn, selected);
  const entries = ids.map((each) => catalog.get(own(fn?.nodes, each)?.type ?? ""));
  const entry = entries[ids.indexOf(id ?? "")];
  if (!fn || !entries.every((each) => each?.role === "value")) return { refused: "Select only value nodes." };
  if (id === undefined || entry?.role !== "value") {
    return {
      refused: "A formula has one result. Select nodes that lead to one, and are not used elsewhere.",
    };
  }

  const scope = scopeOf(document, fn);
  const standIns = new Map<Id, { name: string; wire: Wire }>();
  const taken = (name: string): boolean =>
    scope.has(name) || [...standIns.values()].some((other) => other.name === name);
  let budget = MAX_FORMULA_NODES;
  const reader = inlineReader(document, fn, id, catalog, (wire): ast.Expr | undefined => {
    if (--budget < 0) return { kind: "BadValue", at: {} };
    if (selected.has(wire.from)) return undefined;
    const name =
      standIns.get(wire.from)?.name ??
      [..."uvwpqrs"].find((letter) => !taken(letter)) ??
      unusedName("u", { has: taken });
    standIns.set(wire.from, { name, wire });
    return { kind: "Name", name, at: {} };
  });
  const expression = withoutPorts(entry.lower(reader));
  let complete = true;
  walk([expression], ({ kind }) => (complete &&= kind !== "BadValue"));
  if (budget < 0) return { refused: "That formula would be too long to read. Select fewer nodes." };
  if (!complete) return { refused: "Fill in the empty inputs and mend the errors first." };

  const inputs = Object.fromEntries([...standIns.values()].map(({ name, wire }) => [name, wire]));
  const text = printExpression(expression);
  const settings = { ...ifSet("inputs", Object.keys(inputs).join(", ")), text };
  const gone = ids.filter((other) => other !== id);
  const note = ids.flatMap((each) => nodeOf(fn, each).note ?? []).join("\n") || undefined;
  const formula = tidied(changed(nodeOf(fn, id), { type: "formula", settings, inputs, note }));
  const edited = withFunction(document, withNodes(withoutNodes(fn, new Set(gone)), { [id]: formula }));
  const tidy = withLayout(edited, Object.fromEntries(gone.map((other) => [other, undefined])));
  return { document: keepRightEdge(document, tidy, id, id, catalog), id };
}

/** Turns a formula node, or the formula typed in an input, into wired nodes. `id` is the last of them. */
export function expandFormula(
  document: GraphDocument,
  at: Id | InputRef,
  catalog: Catalog = builtinCatalog,
): Attempt<Created> {
  const id = typeof at === "string" ? at : at.node;
  const fn = functionOf(document, id);
  const node = nodeOf(fn, id);
  const isNode = typeof at === "string";
  const text = isNode ? node.type === "formula" && own(node.settings, "text") : own(node.inputs, at.input);
  if (typeof text !== "string") return { refused: "There is no formula here." };
  const standIns = isNode ? portsOf(document, node, catalog).inputs.map(({ name }) => name) : [];
  const scope = scopeOf(document, fn);
  const { expression } = parseCached(text, { has: (name) => standIns.includes(name) || scope.has(name) });
  if (!expression) return { refused: "Mend the formula first." };

  const builder = builderFor(document, fn, catalog);
  const standIn = (name: string): Input | undefined =>
    standIns.includes(name) ? (own(node.inputs, name) ?? "") : undefined;
  const result = new ValueRaiser(builder).expanded(expression, standIn);
  if (!isWire(result) || (own(builder.nodes, result.from)?.type ?? "formula") === "formula") {
    return { refused: "No nodes say this more simply than the formula does." };
  }
  const added = withNodes(fn, builder.nodes);
  const root = result.from;
  if (!isNode) {
    const wired = withFunction(
      document,
      withNodes(added, { [id]: withInputs(node, { [at.input]: result }) }),
    );
    return { document: placeNewValues(wired, fn.id, catalog), id: root };
  }
  const noted = changed(nodeOf(added, root), { note: node.note });
  const replaced = withFunction(
    document,
    withNodes(redirect(added, id, result), { [id]: undefined, [root]: noted }),
  );
  const placed = keepRightEdge(document, withLayout(replaced, { [id]: undefined }), id, root, catalog);
  return { document: placeNewValues(placed, fn.id, catalog), id: root };
}

function builderFor(document: GraphDocument, fn: GraphFunction, catalog: Catalog): Builder {
  return new Builder({
    catalog,
    nextId: idSource(document),
    scope: scopeOf(document, fn),
    arity: (name) => argumentNames(document, name)?.length,
    isStruct: (name) => document.structs.some((struct) => struct.name === name),
    hasEffects: () => false,
  });
}

/** Puts a node's output where that of the node it replaces was. */
export function keepRightEdge(
  before: GraphDocument,
  after: GraphDocument,
  old: Id,
  id: Id,
  catalog: Catalog,
): GraphDocument {
  const { id: functionId } = functionOf(after, id);
  const was = geometryOf(before, functionId, catalog).boxes.get(old);
  const { boxes } = geometryOf(after, functionId, catalog);
  const box = boxes.get(id);
  if (!was || !box) return after;
  const wanted = { ...box, x: was.x + was.width - box.width, y: was.y };
  const others = [...boxes].flatMap(([other, each]) =>
    other !== id && own(after.layout, other)?.x !== undefined ? [each] : [],
  );
  return moveNodes(after, { [id]: { x: wanted.x + clearance([wanted], others), y: was.y } });
}
