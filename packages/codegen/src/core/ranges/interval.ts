/** Intervals of integers, and what the core's operations do to them. A bool is 0 or 1. */
import { integerRange, type ScalarName } from "@warploom/ir";
import type { MathName, Operator } from "../ir.ts";
import { bitsOf } from "../scalars.ts";

/** Both ends belong to it. It is empty if `min > max`. */
export interface Interval {
  readonly min: bigint;
  readonly max: bigint;
}

const least = (...values: bigint[]): bigint => values.reduce((a, b) => (a < b ? a : b));
const most = (...values: bigint[]): bigint => values.reduce((a, b) => (a > b ? a : b));

export function between(min: bigint | number, max: bigint | number): Interval {
  return { min: BigInt(min), max: BigInt(max) };
}

export function hull(a: Interval, b: Interval): Interval {
  return a === b ? a : { min: least(a.min, b.min), max: most(a.max, b.max) };
}

export function overlap(a: Interval, b: Interval | undefined): Interval {
  return b ? { min: most(a.min, b.min), max: least(a.max, b.max) } : a;
}

export function contains(outer: Interval, inner: Interval): boolean {
  return outer.min <= inner.min && inner.max <= outer.max;
}

export function negated({ min, max }: Interval): Interval {
  return { min: -max, max: -min };
}

export function sum(a: Interval, b: Interval): Interval {
  return { min: a.min + b.min, max: a.max + b.max };
}

const typeRanges = new Map<ScalarName, Interval>();

/** A float's interval means nothing, and nothing reads it. */
export function wholeRange(type: ScalarName): Interval {
  let range = typeRanges.get(type);
  if (!range) typeRanges.set(type, (range = integerRange(type)));
  return range;
}

function corners(a: Interval, b: Interval, apply: (x: bigint, y: bigint) => bigint): Interval {
  const values = [apply(a.min, b.min), apply(a.min, b.max), apply(a.max, b.min), apply(a.max, b.max)];
  return { min: least(...values), max: most(...values) };
}

const floorDivide = (x: bigint, y: bigint): bigint => (x < 0n ? x - y + 1n : x) / y;

export function isShiftCount(count: Interval, type: ScalarName): boolean {
  return contains(between(0, bitsOf(type) - 1), count);
}

/** The results before they wrap into the type, or undefined if nothing is known. */
export function exactRange(op: Operator, a: Interval, b: Interval, type: ScalarName): Interval | undefined {
  switch (op) {
    case "add":
      return sum(a, b);
    case "sub":
      return sum(a, negated(b));
    case "mul":
      return corners(a, b, (x, y) => x * y);
    case "neg":
      return negated(a);
    case "floordiv":
      if (b.min > 0n) return corners(a, b, floorDivide);
      return b.min === 0n ? hull(a, between(0, 0)) : undefined;
    case "mod":
      if (b.min < 0n) return undefined;
      return between(0, most(0n, a.min >= 0n ? least(a.max, b.max - 1n) : b.max - 1n));
    case "lshift":
      return isShiftCount(b, type) ? corners(a, b, (x, y) => x << y) : undefined;
    case "rshift":
      return isShiftCount(b, type) ? corners(a, b, (x, y) => x >> y) : hull(a, between(0, 0));
    case "bitand": {
      const masks = [a, b].filter(({ min }) => min >= 0n).map(({ max }) => max);
      return masks.length > 0 ? between(0, least(...masks)) : undefined;
    }
    case "bitor":
    case "bitxor":
      if (a.min < 0n || b.min < 0n) return undefined;
      return between(0, (1n << BigInt(most(a.max, b.max).toString(2).length)) - 1n);
    default:
      return undefined;
  }
}

export function mathRange(name: MathName, a: Interval, b: Interval, type: ScalarName): Interval | undefined {
  switch (name) {
    case "min":
      return corners(a, b, least);
    case "max":
      return corners(a, b, most);
    case "abs":
      return between(0, most(-a.min, a.max));
    case "popc":
    case "clz":
    case "ffs":
      return between(0, bitsOf(type));
    default:
      return undefined;
  }
}

/** Lets an end that has moved jump ahead, so that a loop's intervals settle in a few rounds. */
export function widen(old: Interval, next: Interval, type: ScalarName): Interval {
  const whole = wholeRange(type);
  return {
    min: next.min >= old.min ? old.min : next.min >= 0n ? 0n : whole.min,
    max: next.max <= old.max ? old.max : whole.max,
  };
}
