/** Complex arithmetic. The inverse functions follow Kahan's formulas, which keep the branch cuts' signed zeros. */
import { required, type OperatorName, type PrimitiveMathName } from "@warploom/ir";
import {
  add,
  and,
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
} from "../build.ts";
import type { Expr } from "../ir.ts";
import { isSigned, widened } from "../scalars.ts";
import { repeatedSquaring, smallExponent, smallPower } from "./arithmetic.ts";
import type { Builder } from "./builder.ts";
import { routine } from "./routines.ts";
import { aggregate, leavesOf, scalar, type Value } from "./values.ts";

type Complex = readonly [real: Expr, imag: Expr];

const pair = (parts: readonly Expr[]): Complex => [required(parts[0]), required(parts[1])];
const shared = (b: Builder, z: readonly Expr[], name: string): Complex =>
  pair(z.map((part, i) => b.share(part, `${name}_${i === 0 ? "real" : "imag"}`)));
const timesI = ([x, y]: Complex): Complex => [neg(y), x];
const overI = ([x, y]: Complex): Complex => [y, neg(x)];

function multiply(left: readonly Expr[], right: readonly Expr[]): Complex {
  const [[x, y], [u, v]] = [pair(left), pair(right)];
  return [sub(mul(x, u), mul(y, v)), add(mul(x, v), mul(y, u))];
}

/** Smith's method, which does not overflow on the way. */
function divide(b: Builder, z: Complex, w: Complex): Complex {
  return pair(
    routine(b, "complex_divide", { x: z[0], y: z[1], u: w[0], v: w[1] }, ({ x, y, u, v }) => {
      const wide = b.share(operation("ge", math("abs", u), math("abs", v)), "wide");
      const ratio = b.share(select(wide, div(v, u), div(u, v)), "ratio");
      const scale = b.share(select(wide, add(u, mul(v, ratio)), add(mul(u, ratio), v)), "scale");
      return [
        div(select(wide, add(x, mul(y, ratio)), add(mul(x, ratio), y)), scale),
        div(select(wide, sub(y, mul(x, ratio)), sub(mul(y, ratio), x)), scale),
      ];
    }),
  );
}

function integerPower(b: Builder, z: Complex, exponent: Expr): Complex {
  const small = smallExponent(exponent);
  if (small) return pair(smallPower(b, z, small, multiply));
  const inputs = { x: z[0], y: z[1], n: convert(exponent, widened(exponent.type)) };
  return pair(
    routine(b, "complex_integer_power", inputs, ({ x, y, n }) => {
      const power = pair(repeatedSquaring(b, [x, y], n, multiply));
      if (!isSigned(n.type)) return power;
      const inverse = divide(b, [constant(1, x.type), constant(0, x.type)], power);
      return [select(lt(n, 0), inverse[0], power[0]), select(lt(n, 0), inverse[1], power[1])];
    }),
  );
}

function complexPower(b: Builder, z: Complex, w: Complex): Complex {
  return pair(
    routine(b, "complex_power", { x: z[0], y: z[1], u: w[0], v: w[1] }, ({ x, y, u, v }) => {
      const radius = b.share(math("hypot", x, y), "radius");
      const angle = b.share(math("atan2", y, x), "angle");
      const length = b.share(div(math("pow", radius, u), math("exp", mul(angle, v))), "length");
      const phase = b.share(add(mul(angle, u), select(eq(v, 0), 0, mul(v, math("log", radius)))), "phase");
      const toZero = b.share(and(eq(u, 0), eq(v, 0)), "to_zero");
      return [
        select(toZero, 1, select(eq(radius, 0), 0, mul(length, math("cos", phase)))),
        select(or(toZero, eq(radius, 0)), 0, mul(length, math("sin", phase))),
      ];
    }),
  );
}

export function complexOperation(b: Builder, op: OperatorName, args: readonly Value[]): Value {
  const left = required(args[0]);
  const right = args[1] ?? left;
  const z = pair(leavesOf(left));
  if (op === "pow" && right.kind !== "aggregate") return aggregate(integerPower(b, z, scalar(right)));
  const w = pair(leavesOf(right));
  switch (op) {
    case "add":
    case "sub":
      return aggregate([operation(op, z[0], w[0]), operation(op, z[1], w[1])]);
    case "neg":
      return aggregate(z.map(neg));
    case "mul":
      return aggregate(multiply(shared(b, z, "left"), shared(b, w, "right")));
    case "div":
      return aggregate(divide(b, z, w));
    case "pow":
      return aggregate(complexPower(b, z, w));
    case "eq":
    case "ne": {
      const equal = and(eq(z[0], w[0]), eq(z[1], w[1]));
      return op === "eq" ? equal : not(equal);
    }
    default:
      throw new Error(`Internal error: ${op} does not take complex numbers.`);
  }
}

