import { convertReal, integerRange, required, types, type RealValue, type ScalarName } from "@warploom/ir";
import type { Const, Convert, Expr, MathCall, Operation, Operator, Select } from "./ir.ts";
import { bitsOf, isFloat, isIntegral } from "./scalars.ts";
import { argumentAt } from "./walk.ts";

export function constant(value: RealValue, type: ScalarName): Const {
  const exact = typeof value === "number" && isIntegral(type) ? BigInt(value) : value;
  return { kind: "const", type, value: convertReal(exact, types[type]) };
}

/** Whether the expression is this integer or bool. */
export function isConstant(expr: Expr, value: number | boolean): boolean {
  return expr.kind === "const" && expr.value === (typeof value === "number" ? BigInt(value) : value);
}

function floorModulo(a: bigint, b: bigint): bigint {
  return b === 0n ? 0n : ((a % b) + b) % b;
}

type IntegerRule = (a: bigint, b: bigint, type: ScalarName) => bigint | boolean;

const shiftCount = (count: bigint, type: ScalarName): bigint =>
  count < 0n || count > bitsOf(type) ? BigInt(bitsOf(type)) : count;

const integerRules: Partial<Record<Operator, IntegerRule>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  floordiv: (a, b, type) =>
    b === 0n || (b === -1n && a === integerRange(type).min) ? 0n : (a - floorModulo(a, b)) / b,
  mod: floorModulo,
  lshift: (a, b, type) => a << shiftCount(b, type),
  rshift: (a, b, type) => a >> shiftCount(b, type),
  bitand: (a, b) => a & b,
  bitor: (a, b) => a | b,
  bitxor: (a, b) => a ^ b,
  neg: (a) => -a,
  invert: (a) => ~a,
  not: (a) => a === 0n,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
};

/** Rounding the float64 result of these once more gives the right float32. */
const floatRules: Partial<Record<Operator, (a: number, b: number) => number | boolean>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
};

export const oppositeComparison: Partial<Record<Operator, Operator>> = {
  lt: "ge",
  le: "gt",
  gt: "le",
  ge: "lt",
  eq: "ne",
  ne: "eq",
};

const rightIdentity: Partial<Record<Operator, number>> = {
  add: 0,
  sub: 0,
  mul: 1,
  floordiv: 1,
  lshift: 0,
  rshift: 0,
  bitor: 0,
  bitxor: 0,
};

function foldOperation(expr: Operation): Expr {
  const { op, type } = expr;
  const a = argumentAt(expr, 0);
  const b = expr.args[1] ?? a;
  if (a.kind === "const" && b.kind === "const") {
    const value = isFloat(a.type)
      ? floatRules[op]?.(Number(a.value), Number(b.value))
      : integerRules[op]?.(BigInt(a.value), BigInt(b.value), a.type);
    return { ...constant(required(value, `a rule for ${op}`), type), at: expr.at };
  }
  if (op === "not" && a.kind === "operation") {
    if (a.op === "not") return argumentAt(a, 0);
    const opposite = oppositeComparison[a.op];
    if (opposite && !isFloat(argumentAt(a, 0).type)) return { ...a, op: opposite };
  }
  if (!isIntegral(type)) return expr;
  const identity = rightIdentity[op];
  if (identity !== undefined && isConstant(b, identity)) return a;
  if ((op === "add" && isConstant(a, 0)) || (op === "mul" && isConstant(a, 1))) return b;
  const zeroTimesLeaf = (zero: Expr, other: Expr): boolean =>
    isConstant(zero, 0) && other.kind === "variable";
  return op === "mul" && (zeroTimesLeaf(a, b) || zeroTimesLeaf(b, a)) ? constant(0, type) : expr;
}

/** Whether every value of one type is also a value of the other. */
export function holds(wide: ScalarName, narrow: ScalarName): boolean {
  if (isFloat(wide) || isFloat(narrow)) return wide === narrow || (wide === "float64" && bitsOf(narrow) < 64);
  const [outer, inner] = [integerRange(wide), integerRange(narrow)];
  return outer.min <= inner.min && outer.max >= inner.max;
}

function foldConvert(expr: Convert): Expr {
  const { value, type } = expr;
  if (value.type === type) return value;
  if (value.kind === "const") {
    const converted = convertReal(value.value, types[type]);
    const keepsName = isFloat(value.type) ? isFloat(type) : converted === value.value;
    return { kind: "const", type, value: converted, name: keepsName ? value.name : undefined, at: value.at };
  }
  if (value.kind !== "convert" || !holds(value.type, value.value.type)) return expr;
  // An integer that passes through a float saturates, where the direct conversion would wrap.
  const saturates = isFloat(value.type) && !isFloat(value.value.type) && isIntegral(type);
  return saturates ? expr : foldConvert({ ...expr, value: value.value });
}

function foldSelect(expr: Select): Expr {
  const { test, then, otherwise } = expr;
  if (test.kind === "const") return test.value ? then : otherwise;
  return isConstant(then, true) && isConstant(otherwise, false) ? test : expr;
}

function foldMath(expr: MathCall): Expr {
  const [a, b] = expr.args;
  if (a?.kind === "const" && expr.name === "sqrt")
    return { ...constant(Math.sqrt(Number(a.value)), expr.type), at: expr.at };
  if (a?.kind !== "const" || b?.kind !== "const" || !isIntegral(expr.type)) return expr;
  return a.value < b.value === (expr.name === "min") ? a : b;
}

/** Simplifies one node whose operands are already simple. */
export function fold(expr: Expr): Expr {
  switch (expr.kind) {
    case "operation":
      return foldOperation(expr);
    case "convert":
      return foldConvert(expr);
    case "select":
      return foldSelect(expr);
    case "math":
      return foldMath(expr);
    default:
      return expr;
  }
}
