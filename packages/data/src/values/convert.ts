import {
  convertReal,
  familyOf,
  integerRange,
  isInteger,
  partType,
  printReal,
  printType,
  refuse,
  required,
  tupleType,
  types,
  type HostValue,
  type NumberType,
  type RealValue,
  type Rules,
  type Type,
} from "@warploom/ir";
import type { Literal } from "../literal.ts";

/** The types that numbers take when nothing says otherwise. */
export const defaultTypes = {
  gpu: { integer: types.int32, float: types.float32, complex: types.complex64 },
  numba: { integer: types.int64, float: types.float64, complex: types.complex128 },
} as const;

export function typeOfReal(value: RealValue, rules: Rules): NumberType {
  if (typeof value === "boolean") return types.bool;
  if (typeof value === "number") return defaultTypes[rules].float;
  return [defaultTypes[rules].integer, types.int64].find((type) => fits(value, type)) ?? types.uint64;
}

export function typeOfLiteral(literal: Literal, rules: Rules, typeNamed: (name: string) => Type): Type {
  switch (literal.kind) {
    case "real":
      return typeOfReal(literal.value, rules);
    case "complex":
      return defaultTypes[rules].complex;
    case "tuple":
    case "list":
      return tupleType(literal.items.map((item) => typeOfLiteral(item, rules, typeNamed)));
    case "call":
      return typeNamed(literal.name);
    default:
      return refuse("bad-value", "Expected a number, a tuple or a struct.");
  }
}

function fits(value: bigint, { name }: NumberType): boolean {
  const { min, max } = integerRange(name);
  return min <= value && value <= max;
}

/** Rounds a float, but refuses to drop a fraction or to wrap an integer. */
export function exactReal(value: RealValue, type: NumberType): RealValue {
  if (isInteger(type) || type.name === "bool") {
    if (typeof value === "number" && !Number.isInteger(value)) {
      refuse("type-mismatch", `${printReal(value)} is not a whole number, so it cannot be ${type.name}.`);
    }
    if (!fits(BigInt(value), type)) {
      const { min, max } = integerRange(type.name);
      refuse("type-mismatch", `${BigInt(value)} does not fit ${type.name}, which holds ${min} to ${max}.`);
    }
  }
  return convertReal(value, type);
}

export function valueOfLiteral(literal: Literal, type: Type): HostValue {
  if (type.kind === "number" && literal.kind === "real") {
    const real = exactReal(literal.value, partType(type));
    return familyOf(type) === "complex" ? [real, 0] : real;
  }
  if (type.kind === "number" && literal.kind === "complex" && familyOf(type) === "complex") {
    return [literal.real, literal.imag].map((part) => convertReal(part, partType(type)));
  }
  if (type.kind === "number" && literal.kind === "call" && literal.args.length === 1) {
    return valueOfLiteral(required(literal.args[0]), type);
  }
  const parts =
    type.kind === "struct" ? type.fields.map((field) => field.type) : type.kind === "tuple" ? type.items : [];
  const items = literal.kind === "call" ? literal.args : "items" in literal ? literal.items : undefined;
  if (parts.length === 0 || items?.length !== parts.length) {
    const count = parts.length > 0 ? `, which takes ${parts.length} values` : "";
    refuse("type-mismatch", `The value does not fit the type ${printType(type)}${count}.`);
  }
  return items.map((item, index) => valueOfLiteral(item, required(parts[index])));
}
