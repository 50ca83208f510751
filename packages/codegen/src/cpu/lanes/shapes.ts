/** How a value is held where paths meet, or while it waits in memory. */
import type { ScalarName } from "@warploom/ir";
import { between, contains, hull, overlap, wholeRange, type Interval } from "../../core/ranges/interval.ts";
import type { Operand } from "../../llvm/values.ts";
import { affine, baseOf, narrowest, vectorOf, type Group, type Value } from "./value.ts";

/** With a step it is the base of a ramp, and otherwise a vector. */
export interface Shape {
  readonly type: ScalarName;
  readonly range: Interval;
  readonly step?: number;
}

export function shapeOf({ type, range, ramp, vector }: Value): Shape {
  return { type, range, step: vector ? undefined : ramp?.step };
}

export function joinShapes(a: Shape, b: Shape): Shape {
  return { type: a.type, range: hull(a.range, b.range), step: a.step === b.step ? a.step : undefined };
}

export function holdsShape(outer: Shape, inner: Shape): boolean {
  return (outer.step === undefined || outer.step === inner.step) && contains(outer.range, inner.range);
}

/** A range that grows jumps ahead, so that it settles in a few rounds. It stops at int32, where vectors are narrower. */
export function widenShape(old: Shape, next: Shape): Shape {
  const [whole, int32] = [wholeRange(old.type), wholeRange("int32")];
  const min = [old.range.min, 0n, int32.min].find(
    (bound) => bound <= next.range.min && bound <= old.range.min,
  );
  const max = [old.range.max, int32.max].find((bound) => bound >= next.range.max && bound >= old.range.max);
  return { ...joinShapes(old, next), range: overlap(between(min ?? whole.min, max ?? whole.max), whole) };
}

export function layoutOf({ lanes }: Group, { type, range, step }: Shape): Omit<Operand, "text"> {
  return step === undefined ? { type: narrowest(type, range), lanes } : { type, lanes: 1 };
}

/** Without a value, because no lane will read it, this gives zeros. */
export function pack(group: Group, value: Value | undefined, shape: Shape): Operand {
  const layout = layoutOf(group, shape);
  if (!value) return group.fn.like(layout, 0);
  return shape.step === undefined ? vectorOf(group, value, layout.type) : baseOf(value);
}

export function unpack(group: Group, text: string, shape: Shape): Value {
  const { type, range, step } = shape;
  const operand = { ...layoutOf(group, shape), text };
  return step === undefined ? { type, range, vector: operand } : affine(operand, step, range);
}
