/** One test of a loop's counter can stand for the bounds checks of all the accesses that it indexes. */
import type { Expr, For } from "../../core/ir.ts";
import { isSigned } from "../../core/scalars.ts";
import { accessesIn, assignedIn, readsAny } from "../../core/walk.ts";
import { asUnsigned, choose, compare } from "../../llvm/arithmetic.ts";
import { convertValue } from "../lanes/operations.ts";
import { baseOf, constantValue, keyOf, uniform, type Value } from "../lanes/value.ts";
import type { Context } from "./context.ts";
import { isHarmless } from "./costs.ts";
import { evaluate } from "./expressions.ts";

/** The extents that stay the same in a loop, of the axes that its counter seems to index. A wrong guess only costs time. */
function indexedExtents({ counter, body }: For): Expr[] {
  const copies = new Set([counter.id]);
  const isCounter = (expr: Expr): boolean =>
    expr.kind === "convert" ? isCounter(expr.value) : expr.kind === "variable" && copies.has(expr.id);
  for (const stmt of body) if (stmt.kind === "assign" && isCounter(stmt.value)) copies.add(stmt.target.id);
  const changed = assignedIn(body).add(counter.id);
  return accessesIn(body)
    .flatMap(({ access }) => access.axes)
    .filter(({ index, extent }) => isCounter(index) && isHarmless(extent) && !readsAny(extent, changed))
    .map(({ extent }) => extent);
}

/**
 * For one thread that counts up to `stop`: gives what writes the test that the counter is below that and within every
 * extent. It gives nothing if no check would be spared.
 */
export function counterTest(
  context: Context,
  stmt: For,
  start: Value,
  stop: Value,
): (() => Value) | undefined {
  const { flow } = context;
  const { fn } = flow;
  const { counter } = stmt;
  const extents = indexedExtents(stmt).map((extent) => evaluate(context, extent));
  const type = extents[0]?.type;
  if (!type || !isSigned(counter.type) || (counter.type !== type && type !== "int64")) return undefined;
  const end = convertValue(flow, stop, type);
  if (start.range.min >= 0n && extents.every((extent) => keyOf(extent) === keyOf(end))) return undefined;
  const least = [end, ...extents].map(baseOf).reduce((a, b) => choose(fn, compare(fn, "lt", a, b), a, b));
  const limit = choose(fn, compare(fn, "lt", least, 0), fn.like(least, 0), least);
  return () => {
    const index = convertValue(flow, flow.read(counter.id, counter.type), type);
    return {
      ...uniform(compare(fn, "lt", asUnsigned(baseOf(index)), asUnsigned(limit))),
      ifTrue: [
        { op: "ge", a: index, b: constantValue(0, type) },
        ...extents.map((extent) => ({ op: "lt", a: index, b: extent }) as const),
      ],
    };
  };
}
