import { required } from "@warploom/ir";
import type {
  GraphDocument,
  GraphFunction,
  GraphNode,
  Id,
  Input,
  InputRef,
  LaunchStep,
  RunStep,
  Slot,
  Wire,
} from "./types.ts";

/** Looks up a user's key, which may be a name such as `constructor` that every object inherits. */
export function own<T>(record: Readonly<Record<string, T>> | undefined, key: string): T | undefined {
  return record && Object.hasOwn(record, key) ? record[key] : undefined;
}

/** Caches by identity, which is sound because documents are never mutated. */
export function memoize<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new WeakMap<K, V>();
  return (key) => {
    let value = cache.get(key);
    if (value === undefined) cache.set(key, (value = compute(key)));
    return value;
  };
}

export function append<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

export function isWire(input: Input | undefined): input is Wire {
  return typeof input === "object";
}

export const wiresOf = memoize((node: GraphNode): readonly (readonly [input: string, wire: Wire])[] =>
  Object.entries(node.inputs ?? {}).filter((entry): entry is [string, Wire] => isWire(entry[1])),
);

/** The function that has this id, or holds the node that has it. */
export function findFunction(document: GraphDocument, id: Id): GraphFunction | undefined {
  return document.functions.find((fn) => fn.id === id || Object.hasOwn(fn.nodes, id));
}

export function findNode(document: GraphDocument, id: Id): GraphNode | undefined {
  return own(findFunction(document, id)?.nodes, id);
}

export function functionOf(document: GraphDocument, id: Id): GraphFunction {
  return required(findFunction(document, id), `the function of ${id}`);
}

export function nodeOf(fn: GraphFunction, id: Id): GraphNode {
  return required(own(fn.nodes, id), id);
}

export function stackOf(fn: GraphFunction, parent: Id, stack: string): readonly Id[] {
  return parent === fn.id ? fn.body : (own(nodeOf(fn, parent).stacks, stack) ?? []);
}

interface StatementPlace extends Slot {
  /** The statement's number, counting from the top through all frames. */
  readonly order: number;
  /** The number of the last statement inside it, or its own. */
  readonly end: number;
}

/** Every statement of a function, from the top down. */
export const statementPlaces = memoize((fn: GraphFunction): ReadonlyMap<Id, StatementPlace> => {
  const places = new Map<Id, Slot & { order: number; end: number }>();
  const visit = (parent: Id, stack: string, ids: readonly Id[]): void => {
    for (const [index, id] of ids.entries()) {
      const place = { parent, stack, index, order: places.size, end: 0 };
      places.set(id, place);
      for (const [name, inner] of stacksOf(nodeOf(fn, id))) visit(id, name, inner);
      place.end = places.size - 1;
    }
  };
  visit(fn.id, "body", fn.body);
  return places;
});

/** A frame's stacks from top to bottom: `else` is the last of any frame that has it. */
export function stacksOf(node: GraphNode): [name: string, ids: readonly Id[]][] {
  if (!node.stacks) return [];
  return Object.entries(node.stacks).sort(([a], [b]) => Number(a === "else") - Number(b === "else"));
}

/** The frames around a statement, innermost first. */
export function framesAround(fn: GraphFunction, id: Id): Id[] {
  const places = statementPlaces(fn);
  const frames: Id[] = [];
  for (let at = places.get(id); at && at.parent !== fn.id; at = places.get(at.parent)) frames.push(at.parent);
  return frames;
}

/**
 * The innermost stack that holds all the given statements, with the first and last places in it that do.
 * The two stacks of one If have none but the stack around that If.
 */
export function commonStack(fn: GraphFunction, ids: readonly Id[]): Slot & { readonly last: number } {
  const places = statementPlaces(fn);
  const paths = ids.map((id) =>
    [id, ...framesAround(fn, id)].map((at) => required(places.get(at), `statement ${at}`)),
  );
  const within = ({ parent, stack }: Slot): number[] =>
    paths.map((path) => path.find((place) => place.parent === parent && place.stack === stack)?.index ?? -1);
  const { parent, stack } = required(
    paths[0]?.find((place) => !within(place).includes(-1)),
    "a statement",
  );
  const indices = within({ parent, stack, index: 0 }).sort((a, b) => a - b);
  return { parent, stack, index: indices[0] ?? 0, last: indices.at(-1) ?? 0 };
}

/** For each node, the inputs that its outputs are wired to. */
export const consumers = memoize((fn: GraphFunction): ReadonlyMap<Id, readonly InputRef[]> => {
  const result = new Map<Id, InputRef[]>();
  for (const [id, node] of Object.entries(fn.nodes)) {
    for (const [input, wire] of wiresOf(node)) append(result, wire.from, { node: id, input });
  }
  return result;
});

/**
 * Lists `root` and all that it depends on, dependencies first, leaving out what is in `seen` and adding to
 * it. It keeps a stack of its own, since a chain of values may be longer than the call stack is deep.
 */
export function postOrder<T>(root: T, dependencies: (item: T) => readonly T[], seen = new Set<T>()): T[] {
  const order: T[] = [];
  const pending: { item: T; rest: T[] }[] = [];
  const enter = (item: T): void => {
    if (seen.has(item)) return;
    seen.add(item);
    pending.push({ item, rest: dependencies(item).toReversed() });
  };
  enter(root);
  for (let top = pending.at(-1); top; top = pending.at(-1)) {
    const next = top.rest.pop();
    if (next !== undefined) enter(next);
    else order.push(required(pending.pop(), "a pending item").item);
  }
  return order;
}

/** The value nodes that are wired to a node. Statements, whose outputs are read by name, are left out. */
export function valueSources(fn: GraphFunction, id: Id): Id[] {
  const places = statementPlaces(fn);
  return wiresOf(nodeOf(fn, id))
    .map(([, wire]) => wire.from)
    .filter((from) => Object.hasOwn(fn.nodes, from) && !places.has(from));
}

/** For each value node, the first statement that it feeds. Floating values have none. */
export const owners = memoize((fn: GraphFunction): ReadonlyMap<Id, Id> => {
  const result = new Map<Id, Id>();
  const seen = new Set<Id>();
  for (const statement of statementPlaces(fn).keys()) {
    for (const id of postOrder(statement, (at) => valueSources(fn, at), seen)) {
      if (id !== statement) result.set(id, statement);
    }
  }
  return result;
});

/** The notes, and the values that feed no statement. */
export function floatingNodes(fn: GraphFunction): Id[] {
  return Object.keys(fn.nodes).filter((id) => !statementPlaces(fn).has(id) && !owners(fn).has(id));
}

/** The statement that a node is, or first feeds. */
export function statementOf(fn: GraphFunction, id: Id): Id | undefined {
  return statementPlaces(fn).has(id) ? id : owners(fn).get(id);
}

export function launchesOf(steps: readonly RunStep[]): LaunchStep[] {
  return steps.flatMap((step) =>
    step.kind === "launch" ? [step] : step.kind === "repeat" ? launchesOf(step.steps) : [],
  );
}
