/** Python's `range` never overflows and takes any step. A C `for` does neither. */
import { and, bitsOfValue, constant, lt, neg, operation, or, plain, select, sub } from "../core/build.ts";
import type { Expr, For } from "../core/ir.ts";
import { isSigned } from "../core/scalars.ts";

type Range = Readonly<Record<"counter" | "stop" | "step", Expr>> & Pick<For, "plain">;

/** Whether the counter is still in the range. */
export function rangeTest({ counter, stop, step, plain: direction }: Range): Expr {
  const [below, above] = [lt(counter, stop), operation("gt", counter, stop)];
  if (direction) return direction === "up" ? below : above;
  const forwards = and(operation("gt", step, 0), below);
  return isSigned(counter.type) ? or(forwards, and(lt(step, 0), above)) : forwards;
}

/** The counter's next value, or the stop if a step would take it past that. */
export function rangeNext({ counter, stop, step, plain: direction }: Range): Expr {
  const sum = plain("add", counter, step);
  if (direction) return sum;
  const [from, to, by] = [counter, stop, step].map(bitsOfValue) as [Expr, Expr, Expr];
  const backwards = isSigned(counter.type) ? lt(step, 0) : constant(false, "bool");
  return select(select(backwards, lt(neg(by), sub(from, to)), lt(by, sub(to, from))), sum, stop);
}
