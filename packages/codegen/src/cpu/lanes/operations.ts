/** The core's arithmetic on lane groups. It stays scalar for as long as it can, and then as narrow as it can. */
import type { ScalarName } from "@warploom/ir";
import type { Operator } from "../../core/ir.ts";
import {
  contains,
  exactRange,
  hull,
  isShiftCount,
  wholeRange,
  type Interval,
} from "../../core/ranges/interval.ts";
import { bitsOf, isFloat, isIntegral } from "../../core/scalars.ts";
import {
  choose,
  compare,
  emitConvert,
  emitOperation,
  isComparison,
  type Comparison,
} from "../../llvm/arithmetic.ts";
import type { Operand } from "../../llvm/values.ts";
import { divide } from "./division.ts";
import { opposite } from "./facts.ts";
import { arithmeticRamp, comparisonRamp, hasRamp, isMonotonic, selectionRamp, type Ramped } from "./ramps.ts";
import {
  baseOf,
  both,
  constantValue,
  isUniform,
  knownValue,
  narrowest,
  uniform,
  vectorOf,
  type Group,
  type Ramp,
  type Value,
} from "./value.ts";

/** The low bits of their results follow from the low bits of their operands. */
const modular = new Set<Operator>(["add", "sub", "mul", "neg", "invert", "bitand", "bitor", "bitxor"]);

/** Writes the vector only if the ramp does not make it needless. */
export function makeValue(
  type: ScalarName,
  range: Interval,
  ramp: Ramp | undefined,
  vector: () => Operand,
): Value {
  if (!isFloat(type) && range.min === range.max) return constantValue(range.min, type);
  if (ramp?.when.text === "true") return { type, range, ramp };
  return { type, range, vector: vector(), ramp: isFloat(type) ? undefined : ramp };
}

function outcomeOf(op: Comparison, a: Interval, b: Interval): boolean | undefined {
  const [less, greater] = [a.max < b.min, a.min > b.max];
  const [atMost, atLeast] = [a.max <= b.min, a.min >= b.max];
  const [equal, apart] = [atMost && atLeast, less || greater];
  const [holds, fails] = {
    lt: [less, atLeast],
    le: [atMost, greater],
    gt: [greater, atMost],
    ge: [atLeast, less],
    eq: [equal, apart],
    ne: [apart, equal],
  }[op];
  return holds ? true : fails ? false : undefined;
}

function comparison(group: Group, op: Comparison, a: Value, b: Value): Value {
  const outcome = isFloat(a.type) ? undefined : outcomeOf(op, a.range, b.range);
  if (outcome !== undefined) return constantValue(outcome, "bool");
  const ramp = hasRamp(a) && hasRamp(b) ? comparisonRamp(group, op, a, b) : undefined;
  const type = narrowest(a.type, a.range, b.range);
  const result = makeValue("bool", wholeRange("bool"), ramp, () =>
    compare(group.fn, op, vectorOf(group, a, type), vectorOf(group, b, type)),
  );
  return isIntegral(a.type)
    ? { ...result, ifTrue: [{ op, a, b }], ifFalse: [opposite({ op, a, b })] }
    : result;
}

function vectorArithmetic(group: Group, op: Operator, a: Value, b: Value, range: Interval): Operand {
  const count = op === "lshift" || op === "rshift";
  const narrows = !count || isShiftCount(b.range, "int32");
  const needed = modular.has(op) || op === "lshift" ? [range] : [range, a.range, b.range];
  const type = narrows ? narrowest(a.type, ...needed) : a.type;
  const [x, y] = [vectorOf(group, a, type), vectorOf(group, b, type)];
  if (op !== "floordiv" && op !== "mod") {
    return emitOperation(group.fn, op, [x, y], count && isUniform(b) && isShiftCount(b.range, type));
  }
  return divide(group, op, a, b, [x, y]);
}

function uniformRamp({ fn }: Group, op: Operator, a: Ramped, b: Ramped): Ramp {
  const when = both(fn, a.ramp.when, b.ramp.when);
  const divides = (op === "floordiv" || op === "mod") && a.range.min >= 0n && b.range.min > 0n;
  const shifts = (op === "lshift" || op === "rshift") && isShiftCount(b.range, a.type);
  const plain = when.text === "true" && (divides || shifts);
  return { base: emitOperation(fn, op, [a.ramp.base, b.ramp.base], plain), step: 0, when, zeros: 0 };
}

