/** What the emitter knows of a value across the lanes of a group. All of it holds for the active lanes only. */
import { required, type RealValue, type ScalarName } from "@warploom/ir";
import { between, contains, wholeRange, type Interval } from "../../core/ranges/interval.ts";
import { bitsOf, isFloat } from "../../core/scalars.ts";
import { binary, choose, emitConvert, type Comparison } from "../../llvm/arithmetic.ts";
import type { FunctionBuilder } from "../../llvm/builder.ts";
import { literal, scalarOperand, vectorLiteral, type Operand } from "../../llvm/values.ts";

/** Lane k holds `base + k * step`, wrapped into the type. Only integers have a step other than 0. */
export interface Ramp {
  readonly base: Operand;
  readonly step: number;
  /** A scalar test. If it is not the constant true, the ramp is a guess that holds when the test does. */
  readonly when: Operand;
  /** How many low bits of the base are known to be 0. */
  readonly zeros: number;
}

export interface Relation {
  readonly op: Comparison;
  readonly a: Value;
  readonly b: Value;
}

/** Uniform or affine if it has no vector, and otherwise varying. */
export interface Value {
  readonly type: ScalarName;
  readonly range: Interval;
  readonly ramp?: Ramp;
  /** It has 32-bit elements in place of 64-bit ones if the range allows. */
  readonly vector?: Operand;
  /** For a bool, what follows from its being true and from its being false. */
  readonly ifTrue?: readonly Relation[];
  readonly ifFalse?: readonly Relation[];
}

/** The function being written, and how many lanes its vectors have. */
export interface Group {
  readonly fn: FunctionBuilder;
  readonly lanes: number;
  /** The mask of the active lanes is missing if all are. */
  readonly state: { readonly mask: Operand | undefined };
}

export const always = literal(true, "bool");

export function affine(base: Operand, step: number, range = wholeRange(base.type), zeros = 0): Value {
  return { type: base.type, range, ramp: { base, step, when: always, zeros } };
}

export function uniform(base: Operand, range?: Interval): Value {
  return affine(base, 0, range);
}

/** With one lane, every value is uniform. */
export function fromOperand(operand: Operand, range = wholeRange(operand.type), type = operand.type): Value {
  return operand.lanes === 1 ? uniform(operand, range) : { type, range, vector: operand };
}

export function constantValue(value: RealValue, type: ScalarName): Value {
  if (isFloat(type)) return uniform(literal(value, type));
  const exact = BigInt(value);
  const zeros = exact === 0n ? 64 : (exact & -exact).toString(2).length - 1;
  return affine(literal(exact, type), 0, between(exact, exact), zeros);
}

/** The integer or bool that all lanes are known to hold. */
export function knownValue({ type, range }: Value): bigint | undefined {
  return !isFloat(type) && range.min === range.max ? range.min : undefined;
}

export function isUniform({ ramp, vector }: Value): boolean {
  return !vector && ramp?.step === 0;
}

/** The first lane of a value that is uniform or affine. */
export function baseOf({ ramp }: Value): Operand {
  return required(ramp, "a ramp").base;
}

/** Equal for two values only if they are the same in every lane. */
export function keyOf(value: Value): string {
  return `${value.type} ${value.vector?.text ?? `${baseOf(value).text} ${value.ramp?.step}`}`;
}

function fitsInt32(range: Interval): boolean {
  return contains(wholeRange("int32"), range);
}

/** The element type that is enough for a vector of these values. */
export function narrowest(type: ScalarName, ...ranges: readonly Interval[]): ScalarName {
  return !isFloat(type) && bitsOf(type) === 64 && ranges.every(fitsInt32) ? "int32" : type;
}

/** Whether a ramp stays within its type in all lanes, the inactive ones too. */
export function neverWraps(
  { lanes }: Group,
  { type, range }: Pick<Value, "type" | "range">,
  step: number,
): boolean {
  const reach = BigInt(Math.abs(step) * (lanes - 1));
  return contains(wholeRange(type), between(range.min - reach, range.max + reach));
}

/** All lanes of a value, wrapped into an integer type if one is given. */
export function vectorOf({ fn, lanes }: Group, value: Value, type = value.type): Operand {
  if (value.vector) return emitConvert(fn, value.vector, type);
  const { base, step } = required(value.ramp);
  const bases = fn.splat(emitConvert(fn, base, type), lanes);
  if (step === 0 || lanes === 1) return bases;
  const steps = Array.from({ length: lanes }, (_, lane) => lane * step);
  return binary(fn, "add", bases, vectorLiteral(steps, type));
}

/** `a and b`, which is false when `a` is, even if `b` is poison. */
export function both(fn: FunctionBuilder, a: Operand, b: Operand): Operand {
  return b.text === "true" || a.text === b.text ? a : choose(fn, a, b, fn.like(a, false));
}

export function negation(fn: FunctionBuilder, test: Operand): Operand {
  if (test.text === "true" || test.text === "false")
    return scalarOperand("bool", String(test.text === "false"));
  return binary(fn, "xor", test, 1);
}
