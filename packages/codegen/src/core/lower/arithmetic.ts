/** Python's operators and math functions on real numbers, in terms of the core's. */
import { required, type OperatorName, type PrimitiveMathName, type ScalarName } from "@warploom/ir";
import {
  add,
  and,
  assign,
  bitsOfValue,
  constant,
  convert,
  div,
  eq,
  lt,
  math,
  mul,
  neg,
  not,
  operation,
  or,
  select,
  sub,
  when,
} from "../build.ts";
import type { Expr } from "../ir.ts";
import { bitsOf, isFloat, isSigned, unsignedOf, widened } from "../scalars.ts";
import type { Builder } from "./builder.ts";
import { routine } from "./routines.ts";
import { aggregate, type Value } from "./values.ts";

const widen = (value: Expr): Expr => convert(value, widened(value.type));
const only = (results: readonly Expr[]): Expr => required(results[0]);
const isOdd = (value: Expr): Expr => operation("ne", operation("bitand", value, 1), 0);

/** A number as its parts: one for a real number, two for a complex one. */
type Parts = readonly Expr[];

/** `base` to the magnitude of `exponent`, by squaring from the lowest bit up. */
export function repeatedSquaring(
  b: Builder,
  base: Parts,
  exponent: Expr,
  times: (x: Parts, y: Parts) => Parts,
): Parts {
  const { at } = b;
  const { type } = required(base[0]);
  const square = base.map(() => b.ids.variable("square", type));
  const power = base.map(() => b.ids.variable("power", type));
  const bits = b.ids.variable("bits", unsignedOf(exponent.type));
  const set = (target: Parts, value: Parts): void => void b.store(aggregate(target), aggregate(value));
  set(square, base);
  set(
    power,
    base.map((_, part) => constant(part === 0 ? 1 : 0, type)),
  );
  set([bits], [convert(isSigned(exponent.type) ? math("abs", exponent) : exponent, bits.type)]);
  const { block: body } = b.collect(() => {
    b.emit(when(isOdd(bits), b.collect(() => set(power, times(power, square))).block, at));
    set(square, times(square, square));
    b.emit(assign(bits, operation("rshift", bits, 1), at));
  });
  b.emit({ kind: "while", test: operation("ne", bits, 0), body, at });
  return power;
}

/** The same products as `repeatedSquaring`, written out for an exponent from 1 up. */
export function smallPower(
  b: Builder,
  base: Parts,
  exponent: bigint,
  times: (x: Parts, y: Parts) => Parts,
): Parts {
  let square = base;
  let power: Parts | undefined;
  for (let bits = exponent; bits > 1n; bits >>= 1n) {
    square = square.map((part) => b.share(part, bits === exponent ? "base" : "square"));
    if (bits & 1n) power = power ? times(power, square).map((part) => b.share(part, "power")) : square;
    square = times(square, square);
  }
  return power
    ? times(power, power.length > 1 ? square.map((part) => b.share(part, "square")) : square)
    : square;
}

export function smallExponent(exponent: Expr): bigint | undefined {
  if (exponent.kind !== "const" || typeof exponent.value !== "bigint") return undefined;
  return exponent.value >= 1n && exponent.value <= 16n ? exponent.value : undefined;
}

function power(b: Builder, base: Expr, exponent: Expr): Expr {
  const times = (x: Parts, y: Parts): Parts => [mul(only(x), only(y))];
  if (isFloat(exponent.type)) return math("pow", base, exponent);
  const small = smallExponent(exponent);
  if (small) return only(smallPower(b, [base], small, times));
  return only(
    routine(b, "integer_power", { x: base, n: widen(exponent) }, ({ x, n }) => {
      const result = only(repeatedSquaring(b, [x], n, times));
      if (!isSigned(n.type)) return [result];
      const unit = isSigned(x.type) ? or(eq(x, 1), eq(x, -1)) : eq(x, 1);
      return [select(lt(n, 0), isFloat(x.type) ? div(1, result) : select(unit, result, 0), result)];
    }),
  );
}

