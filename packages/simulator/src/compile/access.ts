/** Loads, stores, atomics and views. */
import { required, sizeOf, type Type, type typed } from "@warploom/ir";
import type { Uniformity } from "../check/site.ts";
import { codecOf, scalarCodec } from "../machine/codecs.ts";
import type { Eval } from "../machine/code.ts";
import { spansOf, type View } from "../machine/memory.ts";
import type { Thread } from "../machine/thread.ts";
import { zeroOf, type Value } from "../machine/values.ts";
import type { Int } from "../numbers/integer.ts";
import { atomicUpdate, exactOperators } from "../numbers/operations.ts";
import type { AccessKind } from "../results.ts";
import { floatCheck, overflowCheck } from "./arithmetic.ts";
import type { Builder } from "./builder.ts";
import { clampSlice, indexResolver, itemSelector } from "./indices.ts";

type Selection = typed.TupleItem | typed.StructAttribute;

/** A place taken apart: the variable or element, and the fields and items inside it, outermost first. */
function split(place: typed.Expr): { base: typed.Expr; selections: Selection[]; indices: typed.Expr[] } {
  const selections: Selection[] = [];
  let base = place;
  for (; base.kind === "TupleItem" || base.kind === "StructAttribute"; base = base.value)
    selections.unshift(base);
  return {
    base,
    selections,
    indices: selections.flatMap((node) => (node.kind === "TupleItem" ? [node.index] : [])),
  };
}

export function isInMemory(place: typed.Expr): boolean {
  return split(place).base.kind === "Dereference";
}

function selectors(b: Builder, selections: readonly Selection[], indices: Eval<Int>[]): Eval<number>[] {
  return selections.map((node) =>
    itemSelector(b, node, node.kind === "TupleItem" ? indices.shift() : undefined),
  );
}

/** Gives an element's byte offset, and leaves its array in `thread.view`. Takes the array and its indices off `operands`. */
function elementAddress(
  b: Builder,
  access: typed.Expr,
  pointer: typed.DataPointer,
  operands: Eval[],
): Eval<number> {
  const array = operands.shift() as Eval<View>;
  const indices = operands.splice(0, pointer.indices.length) as Eval<Int>[];
  const resolve = indexResolver(b, access, pointer.indices);
  const values: Int[] = indices.map(() => 0);
  return (thread) => {
    const view = array(thread);
    for (let axis = 0; axis < indices.length; axis++) values[axis] = (indices[axis] as Eval<Int>)(thread);
    let { offset } = view;
    for (let axis = 0; axis < indices.length; axis++) {
      const i = values[axis] as number;
      const place = i >= 0 && i < (view.shape[axis] as number) ? i : resolve(thread, view, values, axis);
      offset += place * (view.strides[axis] as number);
    }
    thread.view = view;
    return offset;
  };
}

/** As `elementAddress`, for a place that may lie inside an element. `before` is evaluated first. */
function placeAddress(
  b: Builder,
  place: typed.Expr,
  before: readonly typed.Expr[],
): { address: Eval<number>; pointer: typed.DataPointer; values: Eval[] } {
  const { base, selections, indices } = split(place);
  const { pointer } = base as typed.Dereference;
  const operands = b.operands([...before, pointer.array, ...pointer.indices, ...indices]);
  const values = operands.splice(0, before.length);
  const element = elementAddress(b, base, pointer, operands);
  if (selections.length === 0) return { address: element, pointer, values };
  const inner = selectors(b, selections, operands as Eval<Int>[]).map((select, i): Eval<number> => {
    const { value, type } = required(selections[i]);
    const offsets = value.type.kind === "struct" ? value.type.fields.map(({ offset }) => offset) : undefined;
    const bytes = sizeOf(type);
    return (thread) => (offsets ? (offsets[select(thread)] as number) : select(thread) * bytes);
  });
  const address: Eval<number> = (thread) => {
    let offset = element(thread);
    const { view } = thread;
    for (const within of inner) offset += within(thread);
    thread.view = view;
    return offset;
  };
  return { address, pointer, values };
}

type Watch = (thread: Thread, view: View, offset: number, unchanged: boolean) => void;

/** What the checker does at each access here, if anything. */
function watcher(
  b: Builder,
  kind: AccessKind,
  node: typed.Expr,
  array: Type,
  stores: Uniformity = "thread",
): Watch | undefined {
  const { races, counts, recorder } = b.launch;
  const space = array.kind === "array" ? array.space : "constant";
  const { statement, loops, barriersAbove } = b;
  const at = b.origin(split(node).base);
  const written = b.frame.facts.peeks.has(node) ? undefined : recorder.writeObserver(kind, at);
  if (space === "constant" || !races) return written;
  const site = races.addSite({
    kind,
    at,
    spans: spansOf(node.type),
    statement,
    loops,
    barriersAbove,
    stores,
  });
  const counter =
    space === "local" || kind === "atomic" ? undefined : counts?.forAccess(space, at, sizeOf(node.type));
  return (thread, view, offset, unchanged) => {
    races.access(thread, site, view, offset, unchanged);
    written?.(thread, view, offset);
    if (!counter) return;
    counter.array ??= view.name;
    counter.add(thread, offset);
  };
}

