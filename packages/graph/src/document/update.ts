/** The plumbing under every edit. Each function shares all that it does not change. */
import { functionOf, nodeOf, stackOf } from "./queries.ts";
import type { GraphDocument, GraphFunction, GraphNode, Id, Input, Placement, Slot } from "./types.ts";

/** A copy of a record with some keys changed. A key set to undefined goes. */
export function patched<T>(
  record: Readonly<Record<string, T>> | undefined,
  changes: Readonly<Record<string, T | undefined>>,
): Record<string, T> {
  const entries = Object.entries({ ...record, ...changes });
  return Object.fromEntries(entries.filter((entry): entry is [string, T] => entry[1] !== undefined));
}

/** Some fields of `T`, where undefined removes an optional one. */
export type Changes<T> = { readonly [Key in keyof T]?: T[Key] | undefined };

export function changed<T extends object>(original: T, changes: Changes<T>): T {
  return patched<unknown>(original as Record<string, unknown>, changes) as T;
}

/** Drops a node's empty parts, so that equal nodes are saved alike. */
export function tidied(node: GraphNode): GraphNode {
  const filled = <T extends object>(part: T | undefined): T | undefined =>
    part && Object.keys(part).length > 0 ? part : undefined;
  const stacks = Object.fromEntries(Object.entries(node.stacks ?? {}).filter(([, ids]) => ids.length > 0));
  return changed(node, {
    settings: filled(node.settings),
    inputs: filled(node.inputs),
    stacks: filled(stacks),
  });
}

export function withFunction(document: GraphDocument, fn: GraphFunction): GraphDocument {
  return { ...document, functions: document.functions.map((other) => (other.id === fn.id ? fn : other)) };
}

export function withNodes(
  fn: GraphFunction,
  nodes: Readonly<Record<Id, GraphNode | undefined>>,
): GraphFunction {
  return { ...fn, nodes: patched(fn.nodes, nodes) };
}

export function updateNode(
  document: GraphDocument,
  id: Id,
  update: (node: GraphNode) => GraphNode,
): GraphDocument {
  const fn = functionOf(document, id);
  return withFunction(document, withNodes(fn, { [id]: tidied(update(nodeOf(fn, id))) }));
}

export function withInputs(node: GraphNode, inputs: Readonly<Record<string, Input | undefined>>): GraphNode {
  return tidied({ ...node, inputs: patched(node.inputs, inputs) });
}

function withStack(fn: GraphFunction, parent: Id, stack: string, ids: readonly Id[]): GraphFunction {
  if (parent === fn.id) return { ...fn, body: ids };
  const frame = nodeOf(fn, parent);
  return withNodes(fn, { [parent]: tidied({ ...frame, stacks: { ...frame.stacks, [stack]: ids } }) });
}

/** Replaces `count` statements at a slot with others. */
export function spliceStack(fn: GraphFunction, slot: Slot, count: number, ids: readonly Id[]): GraphFunction {
  const old = stackOf(fn, slot.parent, slot.stack);
  return withStack(fn, slot.parent, slot.stack, [
    ...old.slice(0, slot.index),
    ...ids,
    ...old.slice(slot.index + count),
  ]);
}

export function withLayout(
  document: GraphDocument,
  layout: Readonly<Record<Id, Placement | undefined>>,
): GraphDocument {
  return { ...document, layout: patched(document.layout, layout) };
}
