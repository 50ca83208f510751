import { required } from "@warploom/ir";
import type { MathName } from "../core/ir.ts";
import { isFloat, isSigned } from "../core/scalars.ts";
import { binary, choose, compare, emitConvert } from "./arithmetic.ts";
import type { FunctionBuilder } from "./builder.ts";
import { literal, mangled, type Operand } from "./values.ts";

/** Calls the target's math library. `name` is C's for float64, such as `tgamma`; the exponent of `ldexp` is int32. */
export type MathLibrary = (name: string, args: readonly Operand[]) => Operand;

/** The functions that every target has an instruction for. */
const intrinsics: Partial<Record<MathName, string>> = {
  sqrt: "sqrt",
  floor: "floor",
  ceil: "ceil",
  trunc: "trunc",
  rint: "rint",
  copysign: "copysign",
  fma: "fma",
  popc: "ctpop",
  brev: "bitreverse",
};

export function callIntrinsic(fn: FunctionBuilder, name: string, args: readonly Operand[]): Operand {
  const first = required(args[0]);
  return fn.call(`llvm.${name}.${mangled(first)}`, first.type, args);
}

export function emitMath(
  fn: FunctionBuilder,
  name: MathName,
  args: readonly Operand[],
  library: MathLibrary,
): Operand {
  const x = required(args[0]);
  const neverPoison = literal(false, "bool");
  const magnitude = (): Operand => callIntrinsic(fn, "fabs", [x]);
  switch (name) {
    case "abs":
      if (isFloat(x.type)) return magnitude();
      return isSigned(x.type) ? callIntrinsic(fn, "abs", [x, neverPoison]) : x;
    case "min":
    case "max": {
      const intrinsic = isFloat(x.type) ? `${name}num` : `${isSigned(x.type) ? "s" : "u"}${name}`;
      return args.reduce((a, b) => callIntrinsic(fn, intrinsic, [a, b]));
    }
    case "isnan":
      return compare(fn, "ne", x, x);
    case "isinf":
      return compare(fn, "eq", magnitude(), Infinity);
    case "isfinite":
      return compare(fn, "lt", magnitude(), Infinity);
    case "clz":
      return callIntrinsic(fn, "ctlz", [x, neverPoison]);
    case "ffs": {
      const place = binary(fn, "add", callIntrinsic(fn, "cttz", [x, neverPoison]), 1);
      return choose(fn, compare(fn, "eq", x, 0), x, place);
    }
    case "ldexp":
      return library(name, [x, emitConvert(fn, required(args[1]), "int32")]);
    default: {
      const intrinsic = intrinsics[name];
      return intrinsic
        ? callIntrinsic(fn, intrinsic, args)
        : library(name === "gamma" ? "tgamma" : name, args);
    }
  }
}
