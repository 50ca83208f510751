/** Literals, which wait for their type. A complex one holds its two parts as `real,imag`. */
import type * as ast from "../ast.ts";
import {
  constValue,
  convertReal,
  makeConst,
  parseFloatText,
  parseIntegerText,
  printReal,
  type RealValue,
} from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import type { OperatorName } from "../operations.ts";
import { complexOf, defaultFloat, defaultInteger, isComplex, isInexact } from "../rules.ts";
import type * as typed from "../typed.ts";
import { familyOf, integerRange, isInteger, partType, types, type NumberType } from "../types.ts";
import { foldOperator } from "./fold.ts";
import type { Operand } from "./session.ts";

export type Literal = typed.DeferredCoercion;

export function isLiteral(operand: Operand): operand is Literal {
  return operand.kind === "DeferredCoercion";
}

function fits(value: bigint, type: NumberType): boolean {
  const { min, max } = integerRange(type.name);
  return value >= min && value <= max;
}

export function literal(rules: ast.Rules, value: RealValue, at: Origin): Operand {
  if (typeof value === "boolean") return makeConst(value, types.bool, at);
  const type =
    typeof value === "number"
      ? defaultFloat(rules)
      : [defaultInteger(rules), types.int64, types.uint64].find((candidate) => fits(value, candidate));
  if (!type) refuse("type-mismatch", "This integer does not fit in 64 bits. Write it as a float.", at);
  return { kind: "DeferredCoercion", type, value: printReal(value), at };
}

function complexLiteral(rules: ast.Rules, real: number, imag: number, at: Origin): Literal {
  const value = `${printReal(real)},${printReal(imag)}`;
  return { kind: "DeferredCoercion", type: complexOf(defaultFloat(rules)), value, at };
}

export function readLiteral(rules: ast.Rules, { literal: kind, value }: ast.Const, at: Origin): Operand {
  if (kind === "imaginary") return complexLiteral(rules, 0, parseFloatText(value), at);
  if (kind === "bool") return literal(rules, value === "True", at);
  return literal(rules, kind === "int" ? parseIntegerText(value) : parseFloatText(value), at);
}

/** Exact, whatever type the literal would take. A complex one has two parts. */
export function literalParts({ type, value }: Literal): [bigint | number, number?] {
  if (isInteger(type)) return [parseIntegerText(value)];
  const [real = 0, imag] = value.split(",").map(parseFloatText);
  return [real, imag];
}

export function literalAs(source: Literal, type: NumberType): typed.Const | typed.Complex {
  const { at, name } = source;
  const [real, imag] = literalParts(source);
  if (isComplex(type)) {
    const part = partType(type);
    return {
      kind: "Complex",
      type,
      real: makeConst(real, part, {}),
      imag: makeConst(imag ?? 0, part, {}),
      at,
    };
  }
  const constant = makeConst(type.name === "bool" ? Number(real) !== 0 || Boolean(imag) : real, type, at);
  // The name stays only while the value is the constant's own, up to rounding.
  const kept = isInexact(type) || convertReal(real, type) === real;
  return name !== undefined && kept ? { ...constant, name } : constant;
}

/** Under the gpu rules, the type that a literal takes beside a value of type `other`. */
export function literalTypeBeside(source: Literal, other: NumberType): NumberType {
  if (isComplex(source.type)) return isInexact(other) ? complexOf(other) : source.type;
  if (isInexact(other)) return partType(other);
  const [value] = literalParts(source);
  return typeof value === "bigint" && isInteger(other) && fits(value, other) ? other : source.type;
}

/** An operator on literals alone gives a literal, so `1 / 3` is as precise as the value that it meets. */
export function foldLiterals(
  rules: ast.Rules,
  op: OperatorName,
  operands: readonly Literal[],
  at: Origin,
): Operand | undefined {
  const [[a, aImag] = [0], [b, bImag] = [undefined, undefined]] = operands.map(literalParts);
  const real = foldOperator(op, a, b);
  if (
    real === undefined ||
    (typeof real === "bigint" && !fits(real, types.int64) && !fits(real, types.uint64))
  ) {
    return undefined;
  }
  if (aImag === undefined && bImag === undefined) return literal(rules, real, at);
  const linear = op === "add" || op === "sub" || op === "neg";
  const imag = linear ? foldOperator(op, aImag ?? 0, bImag ?? 0) : undefined;
  return imag === undefined ? undefined : complexLiteral(rules, Number(real), Number(imag), at);
}

export function integerOf(constant: typed.Expr | undefined): number | undefined {
  const isWhole = constant?.kind === "Const" && familyOf(constant.type) !== "float";
  return isWhole ? Number(constValue(constant)) : undefined;
}
