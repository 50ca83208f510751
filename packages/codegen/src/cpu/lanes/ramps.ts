/** The ramp of a result, from those of its operands. The tests that make guesses are all scalar. */
import type { Operator } from "../../core/ir.ts";
import type { Interval } from "../../core/ranges/interval.ts";
import {
  asUnsigned,
  binary,
  choose,
  compare,
  emitOperation,
  type Comparison,
} from "../../llvm/arithmetic.ts";
import type { Operand } from "../../llvm/values.ts";
import {
  always,
  both,
  constantValue,
  knownValue,
  negation,
  neverWraps,
  type Group,
  type Ramp,
  type Value,
} from "./value.ts";

export type Ramped = Value & { readonly ramp: Ramp };

/** Keeps the distance between lanes far below the range of int32. */
const largestStep = 2 ** 20;

export function hasRamp(value: Value): value is Ramped {
  return value.ramp !== undefined;
}

function lastLane({ fn, lanes }: Group, { base, step }: Ramp): Operand {
  return step === 0 ? base : binary(fn, "add", base, step * (lanes - 1));
}

/** The test that a ramp holds and does not wrap around between its first lane and its last. */
export function isMonotonic(group: Group, value: Ramped): Operand {
  const { base, step, when } = value.ramp;
  const aligned = step > 0 && 2 ** value.ramp.zeros > step * (group.lanes - 1);
  if (aligned || neverWraps(group, value, step)) return when;
  return both(group.fn, when, compare(group.fn, step > 0 ? "le" : "ge", base, lastLane(group, value.ramp)));
}

export function comparisonRamp(group: Group, op: Comparison, a: Ramped, b: Ramped): Ramp {
  const { fn } = group;
  const ends = (test: Comparison): Operand => {
    const last = compare(fn, test, lastLane(group, a.ramp), lastLane(group, b.ramp));
    return compare(fn, "eq", compare(fn, test, a.ramp.base, b.ramp.base), last);
  };
  let when = both(fn, isMonotonic(group, a), isMonotonic(group, b));
  if (a.ramp.step !== b.ramp.step) {
    for (const test of op === "eq" || op === "ne" ? (["lt", "gt"] as const) : [op])
      when = both(fn, when, ends(test));
  }
  return { base: compare(fn, op, a.ramp.base, b.ramp.base), step: 0, when, zeros: 0 };
}

/** Lanes share a quotient unless a multiple of the divisor falls among them. */
function divisionRamp(group: Group, op: "floordiv" | "mod", a: Ramped, b: Value): Ramp | undefined {
  if (b.ramp?.step !== 0) return undefined;
  const { fn, lanes } = group;
  const { base, step } = a.ramp;
  const divisor = b.ramp.base;
  const known = knownValue(b);
  const zeros = Math.min(a.ramp.zeros, b.ramp.zeros);
  const reach = step * (lanes - 1);
  if (known !== undefined && known <= Math.abs(reach)) return undefined;
  const bits = known && (known & (known - 1n)) === 0n ? b.ramp.zeros : undefined;
  const divide = (part: "floordiv" | "mod"): Operand => {
    if (bits === undefined) return emitOperation(fn, part, [base, divisor]);
    return part === "mod"
      ? binary(fn, "and", base, binary(fn, "sub", divisor, 1))
      : emitOperation(fn, "rshift", [base, fn.like(base, bits)], true);
  };
  let when = both(fn, isMonotonic(group, a), b.ramp.when);
  if (known === undefined) when = both(fn, when, compare(fn, "gt", divisor, Math.abs(reach)));
  if (step < 0 || reach >= 2 ** zeros) {
    const within =
      step < 0
        ? compare(fn, "ge", divide("mod"), -reach)
        : compare(fn, "lt", asUnsigned(divide("mod")), asUnsigned(binary(fn, "sub", divisor, reach)));
    when = both(fn, when, within);
  }
  return op === "mod"
    ? { base: divide(op), step, when, zeros }
    : { base: divide(op), step: 0, when, zeros: 0 };
}

