/** Operators, math functions and conversions, with their checks. */
import {
  familyOf,
  isInteger,
  operators,
  partType,
  printReal,
  required,
  sizeOf,
  type NumberType,
  type OperatorName,
  type typed,
} from "@warploom/ir";
import type { Eval } from "../machine/code.ts";
import type { Thread } from "../machine/thread.ts";
import { toReal } from "../machine/values.ts";
import type { Int } from "../numbers/integer.ts";
import * as numbers from "../numbers/operations.ts";
import type { Apply, Num } from "../numbers/operations.ts";
import type { FloatErrorKind } from "../options.ts";
import type { Builder } from "./builder.ts";

type Computation = typed.Operation | typed.MathCall | typed.Conversion | typed.Atomic;

function printNumber(value: Num, type: NumberType): string {
  if (typeof value !== "object") return printReal(toReal(value, type), type);
  return `complex(${value.map((part) => printReal(part, partType(type))).join(", ")})`;
}

/** The computation with its operands' values in place. */
function printWith(node: Computation, values: readonly Num[]): string {
  const operands =
    "args" in node ? node.args : node.kind === "Atomic" ? [node.value, node.value] : [node.value];
  const texts = operands.map(({ type }, i) => printNumber(values[i] ?? 0, type as NumberType));
  if (node.kind === "MathCall") return `${node.name}(${texts.join(", ")})`;
  if (node.kind === "Atomic") return texts.join(node.op === "add" ? " + " : " - ");
  if (node.kind !== "Operation") return `The value ${texts.join()}`;
  const { symbol } = operators[node.op];
  return texts.length === 1 ? `${symbol}(${texts.join()})` : texts.join(` ${symbol} `);
}

const partsOf = (value: Num): readonly number[] => (typeof value === "object" ? value : [Number(value)]);
const withPoles = new Set([
  "log",
  "log2",
  "log10",
  "log1p",
  "atanh",
  "gamma",
  "lgamma",
  "div",
  "floordiv",
  "pow",
]);
const mayVanish = new Set(["mul", "div", "pow", "exp", "exp2", "erfc", "ldexp", "Cast", "Coercion"]);

/** Which of NumPy's errors this is, if the operation is the one that made it. */
function classify(
  name: string,
  result: Num,
  operands: readonly Num[],
  smallest: number,
): FloatErrorKind | undefined {
  const [outputs, inputs] = [partsOf(result), operands.flatMap(partsOf)];
  const hasZero = operands.some((operand) => partsOf(operand).every((part) => part === 0));
  if (outputs.some(Number.isNaN)) return inputs.some(Number.isNaN) ? undefined : "invalid";
  if (!inputs.every(Number.isFinite)) return undefined;
  if (!outputs.every(Number.isFinite)) {
    const atPole = operands.length === 1 ? inputs.every((x) => Number.isInteger(x) && x <= 1) : hasZero;
    return withPoles.has(name) && atPole ? "divide" : "over";
  }
  return mayVanish.has(name) && !hasZero && Math.hypot(...outputs) < smallest ? "under" : undefined;
}

type FloatCheck = (thread: Thread, result: Num, ...operands: Num[]) => void;

/** What to call with a result that may be NaN, infinite or, if the errstate cares, too small. */
export function floatCheck(b: Builder, node: Computation): FloatCheck | undefined {
  const { arithmetic } = b.launch;
  const family = familyOf(node.type);
  const watched = (["invalid", "divide", "over", "under"] as const).some((kind) => arithmetic.watches(kind));
  if (!watched || (family !== "float" && family !== "complex")) return undefined;
  const at = b.origin(node);
  const name = "op" in node ? node.op : "name" in node ? node.name : node.kind;
  const smallest = partType(node.type as NumberType).name === "float32" ? 2 ** -126 : 2 ** -1022;
  return (thread, result, ...operands) => {
    const kind = classify(name, result, operands, smallest);
    if (!kind || !arithmetic.watches(kind) || (thread.tainted && (kind === "invalid" || kind === "divide")))
      return;
    arithmetic.floatError(kind, at, thread, () => printWith(node, operands));
    // An infinity that is reported goes on to make NaNs, which are the same mistake.
    if (kind === "over" || kind === "divide") thread.tainted = true;
  };
}

function applied(b: Builder, node: Computation, apply: Apply, operands: readonly Eval<Num>[]): Eval {
  const [first, second, third] = [required(operands[0]), operands[1], operands[2]];
  const check = floatCheck(b, node);
  const always = b.launch.arithmetic.watches("under");
  return (thread) => {
    const x = first(thread);
    const y = second ? second(thread) : x;
    const z = third ? third(thread) : x;
    const result = apply(x, y, z);
    if (check && (always || !Number.isFinite(typeof result === "object" ? result[0] + result[1] : result))) {
      check(thread, result, ...[x, y, z].slice(0, operands.length));
    }
    return result;
  };
}

