/** Python's operators, subscripts and attributes on host values. Each gives up on what it does not know. */
import { printType, sameType, sizeOf, volume } from "@warploom/ir";
import {
  buildArray,
  calculateArrays,
  fill,
  itemOf,
  numberAt,
  plainNumber,
  sequence,
  sliceIndices,
  transpose,
  viewOf,
  wrapIndex,
} from "./arrays.ts";
import { subscriptType, toType, typeNameOf } from "./dtypes.ts";
import { externalValue, isLibraryPath } from "./externals.ts";
import { calculate, calculateUnary, toComplex } from "./numbers.ts";
import { ownBinding } from "./scope.ts";
import { attempt, giveUp, is, isNumber, settled, tuple, type Value } from "./values.ts";

/** Whether nothing is known of a value, not even that it is not None. */
export function isOpaque(value: Value): boolean {
  const isMissing = is(value, "external") && (!isLibraryPath(value.path) || value.path.includes(".config."));
  return isMissing || is(settled(value), "unknown", "variable", "dtypeOf", "method");
}

export function truthOf(value: Value): boolean {
  if (isOpaque(value)) giveUp();
  if (is(value, "tuple", "list", "dict")) return itemsOf(value).length > 0;
  return isNumber(value) || is(value, "array")
    ? calculate("!=", plainNumber(value), 0n) === true
    : Boolean(value);
}

export function itemsOf(value: Value): Value[] {
  if (isOpaque(value)) giveUp();
  if (typeof value === "string") return [...value];
  if (is(value, "array")) return sequence(value.shape[0] ?? giveUp()).map((i) => itemOf(value, BigInt(i)));
  return is(value, "dict")
    ? value.entries.map(([key]) => key)
    : is(value, "tuple", "list")
      ? [...value.items]
      : giveUp();
}

export function equal(a: Value, b: Value): boolean {
  if (isOpaque(a) || isOpaque(b)) giveUp();
  if (a === b || a === null || b === null) return a === b;
  if (is(a, "tuple", "list") && is(b, "tuple", "list")) {
    return a.items.length === b.items.length && a.items.every((item, i) => equal(item, b.items[i] ?? null));
  }
  if (is(a, "type", "external") || is(b, "type", "external")) {
    const [first, second] = [a, b].map((value) => attempt(() => toType(value)));
    return first && second
      ? sameType(first, second)
      : is(a, "external") && is(b, "external") && a.path === b.path;
  }
  if (typeof a === "string" || typeof b === "string") return false;
  return calculate("==", plainNumber(a), plainNumber(b)) === true;
}

export function binary(operator: string, a: Value, b: Value): Value {
  if (isOpaque(a) || isOpaque(b)) giveUp();
  if (operator === "in" || operator === "not in") {
    const found =
      typeof a === "string" && typeof b === "string"
        ? b.includes(a)
        : itemsOf(b).some((item) => equal(a, item));
    return found === (operator === "in");
  }
  if (operator === "is" || operator === "is not") return equal(a, b) === (operator === "is");
  if (isNumber(a) && isNumber(b)) return calculate(operator, a, b);
  if (is(a, "array") || is(b, "array")) return calculateArrays(operator, a, b);
  if (operator === "==" || operator === "!=") return equal(a, b) === (operator === "==");
  if (operator === "+" && typeof a === "string" && typeof b === "string") return joinText([a, b]);
  if (operator === "+" && is(a, "tuple", "list") && is(b, "tuple", "list"))
    return repeat(a.kind, [...a.items, ...b.items], 1);
  if (operator === "*" && is(a, "tuple", "list") && typeof b === "bigint")
    return repeat(a.kind, a.items, Number(b));
  return operator === "*" && typeof a === "bigint" && is(b, "tuple", "list")
    ? binary(operator, b, a)
    : giveUp();
}

function repeat(kind: "tuple" | "list", items: readonly Value[], times: number): Value {
  return { kind, items: sequence(items.length * times).map((i) => items[i % items.length] ?? null) };
}

const maxText = 10_000;

/** As an f-string joins its parts, for signatures that are put together from type names. */
export function joinText(parts: readonly Value[]): string {
  const text = parts
    .map((part) => (typeof part === "string" || typeof part === "bigint" ? part : printType(toType(part))))
    .join("");
  return text.length > maxText ? giveUp() : text;
}

export function unary(operator: string, value: Value): Value {
  if (operator === "not") return !truthOf(value);
  if (!is(value, "array")) return calculateUnary(operator, plainNumber(value));
  return buildArray(value.dtype, value.shape, (i) => {
    const element = numberAt(value, i);
    return typeof element === "boolean" ? !element : calculateUnary(operator, element);
  });
}

export function subscript(object: Value, index: Value): Value {
  if (isOpaque(object)) giveUp();
  if (is(object, "array")) return itemOf(object, index);
  if (is(object, "dict")) return (object.entries.findLast(([key]) => equal(key, index)) ?? giveUp())[1];
  if (!is(object, "tuple", "list")) return { kind: "type", type: subscriptType(object, index) };
  const { kind, items } = object;
  if (!is(index, "slice")) return items[wrapIndex(index, items.length)] ?? null;
  return { kind, items: sliceIndices(index, items.length).map((i) => items[i] ?? null) };
}

export function store(object: Value, index: Value, value: Value): void {
  if (is(object, "array")) fill(viewOf(object, index), value);
  else if (is(object, "list")) object.items[wrapIndex(index, object.items.length)] = value;
  else if (is(object, "dict")) object.entries.push([isOpaque(index) ? giveUp() : index, value]);
}

export function attribute(object: Value, name: string): Value {
  if (is(object, "namespace")) return (ownBinding(object.scope, name) ?? giveUp()).value;
  if (is(object, "type") || (is(object, "external") && typeNameOf(object) !== undefined)) {
    const type = toType(object);
    if (name === "itemsize" && (type.kind === "number" || type.kind === "struct"))
      return BigInt(sizeOf(type));
    return name === "type"
      ? object
      : name === "dtype" && type.kind === "array"
        ? { kind: "type", type: type.element }
        : giveUp();
  }
  if (is(object, "external")) return externalValue(`${object.path}.${name}`);
  if (is(object, "function") && name === "py_func") return { ...object, jit: undefined };
  if (is(object, "complex") && (name === "real" || name === "imag")) return toComplex(object)[name];
  // The members of an Enum are kept as their values.
  if (isNumber(object) && name === "value") return object;
  if (is(object, "array")) {
    if (name === "shape") return tuple(object.shape.map(BigInt));
    if (name === "size") return BigInt(volume(object.shape));
    if (name === "ndim") return BigInt(object.shape.length);
    if (name === "dtype") return { kind: "type", type: object.dtype };
    if (name === "T") return transpose(object);
  }
  return is(object, "array", "list", "dict") || typeof object === "string"
    ? { kind: "method", object, name }
    : giveUp();
}
