import { printReal, type ast } from "@warploom/ir";
import { is, isNumber, type Value } from "../host/values.ts";
import type { ExprOf } from "../syntax/tree.ts";
import { matchArguments, misuse } from "./arguments.ts";
import { hostValue, type Context } from "./context.ts";

/**
 * `np.array([(1, 2.0)], dtype=Pair)`, where the dtype is one of the document's own names. Lists are the axes, and
 * a tuple holds the numbers of one struct. Inference checks them against the type.
 */
export function recordTable(context: Context, call: ExprOf<"call">): ast.Expr | undefined {
  const [object, dtype] = matchArguments(context, call, ["object", "dtype", "order", "copy"], 1);
  if (!object || dtype?.kind !== "name" || !context.globals.owns(dtype.name)) return undefined;
  const refuse = (): never => misuse(context, call, "takes lists of equal length that hold constant numbers");
  const numbers = (value: Value): string[] => {
    if (is(value, "tuple", "list")) return value.items.flatMap(numbers);
    if (!isNumber(value)) return refuse();
    return (is(value, "complex") ? [value.real, value.imag] : [value]).map((part) => printReal(part));
  };
  const shapeOf = (value: Value): number[] => {
    if (!is(value, "list")) return [];
    const [inner = [], ...others] = value.items.map(shapeOf);
    return others.every((other) => other.join() === inner.join()) ? [value.items.length, ...inner] : refuse();
  };
  const table = hostValue(context, object);
  return {
    kind: "ConstantArray",
    dtype: dtype.name,
    shape: shapeOf(table),
    values: numbers(table),
    at: context.at(call),
  };
}