function comparison(op: OperatorName, left: Eval<Int>, right: Eval<Int>): Eval | undefined {
  switch (op) {
    case "lt":
      return (thread) => (left(thread) < right(thread) ? 1 : 0);
    case "le":
      return (thread) => (left(thread) <= right(thread) ? 1 : 0);
    case "gt":
      return (thread) => (left(thread) > right(thread) ? 1 : 0);
    case "ge":
      return (thread) => (left(thread) >= right(thread) ? 1 : 0);
    case "eq":
      return (thread) => (left(thread) === right(thread) ? 1 : 0);
    case "ne":
      return (thread) => (left(thread) === right(thread) ? 0 : 1);
    default:
      return undefined;
  }
}

/** What to call when a signed result does not fit, unless that is harmless here. */
export function overflowCheck(
  b: Builder,
  node: Computation,
): ((thread: Thread, ...operands: Int[]) => void) | undefined {
  const { arithmetic } = b.launch;
  if (familyOf(node.type) !== "int" || !arithmetic.watches("over") || b.frame.facts.wrapping.has(node))
    return undefined;
  const at = b.origin(node);
  return (thread, ...operands) =>
    arithmetic.overflow(at, thread, node.type as NumberType, () => printWith(node, operands));
}

function integerOperation(b: Builder, node: typed.Operation, left: Eval<Int>, right: Eval<Int>): Eval {
  const { op, type } = node;
  const { arithmetic } = b.launch;
  const [range, exact, overflow] = [
    numbers.rangeOf(type),
    numbers.exactOperators[op],
    overflowCheck(b, node),
  ];
  if (exact) {
    return (thread) => {
      const x = left(thread);
      const y = right(thread);
      const result = exact(x, y);
      if (range.holds(result)) return result;
      overflow?.(thread, x, y);
      return range.wrap(result);
    };
  }
  const apply = numbers.integerOperator(op, type);
  const divides = (op === "floordiv" || op === "mod") && arithmetic.watches("divide");
  const at = b.origin(node);
  return (thread) => {
    const x = left(thread);
    const y = right(thread);
    if (divides && y === 0) arithmetic.divisionByZero(at, thread, () => printWith(node, [x, y]));
    if (
      overflow &&
      (op === "pow" ? !range.power(x, y).exact : op === "floordiv" && y === -1 && x === range.min)
    ) {
      overflow(thread, x, y);
    }
    return apply(x, y);
  };
}

export function compileOperation(b: Builder, node: typed.Operation): Eval {
  const operands = b.operands<Int>(node.args);
  const [left, right = (): Int => 0] = [required(operands[0]), operands[1]];
  const [type, rightType] = [node.args[0]?.type as NumberType, node.args.at(-1)?.type as NumberType];
  if (familyOf(type) === "complex") {
    return applied(b, node, numbers.complexOperator(node.op, type, rightType) as Apply, operands);
  }
  return (
    comparison(node.op, left, right) ??
    (familyOf(type) === "float"
      ? applied(b, node, numbers.floatOperator(node.op, type, rightType) as Apply, operands)
      : integerOperation(b, node, left, right))
  );
}

export function compileMath(b: Builder, node: typed.MathCall): Eval {
  const type = node.args[0]?.type as NumberType;
  const family = familyOf(type);
  const meaning =
    family === "complex"
      ? numbers.complexFunction
      : family === "float"
        ? numbers.floatFunction
        : numbers.integerFunction;
  return applied(b, node, meaning(node.name, type) as Apply, b.operands<Num>(node.args));
}

export function compileConversion(b: Builder, node: typed.Conversion): Eval {
  const value = b.expression(node.value) as Eval<Num>;
  const [from, to] = [node.value.type, node.type];
  const convert = from.kind === "number" && to.kind === "number" && numbers.conversion(from, to);
  if (!convert) return value;
  if (!isInteger(from)) return applied(b, node, convert, [value]);
  // Numba computes in 64 bits, so there a signed overflow shows only when the result is stored.
  const narrows = node.kind !== "Cast" && familyOf(from) === "int" && sizeOf(to) < sizeOf(from);
  const overflow = narrows ? overflowCheck(b, node) : undefined;
  return (thread) => {
    const before = value(thread) as Int;
    const after = convert(before);
    if (overflow && after !== before) overflow(thread, before);
    return after;
  };
}
