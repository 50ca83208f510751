/** Decides whether a constant keeps the formula that defines it, so that it follows the constants in it. */
import { integerRange } from "@warploom/ir";
import { isOpaque } from "../host/operators.ts";
import { is, type Value } from "../host/values.ts";
import type { Expr } from "../syntax/tree.ts";
import { hostValue, outerValue, type Context } from "../translate/context.ts";

const sameOnDevice = /^(int|float|abs|min|max|(math|np)\.(sqrt|exp|log|log2|log10|sin|cos|tan|atan|atan2))$/;
const typeCall = /^(np|numba)\.(u?int|float)\d+$/;
const { min, max } = integerRange("int64");

/** Python's integers have no width, and its NumPy scalars their own rules: a device must give the same value. */
export function keepsFormula(context: Context, expr: Expr, isWhole = true): boolean {
  const value = hostValue(context, expr);
  const all = (parts: readonly Expr[]): boolean => parts.every((part) => keepsFormula(context, part, false));
  if (expr.kind === "tuple") return isWhole && expr.items.every((part) => keepsFormula(context, part));
  const callee =
    expr.kind === "call" && expr.keywords.length === 0 ? outerValue(context, expr.callee) : undefined;
  const path = is(callee, "external") ? callee.path : "";
  if (expr.kind === "call" && typeCall.test(path)) return isWhole && expr.args.length === 1 && all(expr.args);
  const isFloat64 =
    path.startsWith("np.") &&
    is(value, "array") &&
    value.dtype.name === "float64" &&
    value.shape.length === 0;
  if (!isPlainNumber(value) && !isFloat64) return false;
  switch (expr.kind) {
    case "literal":
    case "name":
      return true;
    case "attribute":
      return (
        outerValue(context, expr) !== undefined &&
        is(hostValue(context, expr.object), "external", "namespace")
      );
    case "unary":
      return expr.operator !== "not" && all([expr.operand]);
    case "binary": {
      const exponent = hostValue(context, expr.right);
      const isFraction = expr.operator === "**" && typeof exponent === "bigint" && exponent < 0n;
      const isInexact = expr.operator === "**" && typeof value === "number" && exponent !== 2n;
      return !isFraction && !isInexact && expr.operator !== "@" && all([expr.left, expr.right]);
    }
    case "call":
      return sameOnDevice.test(path) && all(expr.args);
    default:
      return false;
  }
}

function isPlainNumber(value: Value): boolean {
  return typeof value === "bigint"
    ? value >= min && value <= max
    : typeof value === "number" || isOpaque(value);
}