/** Where the lanes differ only in their low bits, a uniform operand that leaves those alone keeps the ramp. */
function bitwiseRamp(group: Group, op: Operator, a: Ramped, b: Ramped): Ramp | undefined {
  const { fn, lanes } = group;
  const known = knownValue(b);
  if (op === "bitand" && known && known > 0n && known < 2n ** 30n && (known & (known + 1n)) === 0n) {
    return divisionRamp(group, "mod", a, constantValue(known + 1n, a.type));
  }
  if (a.ramp.step !== 1 || b.ramp.step !== 0 || 2 ** a.ramp.zeros < lanes) return undefined;
  const clear = 2 ** b.ramp.zeros >= lanes;
  if (known !== undefined && !clear) return undefined;
  const leavesLanes = clear ? always : compare(fn, "eq", binary(fn, "and", b.ramp.base, lanes - 1), 0);
  return {
    base: emitOperation(fn, op, [a.ramp.base, b.ramp.base]),
    step: op === "bitand" ? 0 : 1,
    when: both(fn, both(fn, a.ramp.when, b.ramp.when), leavesLanes),
    zeros: Math.log2(lanes),
  };
}

/** For integers. `exact` is the range of the result if it cannot overflow. */
export function arithmeticRamp(
  group: Group,
  op: Operator,
  a: Ramped,
  b: Ramped,
  exact?: Interval,
): Ramp | undefined {
  const { fn } = group;
  const [x, y] = [a.ramp, b.ramp];
  const factor = knownValue(b);
  const linear = (step: number, zeros: number): Ramp | undefined => {
    if (Math.abs(step) > largestStep) return undefined;
    const when = both(fn, x.when, y.when);
    const plain =
      !!exact &&
      when.text === "true" &&
      neverWraps(group, { type: a.type, range: exact }, step) &&
      [a, b].every((value) => neverWraps(group, value, value.ramp.step));
    return { base: emitOperation(fn, op, [x.base, y.base], plain), step: step + 0, when, zeros };
  };
  const shift = factor !== undefined && factor >= 0n && factor < 30n ? Number(factor) : undefined;
  switch (op) {
    case "add":
    case "sub":
      return linear(op === "add" ? x.step + y.step : x.step - y.step, Math.min(x.zeros, y.zeros));
    case "neg":
      return linear(-x.step, x.zeros);
    case "mul":
      if (x.step === 0 && y.step === 0) return linear(0, x.zeros + y.zeros);
      if (x.step === 0) return arithmeticRamp(group, op, b, a, exact);
      return factor === undefined ? undefined : linear(x.step * Number(factor), x.zeros + y.zeros);
    case "lshift":
      return shift === undefined ? undefined : linear(x.step * 2 ** shift, x.zeros + shift);
    case "rshift":
      return shift === undefined
        ? undefined
        : divisionRamp(group, "floordiv", a, constantValue(2 ** shift, a.type));
    case "floordiv":
    case "mod":
      return divisionRamp(group, op, a, b);
    case "bitand":
    case "bitor":
    case "bitxor":
      return x.step === 0 ? bitwiseRamp(group, op, b, a) : bitwiseRamp(group, op, a, b);
    default:
      return undefined;
  }
}

/** If the sides differ in step, as at a clamp, the guess is the side that moves. */
export function selectionRamp({ fn }: Group, test?: Ramp, then?: Ramp, otherwise?: Ramp): Ramp | undefined {
  if (!test) return undefined;
  if (then && then.step === otherwise?.step) {
    return {
      base: choose(fn, test.base, then.base, otherwise.base),
      step: then.step,
      when: both(fn, test.when, choose(fn, test.base, then.when, otherwise.when)),
      zeros: Math.min(then.zeros, otherwise.zeros),
    };
  }
  const moving = then?.step ? then : otherwise;
  if (!moving?.step) return undefined;
  const chosen = moving === then ? test.base : negation(fn, test.base);
  return { ...moving, when: both(fn, both(fn, test.when, chosen), moving.when) };
}
