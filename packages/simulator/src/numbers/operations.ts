/** The meaning of each operator, math function and conversion, on plain values. */
import erf from "@stdlib/math-base-special-erf";
import erfc from "@stdlib/math-base-special-erfc";
import gamma from "@stdlib/math-base-special-gamma";
import gammaln from "@stdlib/math-base-special-gammaln";
import {
  familyOf,
  isInteger,
  partType,
  required,
  sizeOf,
  type AtomicName,
  type NumberType,
  type OperatorName,
  type PrimitiveMathName,
} from "@warploom/ir";
import * as complex from "./complex.ts";
import type { Complex } from "./complex.ts";
import * as float from "./float.ts";
import * as integer from "./integer.ts";
import { IntegerRange, type Int } from "./integer.ts";

export type Num = Int | Complex;
/** Takes as many operands as its operation has. */
export type Apply<T = Num, Result = Num> = (a: T, b: T, c: T) => Result;

const bitsOf = (type: NumberType): number => 8 * sizeOf(partType(type));

export function rangeOf(type: NumberType): IntegerRange {
  return new IntegerRange(bitsOf(type), familyOf(type) === "int");
}

function rounding(type: NumberType): float.Round {
  return bitsOf(type) === 32 ? Math.fround : (value) => value;
}

function repeatedSquaring<T>(base: T, exponent: Int, one: T, times: (a: T, b: T) => T): T {
  let result: T | undefined;
  let square = base;
  const digits = exponent.toString(2).replace("-", "");
  for (let place = digits.length - 1; place >= 0; place--) {
    if (digits[place] === "1") result = result === undefined ? square : times(result, square);
    if (place > 0) square = times(square, square);
  }
  return result ?? one;
}

/** The results before wrapping, so that overflow can be seen. */
export const exactOperators: Partial<Record<OperatorName, (a: Int, b: Int) => Int>> = {
  add: integer.add,
  sub: integer.subtract,
  mul: integer.multiply,
  neg: (a) => integer.subtract(0, a),
};

export function integerOperator(op: OperatorName, type: NumberType): (a: Int, b: Int) => Int {
  const range = rangeOf(type);
  const exact = exactOperators[op];
  if (exact) return (a, b) => range.wrap(exact(a, b));
  const table: Partial<Record<OperatorName, (a: Int, b: Int) => Int>> = {
    floordiv: (a, b) => (b === 0 || (b === -1 && a === range.min) ? 0 : integer.floorDivide(a, b)),
    mod: (a, b) => (b === 0 ? 0 : integer.floorModulo(a, b)),
    pow: (a, b) => range.power(a, b).value,
    lshift: (a, b) => range.shiftLeft(a, b),
    rshift: (a, b) => range.shiftRight(a, b),
    bitand: integer.and,
    bitor: integer.or,
    bitxor: integer.xor,
    invert: (a) => (type.name === "bool" ? Number(a === 0) : range.wrap(integer.subtract(-1, a))),
    not: (a) => Number(a === 0),
  };
  return required(table[op], `${op} on integers`);
}

export function floatOperator(op: OperatorName, type: NumberType, right: NumberType): Apply<number, number> {
  const round = rounding(type);
  if (op === "pow" && isInteger(right)) {
    return (base, exponent) => {
      const result =
        exponent === 2 ? round(base * base) : repeatedSquaring(base, exponent, 1, (a, b) => round(a * b));
      return exponent < 0 ? round(1 / result) : result;
    };
  }
  const table: Partial<Record<OperatorName, Apply<number, number>>> = {
    add: (a, b) => round(a + b),
    sub: (a, b) => round(a - b),
    mul: (a, b) => round(a * b),
    div: (a, b) => round(a / b),
    floordiv: (a, b) => round(float.floorDivide(a, b, round)),
    mod: (a, b) => round(float.floorModulo(a, b)),
    pow: (a, b) => round(float.power(a, b)),
    neg: (a) => -a,
  };
  return required(table[op], `${op} on floats`);
}

export function complexOperator(op: OperatorName, type: NumberType, right: NumberType): Apply<Complex> {
  const round = rounding(type);
  const rounded = ([real, imag]: Complex): Complex => [round(real), round(imag)];
  if (op === "pow" && isInteger(right)) {
    return (base, exponent: Num) => {
      const result = repeatedSquaring<Complex>(base, exponent as Int, [1, 0], (a, b) =>
        complex.multiply(a, b, round),
      );
      return (exponent as Int) < 0 ? complex.divide([1, 0], result, round) : result;
    };
  }
  const table: Partial<Record<OperatorName, Apply<Complex>>> = {
    add: (a, b) => rounded([a[0] + b[0], a[1] + b[1]]),
    sub: (a, b) => rounded([a[0] - b[0], a[1] - b[1]]),
    mul: (a, b) => complex.multiply(a, b, round),
    div: (a, b) => complex.divide(a, b, round),
    pow: (a, b) => rounded(complex.power(a, b)),
    neg: (a) => [-a[0], -a[1]],
    eq: (a, b) => Number(a[0] === b[0] && a[1] === b[1]),
    ne: (a, b) => Number(a[0] !== b[0] || a[1] !== b[1]),
  };
  return required(table[op], `${op} on complex numbers`);
}

const isInfinite = (x: number): boolean => Math.abs(x) === Infinity;

