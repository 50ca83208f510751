/** Calls of the vendor's math library, for the language's functions and for plugins'. */
import { refuse, required, type ScalarName } from "@warploom/ir";
import type { Foreign, MathName } from "../core/ir.ts";
import { isFloat } from "../core/scalars.ts";
import { emitForeign } from "../llvm/foreign.ts";
import { emitMath } from "../llvm/math.ts";
import type { Operand } from "../llvm/values.ts";
import type { Target } from "./target.ts";
import type { Writer } from "./writer.ts";

/** The intrinsics that LLVM turns into calls of C's library, which a GPU lacks. */
const libraryIntrinsic =
  /^llvm\.(exp|exp2|exp10|log|log2|log10|pow|a?sin|a?cos|a?tan|atan2|sinh|cosh|tanh)\.f(32|64)$/;
/** Those of one back end. LLVM ends the process when another meets them. */
const targetIntrinsic = /^llvm\.(x86|aarch64|arm|ppc|riscv|nvvm|amdgcn)\./;

function callLibrary(
  w: Writer,
  target: Target,
  name: string,
  type: ScalarName,
  args: readonly Operand[],
): Operand {
  w.needsMathLibrary = true;
  return w.fn.call(target.mathFunction(name, type, w.kernel.fastmath), type, args);
}

export function emitGpuMath(w: Writer, target: Target, name: MathName, args: readonly Operand[]): Operand {
  const library = (symbol: string, operands: readonly Operand[]): Operand =>
    callLibrary(w, target, symbol, required(operands[0]).type, operands);
  if (name === "sqrt" && !target.exactSquareRoot && !w.kernel.fastmath) return library(name, args);
  return emitMath(w.fn, name, args, library);
}

export function emitGpuForeign(w: Writer, target: Target, expr: Foreign, args: readonly Operand[]): Operand {
  const { callee, type } = expr;
  if (callee.kind === "LLMacro") return emitForeign(w.fn, expr, args);
  const { symbol } = callee;
  const unsupported = (): never =>
    refuse(
      "unsupported",
      `The node ${callee.name} calls ${symbol}, which this GPU does not have. Give its plugin an llvm body, or use another device.`,
      expr.at,
    );
  if (callee.kind === "LLVMExternalFunction") {
    // A GPU has the functions of C's math library, and no other.
    if (!isFloat(type) || (callee.library && !/\blibm\b/.test(callee.library))) unsupported();
    return callLibrary(w, target, type === "float32" ? symbol.replace(/f$/, "") : symbol, type, args);
  }
  const owner = targetIntrinsic.exec(symbol)?.[1];
  if (owner && owner !== target.intrinsicPrefix) unsupported();
  const name = libraryIntrinsic.exec(symbol)?.[1];
  return name ? callLibrary(w, target, name, type, args) : emitForeign(w.fn, expr, args);
}
