/** The calls of `math`, `cmath`, NumPy, `operator`, libdevice and Python's own numeric functions. */
import {
  mathFunctions,
  operators,
  type ast,
  type MathEntry,
  type MathName,
  type OperatorName,
  type Origin,
} from "@warploom/ir";
import { numpyMathNames } from "../host/externals.ts";
import { cast, literal, math, operation } from "./build.ts";

interface NumericFunction {
  /** Left out, inference checks the number of arguments. */
  readonly arity?: number;
  build(args: readonly ast.Expr[], at: Origin): ast.Expr;
}

const mathNames = Object.keys(mathFunctions) as MathName[];
const bySpelling = new Map(mathNames.map((name) => [mathFunctions[name].python, name]));

function isMathName(name: string): name is MathName {
  return Object.hasOwn(mathFunctions, name);
}

function direct(name: MathName): NumericFunction {
  return { build: (args, at) => math(name, args, at) };
}

function unary(build: (x: ast.Expr, at: Origin) => ast.Expr): NumericFunction {
  return { arity: 1, build: (args, at) => build(args[0] as ast.Expr, at) };
}

function operator(op: OperatorName): NumericFunction {
  return { arity: operators[op].inputs.length, build: (args, at) => operation(op, args, at) };
}

function pairs(text: string): Map<string, string> {
  return new Map(text.split(/\s+/).map((pair) => pair.split(":") as [string, string]));
}

const operatorNames = pairs(
  `subtract:sub multiply:mul divide:div true_divide:div truediv:div floor_divide:floordiv remainder:mod power:pow
   negative:neg positive:pos left_shift:lshift right_shift:rshift bitwise_and:bitand and_:bitand bitwise_or:bitor
   or_:bitor bitwise_xor:bitxor xor:bitxor bitwise_not:invert less:lt less_equal:le greater:gt greater_equal:ge
   equal:eq not_equal:ne logical_not:not not_:not`,
);

function operatorCalled(name: string): NumericFunction | undefined {
  const op = operatorNames.get(name) ?? name;
  return Object.hasOwn(operators, op) ? operator(op as OperatorName) : undefined;
}

function logical(op: "bitand" | "bitor" | "bitxor"): NumericFunction {
  return {
    arity: 2,
    build: (args, at) =>
      operation(
        op,
        args.map((arg) => cast("bool", arg, at)),
        at,
      ),
  };
}

const special = new Map<string, NumericFunction>([
  ["pow", operator("pow")],
  ["warploom.pow", operator("pow")],
  ["np.square", unary((x, at) => operation("pow", [x, literal(2n, at)], at))],
  ["np.real", unary((value, at) => ({ kind: "Attribute", value, name: "real", at }))],
  ["np.imag", unary((value, at) => ({ kind: "Attribute", value, name: "imag", at }))],
  ["np.round", unary((x, at) => math("rint", [x], at))],

  ["np.logical_and", logical("bitand")],
  ["np.logical_or", logical("bitor")],
  ["np.logical_xor", logical("bitxor")],
  ["operator.abs", direct("abs")],
]);

const libdeviceNames = pairs(
  "fmin:min fmax:max tgamma:gamma pow:fpow nearbyint:rint isfinited:isfinite isnand:isnan isinfd:isinf finite:isfinite",
);

/** `sinf` and `fast_sinf` take float32, and `sin` float64. */
function libdevice(spelled: string): NumericFunction | undefined {
  const plain = spelled.replace(/^fast_/, "");
  const candidates = [[plain, "float64"], ...(plain.endsWith("f") ? [[plain.slice(0, -1), "float32"]] : [])];
  for (const [base = "", type = ""] of candidates) {
    const name = libdeviceNames.get(base) ?? base;
    const typed = (args: readonly ast.Expr[], at: Origin): ast.Expr[] =>
      args.map((arg) => cast(type, arg, at));
    const one = (at: Origin): ast.Expr => cast(type, literal(1n, at), at);
    if (name === "rsqrt")
      return unary((x, at) => operation("div", [one(at), math("sqrt", typed([x], at), at)], at));
    if (name === "fdivide") return { arity: 2, build: (args, at) => operation("div", typed(args, at), at) };
    if (name === "exp10") return unary((x, at) => operation("pow", typed([literal(10n, at), x], at), at));
    if (!isMathName(name)) continue;
    const { typing }: MathEntry = mathFunctions[name];
    if (typing === "bits") return unary((x, at) => math(name, [cast("int32", x, at)], at));
    if (typing !== "special" || /^(min|max|fabs|fpow)$/.test(name))
      return { build: (args, at) => math(name, typed(args, at), at) };
  }
  return undefined;
}

export function numericFunction(path: string): NumericFunction | undefined {
  const spelled = bySpelling.get(path);
  const known = special.get(path) ?? (spelled && direct(spelled));
  if (known) return known;
  const [, module, last = ""] = /^(.*)\.(\w+)$/.exec(path) ?? [];
  switch (module) {
    case "math":
    case "warploom":
      return isMathName(last) ? direct(last) : undefined;
    // cmath makes a real argument complex first, so that sqrt(-1.0) is 1j.
    case "cmath":
      return isMathName(last) ? unary((x, at) => math(last, [math("complex", [x], at)], at)) : undefined;
    case "np": {
      const name = numpyMathNames.get(last) ?? last;
      const isUfunc = isMathName(name) && !/^(min|max|len|int|float|complex)$/.test(last);
      return (
        operatorCalled(last) ??
        (isUfunc ? { ...direct(name), arity: mathFunctions[name].inputs.length } : undefined)
      );
    }
    case "operator":
      return operatorCalled(last) ?? operatorCalled(last.replace(/^i/, ""));
    case "cuda.libdevice":
      return libdevice(last);
    default:
      return undefined;
  }
}
