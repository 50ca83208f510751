import type { Origin } from "./diagnostics.ts";
import type { Const } from "./typed.ts";
import { integerRange, numberTypes, type NumberType } from "./types.ts";

/** A real number on the host: bool is a boolean, every integer type a bigint, and a float a number. */
export type RealValue = boolean | bigint | number;

export function parseFloatText(text: string): number {
  return text === "inf" ? Infinity : text === "-inf" ? -Infinity : Number(text);
}

export function parseIntegerText(text: string): bigint {
  return text.startsWith("-") ? -BigInt(text.slice(1)) : BigInt(text);
}

/** As Python spells it, with the fewest digits that read back as the same value of the type. */
export function printReal(value: RealValue, type?: NumberType): string {
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "bigint") return String(value);
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "nan" : value > 0 ? "inf" : "-inf";
  if (Object.is(value, -0)) return "-0.0";
  const text = String(type?.name === "float32" ? shortestFloat32(value) : value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

function shortestFloat32(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === value) return candidate;
  }
  return Number(value.toPrecision(9));
}

export function constValue({
  value,
  type,
}: {
  readonly value: string;
  readonly type: NumberType;
}): RealValue {
  switch (numberTypes[type.name].family) {
    case "bool":
      return value === "True";
    case "int":
    case "uint":
      return parseIntegerText(value);
    default:
      return type.name === "float32" ? Math.fround(parseFloatText(value)) : parseFloatText(value);
  }
}

/** Converts to a real type as a Cast does. */
export function convertReal(value: RealValue, type: NumberType): RealValue {
  const { family, bytes } = numberTypes[type.name];
  if (family === "bool") return Number(value) !== 0;
  if (family === "float") return bytes === 8 ? Number(value) : toFloat32(value);
  if (typeof value !== "number")
    return (family === "int" ? BigInt.asIntN : BigInt.asUintN)(bytes * 8, BigInt(value));
  const { min, max } = integerRange(type.name);
  return Number.isNaN(value) ? 0n : value <= min ? min : value >= max ? max : BigInt(Math.trunc(value));
}

function toFloat32(value: RealValue): number {
  if (typeof value !== "bigint" || (value < 2n ** 53n && value > -(2n ** 53n)))
    return Math.fround(Number(value));
  // Going through float64 would round twice, so fold the low bits into one sticky bit first.
  const magnitude = value < 0n ? -value : value;
  const sticky = magnitude & 0xfffn ? (magnitude & ~0xfffn) | 0x1000n : magnitude;
  return Math.fround(Number(value < 0n ? -sticky : sticky));
}

export function makeConst(value: RealValue, type: NumberType, at: Origin): Const {
  return { kind: "Const", type, value: printReal(convertReal(value, type), type), at };
}
