import { required } from "@warploom/ir";
import { builtinCatalog, portsOf } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import { idSource } from "../document/ids.ts";
import { graphLimits } from "../document/limits.ts";
import {
  framesAround,
  functionOf,
  isWire,
  nodeOf,
  own,
  stacksOf,
  statementPlaces,
  wiresOf,
} from "../document/queries.ts";
import type {
  GraphDocument,
  GraphFunction,
  GraphNode,
  Id,
  InputRef,
  Placement,
  Setting,
  Slot,
  Wire,
} from "../document/types.ts";
import {
  changed,
  patched,
  spliceStack,
  tidied,
  updateNode,
  withFunction,
  withInputs,
  withLayout,
  withNodes,
} from "../document/update.ts";
import type { Point } from "../geometry/types.ts";
import { keepBeside } from "../layout/follow.ts";

/** The result of an edit that makes something. */
export interface Created {
  readonly document: GraphDocument;
  readonly id: Id;
}

export type Preset = Pick<GraphNode, "settings" | "inputs" | "note">;

function newNode(type: string, preset: Preset, catalog: Catalog): GraphNode {
  const entry = required(catalog.get(type), `the catalog entry ${type}`);
  const initial = <T>(specs: readonly { name: string; initial?: T }[]): Record<string, T> =>
    patched({}, Object.fromEntries(specs.map((spec) => [spec.name, spec.initial])));
  return tidied({
    type,
    ...preset,
    settings: { ...initial(entry.settings), ...preset.settings },
    inputs: { ...initial(entry.inputs), ...preset.inputs },
  });
}

/** Adds a value node or a note, with its top left corner at `point`. */
export function addValue(
  document: GraphDocument,
  functionId: Id,
  type: string,
  point: Point,
  preset: Preset = {},
  catalog: Catalog = builtinCatalog,
): Created {
  const id = idSource(document)(type);
  const fn = withNodes(functionOf(document, functionId), { [id]: newNode(type, preset, catalog) });
  return { document: moveNodes(withFunction(document, fn), { [id]: point }), id };
}

export function addStatement(
  document: GraphDocument,
  slot: Slot,
  type: string,
  preset: Preset = {},
  catalog: Catalog = builtinCatalog,
): Created {
  const id = idSource(document)(type);
  const fn = withNodes(functionOf(document, slot.parent), { [id]: newNode(type, preset, catalog) });
  return {
    document: keepBeside(document, withFunction(document, spliceStack(fn, slot, 0, [id])), fn.id, catalog),
    id,
  };
}

/** Some statements, with all the statements inside them. */
export function withContents(fn: GraphFunction, ids: readonly Id[]): Id[] {
  return ids.flatMap((id) => [
    id,
    ...withContents(
      fn,
      stacksOf(nodeOf(fn, id)).flatMap(([, inner]) => inner),
    ),
  ]);
}

/** Removes nodes, what their frames hold, and the wires from them. The values that fed them stay. */
export function removeNodes(document: GraphDocument, ids: readonly Id[]): GraphDocument {
  return document.functions.reduce((current, fn) => {
    const gone = new Set(
      withContents(
        fn,
        ids.filter((id) => Object.hasOwn(fn.nodes, id)),
      ),
    );
    if (gone.size === 0) return current;
    const without = withFunction(current, withoutNodes(fn, gone));
    return keepBeside(
      current,
      withLayout(without, Object.fromEntries([...gone].map((id) => [id, undefined]))),
      fn.id,
    );
  }, document);
}

export function withoutNodes(fn: GraphFunction, gone: ReadonlySet<Id>): GraphFunction {
  const stays = (id: Id): boolean => !gone.has(id);
  const detach = (node: GraphNode): GraphNode => {
    const cut = wiresOf(node).filter(([, { from }]) => gone.has(from));
    if (cut.length === 0 && stacksOf(node).every(([, inner]) => inner.every(stays))) return node;
    const stacks = Object.fromEntries(stacksOf(node).map(([name, inner]) => [name, inner.filter(stays)]));
    return withInputs({ ...node, stacks }, Object.fromEntries(cut.map(([input]) => [input, undefined])));
  };
  const nodes = Object.entries(fn.nodes).flatMap(([id, node]) =>
    stays(id) ? [[id, detach(node)] as const] : [],
  );
  return { ...fn, body: fn.body.filter(stays), nodes: Object.fromEntries(nodes) };
}