type Rule = (b: Builder, x: Expr, y: Expr) => Complex;

/** A product that stays zero when the other factor has overflowed. */
const scaled = (factor: Expr, by: Expr): Expr => select(eq(factor, 0), factor, mul(factor, by));

const rules: Partial<Record<PrimitiveMathName, Rule>> = {
  sqrt(b, x, y) {
    const mean = add(mul(math("abs", x), 0.5), math("hypot", mul(x, 0.5), mul(y, 0.5)));
    const large = b.share(math("sqrt", mean), "large");
    const ratio = select(eq(large, 0), 0, div(math("abs", y), mul(2, large)));
    const small = b.share(select(math("isinf", y), large, ratio), "small");
    return [select(lt(x, 0), small, large), math("copysign", select(lt(x, 0), large, small), y)];
  },
  exp(b, x, y) {
    const length = b.share(math("exp", x), "length");
    return [mul(length, math("cos", y)), scaled(b.share(math("sin", y), "sine"), length)];
  },
  log: (_, x, y) => [math("log", math("hypot", x, y)), math("atan2", y, x)],
  log10: (_, x, y) => [math("log10", math("hypot", x, y)), div(math("atan2", y, x), Math.LN10)],
  sinh: (b, x, y) => [
    mul(math("sinh", x), math("cos", y)),
    scaled(b.share(math("sin", y), "sine"), math("cosh", x)),
  ],
  cosh: (b, x, y) => [
    mul(math("cosh", x), math("cos", y)),
    scaled(b.share(math("sin", y), "sine"), math("sinh", x)),
  ],
  tanh(b, x, y) {
    const along = b.share(math("tanh", x), "along");
    const across = b.share(math("tan", y), "across");
    const secant = b.share(div(1, math("cosh", x)), "secant");
    const both = b.share(mul(along, across), "both");
    const scale = b.share(add(1, mul(both, both)), "scale");
    return [
      div(mul(along, add(1, mul(across, across))), scale),
      mul(mul(div(across, scale), secant), secant),
    ];
  },
  asinh(b, x, y) {
    const [p, q] = apply(b, "sqrt", [add(1, y), neg(x)]);
    const [r, s] = apply(b, "sqrt", [sub(1, y), x]);
    return [math("asinh", sub(mul(p, s), mul(r, q))), math("atan2", y, sub(mul(p, r), mul(q, s)))];
  },
  acosh(b, x, y) {
    const [p, q] = apply(b, "sqrt", [sub(x, 1), y]);
    const [r, s] = apply(b, "sqrt", [add(x, 1), y]);
    return [math("asinh", add(mul(p, r), mul(q, s))), mul(2, math("atan2", q, r))];
  },
  acos(b, x, y) {
    const [p, q] = apply(b, "sqrt", [sub(1, x), neg(y)]);
    const [r, s] = apply(b, "sqrt", [add(1, x), y]);
    return [mul(2, math("atan2", p, r)), math("asinh", sub(mul(r, q), mul(s, p)))];
  },
  atanh(b, x, y) {
    const size = b.share(math("abs", x), "size");
    const gap = b.share(sub(1, size), "gap");
    const real = mul(0.25, math("log1p", div(mul(4, size), add(mul(gap, gap), mul(y, y)))));
    return [
      math("copysign", real, x),
      mul(0.5, math("atan2", mul(2, y), sub(mul(gap, add(1, size)), mul(y, y)))),
    ];
  },
  sin: (b, x, y) => overI(apply(b, "sinh", timesI([x, y]))),
  cos: (b, x, y) => apply(b, "cosh", timesI([x, y])),
  tan: (b, x, y) => overI(apply(b, "tanh", timesI([x, y]))),
  asin: (b, x, y) => overI(apply(b, "asinh", timesI([x, y]))),
  atan: (b, x, y) => overI(apply(b, "atanh", timesI([x, y]))),
};

function apply(b: Builder, name: PrimitiveMathName, z: Complex): Complex {
  const rule = required(rules[name], `complex ${name}`);
  return shared(
    b,
    routine(b, `complex_${name}`, { x: z[0], y: z[1] }, ({ x, y }) => rule(b, x, y)),
    name,
  );
}

export function complexMath(b: Builder, name: PrimitiveMathName, value: Value): Value {
  const z = pair(leavesOf(value));
  if (name === "abs") return math("hypot", ...z);
  if (name === "isfinite") return and(math(name, z[0]), math(name, z[1]));
  if (name === "isnan" || name === "isinf") return or(math(name, z[0]), math(name, z[1]));
  return aggregate(apply(b, name, z));
}