/** Whether C's remainder has the wrong sign for Python. */
function signsDiffer(rest: Expr, divisor: Expr): Expr {
  return and(operation("ne", rest, 0), operation("ne", lt(divisor, 0), lt(rest, 0)));
}

function floatModulo(b: Builder, dividend: Expr, divisor: Expr): Expr {
  return only(
    routine(b, "floor_modulo", { x: dividend, y: divisor }, ({ x, y }) => {
      const rest = b.share(math("fmod", x, y), "rest");
      return [select(eq(rest, 0), math("copysign", 0, y), select(signsDiffer(rest, y), add(rest, y), rest))];
    }),
  );
}

function floatFloorDivision(b: Builder, dividend: Expr, divisor: Expr): Expr {
  return only(
    routine(b, "floor_divide", { x: dividend, y: divisor }, ({ x, y }) => {
      const rest = b.share(math("fmod", x, y), "rest");
      const truncated = b.share(div(sub(x, rest), y), "truncated");
      const quotient = b.share(select(signsDiffer(rest, y), sub(truncated, 1), truncated), "quotient");
      const whole = b.share(math("floor", quotient), "whole");
      const snapped = select(lt(0.5, sub(quotient, whole)), add(whole, 1), whole);
      const signed = select(eq(quotient, 0), math("copysign", 0, div(x, y)), snapped);
      return [select(eq(y, 0), div(x, y), signed)];
    }),
  );
}

const takesBool = new Set<OperatorName>(["not", "eq", "ne", "bitand", "bitor", "bitxor"]);

export function realOperation(b: Builder, op: OperatorName, args: readonly Expr[], type: ScalarName): Expr {
  const x = only(args);
  const y = args[1] ?? x;
  if (op === "pos") return x;
  if (op === "pow") return power(b, x, y);
  if (op === "mod" && isFloat(type)) return floatModulo(b, x, y);
  if (op === "floordiv" && isFloat(type)) return floatFloorDivision(b, x, y);
  if (x.type === "bool" && op === "invert") return not(x);
  if (x.type === "bool" && takesBool.has(op)) return operation(op, ...args);
  return convert(operation(op, ...args.map(widen)), type);
}

function splitExponent(b: Builder, value: Expr): Value {
  const x = b.share(value, "x");
  const [fractionBits, bias] = value.type === "float32" ? [23, 127] : [52, 1023];
  const subnormal = b.share(lt(math("abs", x), 2 ** (1 - bias)), "subnormal");
  const normal = select(subnormal, mul(x, 2 ** 64), x);
  const field = operation("bitand", operation("rshift", bitsOfValue(normal), fractionBits), 2 * bias + 1);
  const excess = select(subnormal, constant(bias + 63, "int32"), bias - 1);
  const ordinary = and(math("isfinite", x), operation("ne", x, 0));
  const exponent = b.share(select(ordinary, sub(convert(field, "int32"), excess), 0), "exponent");
  return aggregate([math("ldexp", x, neg(exponent)), exponent]);
}

export function realMath(b: Builder, name: PrimitiveMathName, args: readonly Expr[]): Value {
  const x = only(args);
  if (name === "frexp") return splitExponent(b, x);
  if (name === "abs" && !isFloat(x.type) && !isSigned(x.type)) return x;
  const missingBits = 32 - bitsOf(x.type);
  if (missingBits <= 0) return math(name, ...args);
  if (name === "abs" || name === "min" || name === "max")
    return convert(math(name, ...args.map(widen)), x.type);
  const counted = math(name, widen(bitsOfValue(x)));
  if (name === "clz") return convert(sub(counted, missingBits), x.type);
  return convert(name === "brev" ? operation("rshift", counted, missingBits) : counted, x.type);
}
