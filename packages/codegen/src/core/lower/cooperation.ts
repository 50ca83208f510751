/** The expressions through which threads work together. In the core they are statements. */
import { required, type typed } from "@warploom/ir";
import { bitsOfValue, convert, operation } from "../build.ts";
import type { Expr } from "../ir.ts";
import { widened } from "../scalars.ts";
import type { Frame } from "./frame.ts";
import { forEachBuffer, locate } from "./memory.ts";
import { aggregate, scalar, scalarName, viewOf, type Value } from "./values.ts";

export function lowerAtomic({ b, expression }: Frame, expr: typed.Atomic): Expr {
  const { pointer, op } = expr;
  const operands = [pointer.array, ...pointer.indices, ...(expr.expected ? [expr.expected] : []), expr.value];
  const [view, ...rest] = b.sequence(operands, expression);
  const indices = rest.map(scalar);
  const value = required(indices.pop());
  const expected = expr.expected && indices.pop();
  const result = b.fixed("old", value.type);
  const location = locate(b, viewOf(view), indices, pointer.at);
  forEachBuffer(b, location, expr.type, (access) => ({
    kind: "atomic",
    op,
    result,
    access,
    expected,
    value,
    at: expr.at,
  }));
  return result;
}

export function lowerWarp({ b, expression }: Frame, { op, args: operands, type, at }: typed.Warp): Value {
  const args = b.sequence(operands, expression).map(scalar);
  const shuffles = op.startsWith("shuffle");
  if (shuffles || op.startsWith("match")) {
    const given = required(args[1]);
    const wide = convert(given, widened(given.type));
    args[1] = shuffles ? wide : bitsOfValue(wide);
  }
  const resultType = op === "matchAll" ? "uint32" : shuffles ? required(args[1]).type : scalarName(type);
  const result = b.fixed(shuffles ? "shuffled" : "vote", resultType);
  b.effect({ kind: "warp", op, args, result, at });
  return op === "matchAll"
    ? aggregate([result, operation("ne", result, 0)])
    : convert(result, scalarName(type));
}

export function lowerCountingBarrier(
  { b, expression }: Frame,
  { op, predicate, at }: typed.CountingBarrier,
): Expr {
  const test = convert(scalar(expression(predicate)), "bool");
  const result = b.fixed(op === "count" ? "count" : "vote", "int32");
  b.effect({ kind: "countingBarrier", op, predicate: test, result, at });
  return result;
}
