import {
  partType,
  required,
  type ElementType,
  type HostValue,
  type RealValue,
  type Type,
  familyOf,
  isInteger,
} from "@warploom/ir";
import { fromBigInt, type Int } from "../numbers/integer.ts";
import { Memory, View } from "./memory.ts";

/**
 * A value at run time. A bool is 0 or 1, and a function value its place among the program's `functionValues`. Complex
 * numbers, tuples, structs and closures are lists of their parts, which are never changed in place.
 */
export type Value = Int | View | readonly Value[];

export function partsOf(type: Type): readonly Type[] | undefined {
  switch (type.kind) {
    case "number":
      return familyOf(type) === "complex" ? [partType(type), partType(type)] : undefined;
    case "tuple":
      return type.items;
    case "struct":
      return type.fields.map((field) => field.type);
    case "closure":
      return type.captures;
    default:
      return undefined;
  }
}

function emptyView(element: ElementType, ndim: number): View {
  const zeros = new Array<number>(ndim).fill(0);
  const memory = new Memory("local", new ArrayBuffer(0), []);
  return new View(memory, "an unassigned array", element, 0, zeros, zeros);
}

export function zeroOf(type: Type): Value {
  return type.kind === "array" ? emptyView(type.element, type.ndim) : (partsOf(type)?.map(zeroOf) ?? 0);
}

export function fromReal(value: RealValue): Int {
  return typeof value === "bigint" ? fromBigInt(value) : Number(value);
}

export function toReal(value: Int, type: Type): RealValue {
  return familyOf(type) === "bool" ? value !== 0 : isInteger(type) ? BigInt(value) : value;
}

export function fromHost(value: HostValue): Value {
  return typeof value === "object" ? value.map(fromHost) : fromReal(value);
}

/** An array gives its shape. */
export function toHost(value: Value, type: Type): HostValue {
  if (value instanceof View) return value.shape.map(BigInt);
  if (typeof value !== "object") return toReal(value, type);
  const parts = required(partsOf(type));
  return value.map((part, i) => toHost(part, required(parts[i])));
}