/** Replaces whatever the input held. It checks nothing: ask `whyCannotConnect` first. */
export function connect(document: GraphDocument, { from, output }: Wire, to: InputRef): GraphDocument {
  return updateNode(document, to.node, (node) => withInputs(node, { [to.input]: { from, output } }));
}

export function disconnect(document: GraphDocument, to: InputRef): GraphDocument {
  const wired = isWire(own(nodeOf(functionOf(document, to.node), to.node).inputs, to.input));
  return wired ? setFormula(document, to, "") : document;
}

/** Types a formula into an input, in place of any wire. Empty text clears it. */
export function setFormula(
  document: GraphDocument,
  to: InputRef,
  text: string,
  catalog?: Catalog,
): GraphDocument {
  return reshape(
    document,
    to.node,
    (node) => withInputs(node, { [to.input]: text.trim() || undefined }),
    catalog,
  );
}

export function setSetting(
  document: GraphDocument,
  id: Id,
  name: string,
  value: Setting,
  catalog: Catalog = builtinCatalog,
): GraphDocument {
  const update = (node: GraphNode): GraphNode => {
    const spec = portsOf(document, node, catalog).settings.find((candidate) => candidate.name === name);
    return {
      ...node,
      settings: patched(node.settings, { [name]: value === spec?.default ? undefined : value }),
    };
  };
  return reshape(document, id, update, catalog);
}

/** Changes a node in a way that may change its ports. Inputs that it no longer has go. */
function reshape(
  document: GraphDocument,
  id: Id,
  update: (node: GraphNode) => GraphNode,
  catalog?: Catalog,
): GraphDocument {
  const fn = functionOf(document, id);
  const before = portsOf(document, nodeOf(fn, id), catalog);
  const node = update(nodeOf(fn, id));
  const after = portsOf(document, node, catalog);
  const lost = before.inputs.filter(({ name }) => !after.inputs.some((port) => port.name === name));
  const edited = updateNode(document, id, () =>
    withInputs(node, Object.fromEntries(lost.map(({ name }) => [name, undefined]))),
  );
  const sameHeight =
    before.inputs.length + before.settings.length === after.inputs.length + after.settings.length;
  return sameHeight ? edited : keepBeside(document, edited, fn.id, catalog);
}

/** Sets the text of a note, or the comment on any other node. */
export function setNote(document: GraphDocument, id: Id, text: string): GraphDocument {
  const edited = updateNode(document, id, (node) => changed(node, { note: text || undefined }));
  return keepBeside(document, edited, functionOf(document, id).id);
}

/** Moves values, notes, or a function's body by its id. It changes nothing but the layout. */
export function moveNodes(document: GraphDocument, points: Readonly<Record<Id, Point>>): GraphDocument {
  const layout: Record<Id, Placement> = { ...document.layout };
  for (const [id, { x, y }] of Object.entries(points)) layout[id] = { x: Math.round(x), y: Math.round(y) };
  return { ...document, layout };
}

/** `slot` counts as the stack stands before the move. A frame cannot go into itself: that changes nothing. */
export function moveStatement(document: GraphDocument, id: Id, slot: Slot): GraphDocument {
  const fn = functionOf(document, id);
  const frames = [slot.parent, ...framesAround(fn, slot.parent)];
  if (frames.includes(id) || frames.length > graphLimits.frameDepth) return document;
  const from = statementPlaces(fn).get(id);
  const sameStack = from?.parent === slot.parent && from.stack === slot.stack;
  const index = sameStack && from.index < slot.index ? slot.index - 1 : slot.index;
  if (sameStack && index === from.index) return document;
  const moved = spliceStack(from ? spliceStack(fn, from, 1, []) : fn, { ...slot, index }, 0, [id]);
  return keepBeside(document, withFunction(document, moved), fn.id);
}

export function setCollapsed(document: GraphDocument, id: Id, collapsed: boolean): GraphDocument {
  const placement = changed<Placement>(own(document.layout, id) ?? {}, { collapsed: collapsed || undefined });
  const edited = withLayout(document, { [id]: Object.keys(placement).length > 0 ? placement : undefined });
  return keepBeside(document, edited, functionOf(document, id).id);
}
