/** Reading and assigning a variable or an array element, or a member inside one. */
import { constValue, required, type Type, type typed } from "@warploom/ir";
import { eq, lt, when } from "../build.ts";
import type { Expr } from "../ir.ts";
import type { Builder } from "./builder.ts";
import type { Frame } from "./frame.ts";
import { checkedIndex, load, locate, stepInto, store, type Location } from "./memory.ts";
import { aggregate, itemsOf, mapLeaves, membersOf, scalar, viewOf, type Value } from "./values.ts";

type Projection = typed.StructAttribute | typed.TupleItem | typed.ComplexAttribute;

interface Step {
  readonly whole: Type;
  readonly member: number | Expr;
}

interface ResolvedPlace {
  readonly root: typed.Expr;
  /** The values of `first`, then those of the root's operands. */
  readonly values: Value[];
  readonly steps: readonly Step[];
}

function isProjection(expr: typed.Expr): expr is Projection {
  return expr.kind === "StructAttribute" || expr.kind === "TupleItem" || expr.kind === "ComplexAttribute";
}

function memberOf(node: Projection): number | typed.Expr {
  if (node.kind === "TupleItem")
    return node.index.kind === "Const" ? Number(constValue(node.index)) : node.index;
  const wanted = node.kind === "StructAttribute" ? node.field : node.part;
  return required(membersOf(node.value.type)).findIndex(({ name }) => name === wanted);
}

/** Evaluates `first`, then everything that the place itself needs. A variable that is assigned is not read. */
function resolve(frame: Frame, place: typed.Expr, first?: typed.Expr): ResolvedPlace {
  const { b } = frame;
  const projections: Projection[] = [];
  let root = place;
  for (; isProjection(root); root = root.value) projections.unshift(root);
  const rootOperands =
    root.kind === "Dereference" ? [root.pointer.array, ...root.pointer.indices] : first ? [] : [root];
  const leading = first ? [first, ...rootOperands] : rootOperands;
  const indices = projections.map(memberOf).filter((member) => typeof member !== "number");
  const values = b.sequence([...leading, ...indices], frame.expression);
  const indexValues = values.splice(leading.length);
  const steps = projections.map((node): Step => {
    const [whole, member] = [node.value.type, memberOf(node)];
    if (typeof member === "number") return { whole, member };
    const length = b.index(required(membersOf(whole)).length);
    const index = checkedIndex(
      b,
      scalar(indexValues.shift()),
      length,
      { code: "out-of-bounds", axis: 0 },
      node.at,
    );
    return { whole, member: index };
  });
  return { root, values, steps };
}

function locationOf(b: Builder, root: typed.Dereference, { values, steps }: ResolvedPlace): Location {
  const [view, ...indices] = values;
  const path = steps.map(({ whole, member }) => stepInto(whole, member, b));
  return { ...locate(b, viewOf(view), indices.map(scalar), root.pointer.at), path };
}

function project(b: Builder, value: Value, { whole, member }: Step): Value {
  const items = itemsOf(value);
  if (typeof member === "number") return required(items[member]);
  const index = b.share(member, "item");
  const { type } = required(membersOf(whole)?.[0]);
  const among = (from: number, to: number): Value => {
    if (to - from === 1) return required(items[from]);
    if (to - from <= 4)
      return b.choose(
        eq(index, from),
        type,
        () => among(from, from + 1),
        () => among(from + 1, to),
      );
    const middle = (from + to) >> 1;
    return b.choose(
      lt(index, middle),
      type,
      () => among(from, middle),
      () => among(middle, to),
    );
  };
  return among(0, items.length);
}

export function readPlace(frame: Frame, expr: Projection | typed.Dereference): Value {
  const { b } = frame;
  const place = resolve(frame, expr);
  if (place.root.kind === "Dereference") return load(b, locationOf(b, place.root, place), expr.type);
  return place.steps.reduce((value, step) => project(b, value, step), required(place.values[0]));
}

/** Gives the storage back, as `Builder.store` does. */
function storeInside(b: Builder, storage: Value, [step, ...rest]: readonly Step[], value: Value): Value {
  if (!step) return b.store(storage, value);
  const { member } = step;
  const items = itemsOf(storage);
  if (typeof member === "number")
    return aggregate(items.with(member, storeInside(b, required(items[member]), rest, value)));
  const index = scalar(b.pin(member, "item"));
  const shared = mapLeaves(value, (leaf) => b.share(leaf));
  return aggregate(
    items.map((item, i) => {
      const stored = b.collect(() => storeInside(b, item, rest, shared));
      b.emit(when(eq(index, i), stored.block, b.at));
      return stored.value;
    }),
  );
}

export function assignVariable(frame: Frame, id: string, value: Value, steps: readonly Step[] = []): void {
  frame.variables.set(id, storeInside(frame.b, required(frame.variables.get(id), id), steps, value));
}

export function assignPlace(frame: Frame, { target, value: source }: typed.Assign): void {
  const place = resolve(frame, target, source);
  const value = required(place.values.shift());
  const { root } = place;
  if (root.kind === "Dereference") store(frame.b, locationOf(frame.b, root, place), target.type, value);
  else
    assignVariable(
      frame,
      required(root.kind === "Name" ? root.id : undefined, "a variable"),
      value,
      place.steps,
    );
}

/** The id of the variable that a place is in, if it is not in memory. */
export function variableOf(place: typed.Expr): string | undefined {
  return isProjection(place) ? variableOf(place.value) : place.kind === "Name" ? place.id : undefined;
}