export function compileLoad(b: Builder, place: typed.Dereference | Selection): Eval {
  const { address, pointer } = placeAddress(b, place, []);
  const watch = watcher(b, b.frame.facts.peeks.has(place) ? "atomic" : "read", place, pointer.array.type);
  const { load } = codecOf(place.type);
  return (thread) => {
    const offset = address(thread);
    const view = thread.view as View;
    watch?.(thread, view, offset, false);
    return load(view.memory.data, offset);
  };
}

export function compileStore(b: Builder, { target, value: source }: typed.Assign): void {
  const { address, pointer, values } = placeAddress(b, target, [source]);
  const value = required(values[0]);
  const stores = b.frame.facts.uniformityOf(source);
  const watch = watcher(b, "write", target, pointer.array.type, stores);
  const { load, store } = codecOf(target.type);
  b.emit((next) => (thread) => {
    const stored = value(thread);
    const offset = address(thread);
    const view = thread.view as View;
    const { data } = view.memory;
    watch?.(thread, view, offset, stores !== "thread" && same(load(data, offset), stored));
    store(data, offset, stored);
    return next;
  });
}

function same(a: Value, b: Value): boolean {
  return Array.isArray(a)
    ? a.every((part: Value, i) => same(part, (b as Value[])[i] as Value))
    : Object.is(a, b);
}

/** Assigns to a field or an item inside a variable, by making a changed copy. */
export function compileUpdate(b: Builder, { target, value: source }: typed.Assign): void {
  const { base, selections, indices } = split(target);
  const [value, ...operands] = b.operands([source, ...indices]);
  const path = selectors(b, selections, operands as Eval<Int>[]);
  const [register, zero] = [b.variable("Name", (base as typed.Name).id), zeroOf(base.type)];
  const replace = (thread: Thread, whole: Value, depth: number, part: Value): Value => {
    const i = path[depth]?.(thread);
    if (i === undefined) return part;
    const parts = whole as readonly Value[];
    return parts.with(i, replace(thread, parts[i] as Value, depth + 1, part));
  };
  b.set(register, (thread) => {
    const part = (value as Eval)(thread);
    return replace(thread, thread.registers[register] ?? zero, 0, part);
  });
}

export function compileAtomic(b: Builder, node: typed.Atomic): Eval {
  const { pointer, op, type } = node;
  const operands = b.operands([
    pointer.array,
    ...pointer.indices,
    ...(node.expected ? [node.expected] : []),
    node.value,
  ]);
  const address = elementAddress(b, node, pointer, operands);
  const [value, expected] = operands.reverse() as [Eval<Int>, Eval<Int> | undefined];
  const watch = watcher(b, "atomic", node, pointer.array.type);
  const [{ load, store }, update] = [scalarCodec(type), atomicUpdate(op, type)];
  const exact = op === "add" || op === "sub" ? exactOperators[op] : undefined;
  const [checkFloat, overflow] = exact ? [floatCheck(b, node), overflowCheck(b, node)] : [];
  const { ordering } = b.launch;
  const locks = op === "cas" || op === "exch";
  const polled = b.loops.at(-1)?.polls === true;
  return (thread) => {
    const offset = address(thread);
    const view = thread.view as View;
    const compared = expected ? expected(thread) : 0;
    const operand = value(thread);
    if (watch) ordering.atomic(thread, view.memory, offset);
    watch?.(thread, view, offset, false);
    if (locks && polled) thread.usedLock = true;
    const old = load(view.memory.data, offset);
    const updated = update(old, operand, compared);
    if (checkFloat && !Number.isFinite(updated)) checkFloat(thread, updated, old, operand);
    if (overflow && exact?.(old, operand) !== updated) overflow(thread, old, operand);
    store(view.memory.data, offset, updated);
    return old;
  };
}

export function compileView(b: Builder, node: typed.ArrayNew): Eval {
  const boundsOf = (axis: typed.Expr | typed.Slice): (typed.Expr | undefined)[] =>
    axis.kind === "Slice" ? [axis.start, axis.stop, axis.step] : [axis];
  const operands = b.operands([
    node.array,
    ...node.axes.flatMap(boundsOf).filter((bound) => bound !== undefined),
  ]);
  const array = operands.shift() as Eval<View>;
  const axes = node.axes.map((axis) =>
    boundsOf(axis).map((bound) => bound && (operands.shift() as Eval<Int>)),
  );
  const resolve = indexResolver(b, node, node.axes);
  return (thread) => {
    const view = array(thread);
    const bounds = axes.map((axis) => axis.map((bound) => bound?.(thread)));
    const [shape, strides]: [number[], number[]] = [[], []];
    let { offset } = view;
    bounds.forEach(([start, stop, step = 1], axis) => {
      const [extent, stride] = [required(view.shape[axis]), required(view.strides[axis])];
      if (node.axes[axis]?.kind === "Slice") {
        const [first, count] = clampSlice(extent, start, stop, Number(step));
        offset += first * stride;
        shape.push(count);
        strides.push(stride * Number(step));
      } else {
        const i = start as number;
        offset +=
          stride *
          (i >= 0 && i < extent
            ? i
            : resolve(
                thread,
                view,
                bounds.map(([first]) => first ?? 0),
                axis,
              ));
      }
    });
    return view.part(offset, shape, strides);
  };
}
