import { oppositeComparison } from "../../core/fold.ts";
import { between, overlap, type Interval } from "../../core/ranges/interval.ts";
import { isFloat } from "../../core/scalars.ts";
import type { Comparison } from "../../llvm/arithmetic.ts";
import { constantValue, keyOf, type Relation, type Value } from "./value.ts";

export function opposite(relation: Relation): Relation {
  return { ...relation, op: oppositeComparison[relation.op] as Comparison };
}

/** What the tests and checks on the way here have shown about the active lanes. It never changes. */
export class LaneFacts {
  private readonly ranges: Map<string, Interval>;
  private readonly orders: Set<string>;

  constructor(other?: LaneFacts) {
    this.ranges = new Map(other?.ranges);
    this.orders = new Set(other?.orders);
  }

  refine(value: Value): Value {
    if (isFloat(value.type)) return value;
    const range = overlap(value.range, this.ranges.get(keyOf(value)));
    // An empty range means that no lane gets here.
    if (range.min > range.max) return value;
    if (range.min === range.max) return constantValue(range.min, value.type);
    return range === value.range ? value : { ...value, range };
  }

  isLess(a: Value, b: Value): boolean {
    return a.range.max < b.range.min || this.orders.has(`${keyOf(a)} < ${keyOf(b)}`);
  }

  with(relations: readonly Relation[] = []): LaneFacts {
    if (relations.length === 0) return this;
    const facts = new LaneFacts(this);
    for (const { op, a, b } of relations) {
      if (op === "lt" || op === "le" || op === "eq") facts.order(a, b, op === "lt");
      if (op === "gt" || op === "ge" || op === "eq") facts.order(b, a, op === "gt");
      if (op === "ne" && a.range.min === b.range.max) facts.order(b, a, true);
    }
    return facts;
  }

  private order(low: Value, high: Value, strict: boolean): void {
    const gap = strict ? 1n : 0n;
    const narrow = (value: Value, range: Interval): void => {
      const key = keyOf(value);
      if (value.range.min < value.range.max) this.ranges.set(key, overlap(range, this.ranges.get(key)));
    };
    narrow(low, between(low.range.min, high.range.max - gap));
    narrow(high, between(low.range.min + gap, high.range.max));
    if (strict) this.orders.add(`${keyOf(low)} < ${keyOf(high)}`);
  }
}