export function floatFunction(name: PrimitiveMathName, type: NumberType): Apply<number> {
  const [round, bits] = [rounding(type), bitsOf(type)];
  if (name === "frexp") return float.frexp;
  const { sqrt, cbrt, exp, expm1, log, log2, log10, log1p, sin, cos, tan, asin, acos, atan, atan2 } = Math;
  const { sinh, cosh, tanh, asinh, acosh, atanh, floor, ceil, trunc, abs } = Math;
  // prettier-ignore
  const table: Partial<Record<PrimitiveMathName, Apply<number, number>>> = {
    sqrt, cbrt, exp, expm1, log, log2, log10, log1p, sin, cos, tan, asin, acos, atan, atan2,
    sinh, cosh, tanh, asinh, acosh, atanh, floor, ceil, trunc, abs, erf, erfc, gamma,
    lgamma: (x) => (isInfinite(x) ? Infinity : gammaln(x)),
    exp2: (x) => (Number.isInteger(x) ? float.ldexp(1, x, 64) : 2 ** x),
    rint: float.roundHalfEven,
    hypot: (x, y) => Math.hypot(x, y),
    copysign: float.copySign,
    fmod: (x, y) => x % y,
    remainder: float.remainder,
    nextafter: (x, y) => float.nextAfter(x, y, bits),
    fma: (a, b, c) => float.fusedMultiplyAdd(a, b, c, bits),
    ldexp: (x, exponent) => float.ldexp(x, exponent, bits),
    min: float.minIgnoringNaN,
    max: float.maxIgnoringNaN,
    isnan: (x) => Number(Number.isNaN(x)),
    isinf: (x) => Number(isInfinite(x)),
    isfinite: (x) => Number(Number.isFinite(x)),
  };
  const apply = required(table[name], `${name} on floats`);
  return (a, b, c) => round(apply(a, b, c));
}

export function complexFunction(name: PrimitiveMathName, type: NumberType): Apply<Complex> {
  const round = rounding(type);
  if (name === "abs") return ([x, y]) => round(Math.hypot(x, y));
  if (name === "isnan") return (z) => Number(z.some(Number.isNaN));
  if (name === "isinf") return (z) => Number(z.some(isInfinite));
  if (name === "isfinite") return (z) => Number(z.every(Number.isFinite));
  const apply = required(complex.complexFunctions[name], `${name} on complex numbers`);
  return (z) => {
    const [real, imag] = apply(z);
    return [round(real), round(imag)];
  };
}

export function integerFunction(name: PrimitiveMathName, type: NumberType): (a: Int, b: Int) => Int {
  const range = rangeOf(type);
  const table: Partial<Record<PrimitiveMathName, (a: Int, b: Int) => Int>> = {
    abs: (a) => (a < 0 ? range.wrap(integer.subtract(0, a)) : a),
    min: (a, b) => (b < a ? b : a),
    max: (a, b) => (b > a ? b : a),
    popc: (a) => range.digits(a).replaceAll("0", "").length,
    clz: (a) => `${range.digits(a)}1`.indexOf("1"),
    ffs: (a) => (a === 0 ? 0 : range.bits - range.digits(a).lastIndexOf("1")),
    brev: (a) => range.wrap(integer.fromBigInt(BigInt(`0b${range.digits(a).split("").reverse().join("")}`))),
  };
  return required(table[name], `${name} on integers`);
}

/** Undefined where the value stays as it is. */
export function conversion(from: NumberType, to: NumberType): ((value: Num) => Num) | undefined {
  const [source, target] = [familyOf(from), familyOf(to)];
  if (from.name === to.name || (source === "bool" && target !== "complex")) return undefined;
  if (source === "complex") {
    const round = rounding(to);
    if (target === "bool") return (z) => Number((z as Complex).some((part) => part !== 0));
    return (z) => [round((z as Complex)[0]), round((z as Complex)[1])];
  }
  if (target === "bool") return (value) => Number(value !== 0);
  if (target === "complex") {
    const real = conversion(from, partType(to));
    return (value) => [(real ? real(value) : value) as number, 0];
  }
  const bits = bitsOf(to);
  if (target === "float") {
    if (source !== "float") return (value) => float.integerToFloat(value as Int, bits);
    return bits === 32 ? (value) => Math.fround(value as number) : undefined;
  }
  const range = rangeOf(to);
  if (source === "float") return (value) => range.fromFloat(value as number);
  const { min, max } = rangeOf(from);
  return range.holds(min) && range.holds(max) ? undefined : (value) => range.wrap(value as Int);
}

/** The element's new value. */
export function atomicUpdate(op: AtomicName, type: NumberType): (old: Int, value: Int, expected: Int) => Int {
  const isNaN = (value: Int): boolean => Number.isNaN(value);
  switch (op) {
    case "add":
    case "sub":
      return isInteger(type) ? integerOperator(op, type) : (floatOperator(op, type, type) as Apply<Int, Int>);
    case "and":
    case "or":
    case "xor":
      return integerOperator(`bit${op}`, type);
    case "min":
      return (old, value) => (value < old ? value : old);
    case "max":
      return (old, value) => (value > old ? value : old);
    case "nanmin":
      return (old, value) => (value < old || isNaN(old) ? value : old);
    case "nanmax":
      return (old, value) => (value > old || isNaN(old) ? value : old);
    case "exch":
      return (_, value) => value;
    case "inc":
      return (old, value) => (old >= value ? 0 : integer.add(old, 1));
    case "dec":
      return (old, value) => (old === 0 || old > value ? value : integer.subtract(old, 1));
    case "cas":
      return (old, value, expected) => (old === expected ? value : old);
  }
}
