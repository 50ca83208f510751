import { makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import { mathFunctions, type MathEntry, type MathName, type PrimitiveMathName } from "../operations.ts";
import {
  arithmeticType,
  binaryResultType,
  bytesOf,
  complexOf,
  defaultFloat,
  defaultInteger,
  isComplex,
  isInexact,
  isUnsigned,
} from "../rules.ts";
import type * as typed from "../typed.ts";
import { isInteger, partType, tupleType, types, type NumberType } from "../types.ts";
import { extentOf, ifElse, itemsOf, mathCall, operation, reusing, tupleOf } from "./build.ts";
import { convert, describe, requireInteger, requireNumber, settle, typesTogether } from "./convert.ts";
import { foldMath } from "./fold.ts";
import { isLiteral, literal, literalParts } from "./literals.ts";
import { binary } from "./operators.ts";
import type { Scope } from "./scope.ts";
import type { Operand } from "./session.ts";

interface MathUse {
  readonly scope: Scope;
  readonly name: MathName;
  readonly args: readonly Operand[];
  readonly first: Operand;
  /** The type of `first`, which is a number for every function but `len`. */
  readonly type: NumberType;
  readonly at: Origin;
}

export function applyMath(scope: Scope, name: MathName, args: readonly Operand[], at: Origin): Operand {
  const entry: MathEntry = mathFunctions[name];
  const { python, inputs, optional = 0, variadic } = entry;
  const [first] = args;
  if (variadic && args.length === 1 && first?.kind !== "DeferredCoercion" && first?.type.kind === "tuple") {
    return applyMath(scope, name, itemsOf(scope, first, at), at);
  }
  if (!first || args.length < inputs.length - optional || (args.length > inputs.length && !variadic)) {
    refuse(
      "type-mismatch",
      `${python} takes (${inputs.join(", ")}), and has ${args.length} inputs here.`,
      at,
    );
  }
  if (name === "len") return length(scope, settle(scope, first), at);
  for (const arg of args) requireNumber(scope, arg, python);
  const use: MathUse = { scope, name, args, first, type: first.type as NumberType, at };
  return foldOnLiterals(use) ?? (special[name] ?? regular)(use);
}

function foldOnLiterals({ scope, name, args, at }: MathUse): Operand | undefined {
  if (scope.rules === "numba" || args.length > 2 || !args.every(isLiteral)) return undefined;
  const oneKind = new Set(args.map(({ type }) => isInteger(type))).size === 1;
  if (args.some(({ type }) => isComplex(type))) return undefined;
  const values = args.map((arg) => literalParts(arg)[0]);
  const value = foldMath(name, oneKind ? values : values.map(Number));
  return value === undefined ? undefined : literal(scope.rules, value, at);
}

function length(scope: Scope, value: typed.Expr, at: Origin): typed.Expr {
  const { type } = value;
  if (type.kind === "tuple") return makeConst(BigInt(type.items.length), scope.session.indexType, at);
  if (type.kind === "array" && type.ndim > 0) return extentOf(scope, value, 0, at);
  return scope.mismatch(value, `len takes an array or a tuple, and this is ${describe(type)}.`);
}

/** The operands in their common float type, or complex type where that is allowed. */
function inexact(
  { scope, name }: MathUse,
  args: readonly Operand[],
  allowComplex = false,
): [typed.Expr, ...typed.Expr[]] {
  const culprit = allowComplex ? undefined : args.find(({ type }) => isComplex(type));
  if (culprit)
    scope.mismatch(culprit, `${mathFunctions[name].python} takes real numbers. Use .real, .imag or abs(…).`);
  const together = typesTogether(scope, args) as NumberType[];
  const start = together.find(isInexact) ?? defaultFloat(scope.rules);
  const type = together.reduce((a, b) => arithmeticType(scope.rules, a, b), start);
  return args.map((arg) => convert(scope, arg, type)) as [typed.Expr, ...typed.Expr[]];
}

function regular(use: MathUse): typed.Expr {
  const { scope, first, at } = use;
  const name = use.name as PrimitiveMathName;
  const { typing, python } = mathFunctions[name];
  if (typing === "bits") {
    const { type } = requireInteger(scope, first, `The input of ${python}`);
    const own = type.name === "bool" ? types.uint8 : type;
    const result = mathCall(name, [convert(scope, first, own)], own, at);
    return name === "ffs" && scope.rules === "numba" ? convert(scope, result, types.uint32) : result;
  }
  const args = inexact(use, use.args, typing !== "real");
  return mathCall(name, args, typing === "classify" ? types.bool : args[0].type, at);
}

function extremum({ scope, name, args, at }: MathUse): Operand {
  const which = name as "min" | "max";
  return args.reduce((a, b) => {
    const [left, right] = typesTogether(scope, [a, b]) as [NumberType, NumberType];
    const type = binaryResultType(scope.rules, which, left, right);
    if (type) return mathCall(which, [convert(scope, a, type), convert(scope, b, type)], type, at);
    const culprit = binaryResultType(scope.rules, which, left, left) ? b : a;
    return scope.mismatch(
      culprit,
      `${which} takes integers and floats, and this is ${describe(culprit.type)}.`,
    );
  });
}

function magnitude({ scope, first, type, at }: MathUse): typed.Expr {
  const value = settle(scope, first);
  if (type.name === "bool") return convert(scope, value, defaultInteger(scope.rules));
  return isUnsigned(type) ? value : mathCall("abs", [value], partType(type), at);
}

function floatPower(use: MathUse): typed.Expr {
  const { scope, args, first, type, at } = use;
  const power = required(args[1]);
  // CUDA's math.pow has overloads for an int32 exponent; a wider one becomes a float.
  const counts = isInteger(power.type) && (scope.rules === "gpu" || bytesOf(power.type as NumberType) <= 4);
  if (counts && isInexact(type)) return binary(scope, "pow", inexact(use, [first])[0], power, at);
  const [base, exponent] = inexact(use, args);
  return binary(scope, "pow", base, required(exponent), at);
}

function scaled(factor: number): (use: MathUse) => typed.Expr {
  return (use) => {
    const [x] = inexact(use, use.args);
    const type = x.type as NumberType;
    return operation("mul", [x, makeConst(factor, type, use.at)], type, use.at);
  };
}

function splitFraction(use: MathUse): typed.Expr {
  const { scope, at } = use;
  return reusing(scope, [inexact(use, use.args)[0]], at, (x) => {
    const type = x.type as NumberType;
    const whole = mathCall("trunc", [x], type, at);
    const fraction = ifElse(
      mathCall("isinf", [x], types.bool, at),
      makeConst(0, type, at),
      operation("sub", [x, whole], type, at),
      at,
    );
    return tupleOf([mathCall("copysign", [fraction, x], type, at), whole], at);
  });
}

function round(use: MathUse): typed.Expr {
  const { scope, first, at } = use;
  const digits = use.args[1];
  if (!digits && !isInexact(use.type))
    return convert(scope, first, arithmeticType(scope.rules, use.type, use.type));
  const [value] = inexact(use, [first]);
  if (!digits)
    return convert(scope, mathCall("rint", [value], value.type, at), defaultInteger(scope.rules), "Cast", at);
  const type = arithmeticType(scope.rules, value.type as NumberType, defaultFloat(scope.rules));
  const count = convert(scope, requireInteger(scope, digits, "The number of digits"), types.int32);
  const rounded = reusing(scope, [convert(scope, value, type, "Cast"), count], at, (x, places) => {
    const power = operation(
      "pow",
      [makeConst(10, type, at), mathCall("abs", [places], types.int32, at)],
      type,
      at,
    );
    return reusing(scope, [power], at, (scale) => {
      const through = (there: "mul" | "div", back: "mul" | "div"): typed.Expr =>
        operation(
          back,
          [mathCall("rint", [operation(there, [x, scale], type, at)], type, at), scale],
          type,
          at,
        );
      const isFraction = operation("ge", [places, makeConst(0n, types.int32, at)], types.bool, at);
      return reusing(
        scope,
        [ifElse(isFraction, through("mul", "div"), through("div", "mul"), at)],
        at,
        (result) => ifElse(mathCall("isfinite", [result], types.bool, at), result, x, at),
      );
    });
  });
  return convert(scope, rounded, value.type, "Cast", at);
}

function makeComplex(use: MathUse): typed.Expr {
  const { scope, args, first, at } = use;
  if (args.length === 1 && isComplex(use.type)) return settle(scope, first);
  const [real, imag] = inexact(use, args);
  const allSingle = args.every(({ type }) => (type as NumberType).name === "float32");
  const part = scope.rules === "numba" && !allSingle ? types.float64 : (real.type as NumberType);
  const parts = {
    real: convert(scope, real, part),
    imag: convert(scope, imag ?? makeConst(0, part, at), part),
  };
  return { kind: "Complex", type: complexOf(part), ...parts, at };
}

function withComplex(use: MathUse, build: (z: typed.Expr, angle: typed.Expr) => typed.Expr): typed.Expr {
  const { scope, at } = use;
  const [value] = inexact(use, use.args, true);
  const type = partType(value.type as NumberType);
  return reusing(scope, [convert(scope, value, complexOf(type))], at, (z) => {
    const parts = (["imag", "real"] as const).map(
      (part) => ({ kind: "ComplexAttribute", type, value: z, part, at }) as const,
    );
    return build(z, mathCall("atan2", parts, type, at));
  });
}

function fromPolar(use: MathUse): typed.Expr {
  const { scope, at } = use;
  const [radius, angle] = inexact(use, use.args);
  const type = radius.type as NumberType;
  return reusing(scope, [radius, required(angle)], at, (r, phi) => {
    const along = (name: "cos" | "sin"): typed.Expr =>
      operation("mul", [r, mathCall(name, [phi], type, at)], type, at);
    return { kind: "Complex", type: complexOf(type), real: along("cos"), imag: along("sin"), at };
  });
}

function quotientAndRemainder({ scope, args, at }: MathUse): typed.Expr {
  const together = typesTogether(scope, args);
  const [a, b] = args.map((arg, index) => convert(scope, arg, required(together[index])));
  return reusing(scope, [required(a), required(b)], at, (x, y) =>
    tupleOf([binary(scope, "floordiv", x, y, at), binary(scope, "mod", x, y, at)], at),
  );
}

const special: Partial<Record<MathName, (use: MathUse) => Operand>> = {
  min: extremum,
  max: extremum,
  abs: magnitude,
  fpow: floatPower,
  degrees: scaled(180 / Math.PI),
  radians: scaled(Math.PI / 180),
  modf: splitFraction,
  round,
  divmod: quotientAndRemainder,
  complex: makeComplex,
  rect: fromPolar,
  phase: (use) => withComplex(use, (_, angle) => angle),
  polar: (use) =>
    withComplex(use, (z, angle) => tupleOf([mathCall("abs", [z], angle.type, use.at), angle], use.at)),
  fabs(use) {
    const [x] = inexact(use, use.args);
    return mathCall("abs", [x], x.type, use.at);
  },
  ldexp(use) {
    const [x] = inexact(use, [use.first]);
    const exponent = requireInteger(use.scope, required(use.args[1]), "The exponent");
    return mathCall("ldexp", [x, convert(use.scope, exponent, types.int32)], x.type, use.at);
  },
  frexp(use) {
    const [x] = inexact(use, use.args);
    return mathCall("frexp", [x], tupleType([x.type, types.int32]), use.at);
  },
  int: ({ scope, first, type, at }) =>
    isInteger(type) ? first : convert(scope, first, defaultInteger(scope.rules), "Cast", at),
  float: ({ scope, first, type, at }) =>
    isInexact(type) && !isComplex(type)
      ? first
      : convert(scope, first, defaultFloat(scope.rules), "Cast", at),
  conjugate: ({ scope, first, type, at }) =>
    isComplex(type) ? { kind: "ComplexConjugate", type, value: settle(scope, first), at } : first,
};