function logic(op: Operator, a: Value, b: Value): Pick<Value, "ifTrue" | "ifFalse"> {
  if (op === "not") return { ifTrue: a.ifFalse, ifFalse: a.ifTrue };
  const side = op === "bitand" ? "ifTrue" : "ifFalse";
  return op === "bitxor" ? {} : { [side]: [...(a[side] ?? []), ...(b[side] ?? [])] };
}

export function operate(group: Group, op: Operator, a: Value, b = a): Value {
  if (isComparison(op)) return comparison(group, op, a, b);
  const { type } = a;
  if (op === "not" && knownValue(a) !== undefined) return constantValue(knownValue(a) === 0n, type);
  const unwrapped = isIntegral(type) ? exactRange(op, a.range, b.range, type) : undefined;
  const exact = unwrapped && contains(wholeRange(type), unwrapped) ? unwrapped : undefined;
  const range = exact ?? wholeRange(type);
  let ramp: Ramp | undefined;
  if (hasRamp(a) && hasRamp(b)) {
    const steady = a.ramp.step === 0 && b.ramp.step === 0;
    const linear = isIntegral(type) && (!steady || op === "add" || op === "sub" || op === "mul");
    ramp = linear ? arithmeticRamp(group, op, a, b, exact) : uniformRamp(group, op, a, b);
  }
  const result = makeValue(type, range, ramp, () => vectorArithmetic(group, op, a, b, range));
  return type === "bool" ? { ...result, ...logic(op, a, b) } : result;
}

/** Both sides are already evaluated. */
export function selectValue(group: Group, test: Value, then: Value, otherwise: Value): Value {
  const decided = knownValue(test);
  if (decided !== undefined) return decided ? then : otherwise;
  if (then === otherwise) return then;
  const { type } = then;
  const range = hull(then.range, otherwise.range);
  const guessable = !isFloat(type) || isUniform(test);
  const ramp = guessable ? selectionRamp(group, test.ramp, then.ramp, otherwise.ramp) : undefined;
  const result = makeValue(type, range, ramp, () => {
    const side = (value: Value): Operand => vectorOf(group, value, narrowest(type, range));
    return choose(
      group.fn,
      isUniform(test) ? baseOf(test) : vectorOf(group, test),
      side(then),
      side(otherwise),
    );
  });
  if (type !== "bool") return result;
  if (knownValue(otherwise) === 0n) return { ...result, ...logic("bitand", test, then) };
  return knownValue(then) === 1n ? { ...result, ...logic("bitor", test, otherwise) } : result;
}

function convertedRamp(group: Group, value: Ramped, type: ScalarName): Ramp | undefined {
  const { ramp } = value;
  if (ramp.step !== 0 && !isIntegral(type)) return undefined;
  if (bitsOf(type) < 32 && ramp.step !== 0) return undefined;
  const when = bitsOf(type) > bitsOf(value.type) ? isMonotonic(group, value) : ramp.when;
  return {
    ...ramp,
    base: emitConvert(group.fn, ramp.base, type),
    when,
    zeros: isIntegral(value.type) ? ramp.zeros : 0,
  };
}

export function convertValue(group: Group, value: Value, type: ScalarName): Value {
  if (type === value.type) return value;
  if (type === "bool") return comparison(group, "ne", value, constantValue(0, value.type));
  const fits = !isFloat(type) && !isFloat(value.type) && contains(wholeRange(type), value.range);
  const range = fits ? value.range : wholeRange(type);
  const ramp = hasRamp(value) ? convertedRamp(group, value, type) : undefined;
  return makeValue(type, range, ramp, () => {
    const source = vectorOf(group, value, narrowest(value.type, value.range));
    return emitConvert(group.fn, source, narrowest(type, range));
  });
}

/** Applies scalar code to uniform values, and the same code on vectors to others. */
export function mapLanes(group: Group, args: readonly Value[], apply: (args: Operand[]) => Operand): Value {
  if (args.every(isUniform)) return uniform(apply(args.map(baseOf)));
  const vector = apply(args.map((arg) => vectorOf(group, arg)));
  return { type: vector.type, range: wholeRange(vector.type), vector };
}
