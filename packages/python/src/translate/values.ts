/** Host values as expressions, and as the text of types. */
import { isTypeName, partType, printReal, printType, type ast, type Origin, type Type } from "@warploom/ir";
import { elementAt, isRecord, numberAt, toArray } from "../host/arrays.ts";
import { toType, typeNameOf } from "../host/dtypes.ts";
import { attempt, is, isNumber, type NumpyArray, type PythonNumber, type Value } from "../host/values.ts";
import type { Expr } from "../syntax/tree.ts";
import { cast, literal } from "./build.ts";
import { hostValue, isStatic, textOf, unsupported, type Context, type Globals } from "./context.ts";

/** Declares the records in a type on the way. */
export function typeText(globals: Globals, type: Type, at: Origin): string {
  const named = (part: Type): Type => {
    switch (part.kind) {
      case "struct":
        return { ...part, name: globals.record(part, at) };
      case "array":
        return { ...part, element: named(part.element) as typeof part.element };
      case "tuple":
        return { ...part, items: part.items.map(named) };
      case "function":
        return { ...part, parameters: part.parameters.map(named), result: named(part.result) };
      default:
        return part;
    }
  };
  return printType(named(type));
}

/** A type that Warploom refuses, such as float16, keeps its name, so that inference can say why. */
function typeOfValue(context: Context, value: Value, at: Origin): string | undefined {
  const type = is(value, "list", "dict") ? undefined : attempt(() => toType(value));
  return type ? typeText(context.globals, type, at) : typeNameOf(value);
}

/** `x.dtype` or `x.dtype.type`, where `x` is one of the kernel's arrays. */
export function elementTypeOf(context: Context, expr: Expr): string | undefined {
  if (expr.kind === "name") {
    const value = hostValue(context, expr);
    return is(value, "dtypeOf") ? `${value.array}.dtype` : undefined;
  }
  if (expr.kind !== "attribute") return undefined;
  if (expr.name === "type") return elementTypeOf(context, expr.object);
  const isOwn = expr.name === "dtype" && expr.object.kind === "name" && !isStatic(context, expr.object);
  return isOwn ? `${expr.object.name}.dtype` : undefined;
}

/** The type that an expression in a kernel stands for, as in `dtype=np.float32`. */
export function readType(context: Context, expr: Expr): string {
  const element = elementTypeOf(context, expr);
  if (element !== undefined) return element;
  if (expr.kind === "name" && context.globals.owns(expr.name)) return expr.name;
  if (isStatic(context, expr)) {
    const value = hostValue(context, expr);
    const direct = typeOfValue(context, value, context.at(expr));
    const isSpelledOut =
      expr.kind === "name" ? isTypeName(expr.name) || /^(int|float|complex)$/.test(expr.name) : true;
    if (direct !== undefined && isSpelledOut) return direct;
    const [inner] = expr.kind === "call" && expr.args.length === 1 ? expr.args : [];
    if (inner && is(value, "unknown")) return readType(context, inner);
    const reference = context.globals.reference(context, expr, value);
    if (reference.kind === "Name") return reference.name;
    if (direct !== undefined) return direct;
  }
  return unsupported(
    expr,
    `\`${textOf(context, expr)}\` is not a type that is known at compile time. Write one such as float32, or x.dtype.`,
  );
}

/** A number, a type, an array, or a tuple of numbers, written out. */
export function valueExpression(context: Context, value: Value, at: Origin): ast.Expr | undefined {
  if (isNumber(value)) return literal(value, at);
  if (is(value, "array")) {
    if (value.shape.length > 0) return constantArray(context, value, at);
    if (value.dtype.kind === "struct") return undefined;
    const number = numberAt(value, 0);
    const shortest = typeof number === "number" ? Number(printReal(number, value.dtype)) : number;
    return cast(value.dtype.name, literal(Number.isNaN(shortest) ? number : shortest, at), at);
  }
  if (is(value, "list")) {
    const array = attempt(() => toArray(value));
    return array && constantArray(context, array, at);
  }
  if (is(value, "tuple")) {
    const items = value.items.map((part) => valueExpression(context, part, at));
    return items.every((part) => part !== undefined) ? { kind: "Tuple", items, at } : undefined;
  }
  const type = typeof value === "string" ? undefined : typeOfValue(context, value, at);
  return type === undefined ? undefined : { kind: "TypeName", type, at };
}

function constantArray(context: Context, array: NumpyArray, at: Origin): ast.Expr {
  const { dtype, shape, places } = array;
  const precision = dtype.kind === "number" ? partType(dtype) : undefined;
  const parts = (number: PythonNumber): string[] =>
    (is(number, "complex") ? [number.real, number.imag] : [number]).map((part) => printReal(part, precision));
  const values = places.flatMap((_, index) => {
    const element = elementAt(array, index);
    return isRecord(element) ? element.flatMap(parts) : parts(element);
  });
  return { kind: "ConstantArray", dtype: typeText(context.globals, dtype, at), shape, values, at };
}
