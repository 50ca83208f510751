/** The core's operators and conversions, on scalars and on vectors. None of them can trap or give poison. */
import { integerRange, required, type ScalarName } from "@warploom/ir";
import type { Operator } from "../core/ir.ts";
import { bitsOf, isFloat, isSigned, unsignedOf } from "../core/scalars.ts";
import type { FunctionBuilder } from "./builder.ts";
import { llvmType, mangled, typed, type Operand } from "./values.ts";

export type Comparison = "lt" | "le" | "gt" | "ge" | "eq" | "ne";

export function isComparison(op: Operator): op is Comparison {
  return ["lt", "le", "gt", "ge", "eq", "ne"].includes(op);
}

/** One of LLVM's own binary instructions, with any flags. A number stands for a constant. */
export function binary(fn: FunctionBuilder, opcode: string, a: Operand, b: Operand | number): Operand {
  const right = typeof b === "number" ? fn.like(a, b) : b;
  return { type: a.type, lanes: a.lanes, text: fn.pure(`${opcode} ${typed(a)}, ${right.text}`) };
}

export function compare(fn: FunctionBuilder, op: Comparison, a: Operand, b: Operand | number): Operand {
  const order = op === "eq" || op === "ne" ? "" : isSigned(a.type) ? "s" : "u";
  const opcode = isFloat(a.type) ? `fcmp ${op === "ne" ? "u" : "o"}${op}` : `icmp ${order}${op}`;
  return { ...binary(fn, opcode, a, b), type: "bool" };
}

export function choose(fn: FunctionBuilder, test: Operand, then: Operand, otherwise: Operand): Operand {
  if (test.text === "true" || then.text === otherwise.text) return then;
  if (test.text === "false") return otherwise;
  const text = fn.pure(`select ${typed(test)}, ${typed(then)}, ${typed(otherwise)}`);
  return { type: then.type, lanes: then.lanes, text };
}

export function cast(fn: FunctionBuilder, opcode: string, value: Operand, type: ScalarName): Operand {
  const { lanes } = value;
  return { type, lanes, text: fn.pure(`${opcode} ${typed(value)} to ${llvmType(type, lanes)}`) };
}

export function asUnsigned(value: Operand): Operand {
  return { ...value, type: unsignedOf(value.type) };
}

function floorDivision(fn: FunctionBuilder, op: "floordiv" | "mod", a: Operand, b: Operand): Operand {
  const signed = isSigned(a.type);
  let undefinedResult = compare(fn, "eq", b, 0);
  if (signed) {
    const lowest = compare(fn, "eq", a, fn.like(a, integerRange(a.type).min));
    undefinedResult = binary(fn, "or", undefinedResult, binary(fn, "and", lowest, compare(fn, "eq", b, -1)));
  }
  // LLVM up to 19 divides by each side of a select, and one constant zero there would spoil all lanes.
  const nonzero = b.lanes > 1 ? fn.call(`llvm.umax.${mangled(b)}`, b.type, [b, fn.like(b, 1)]) : b;
  const divisor = choose(fn, undefinedResult, fn.like(b, 1), nonzero);
  const rest = binary(fn, signed ? "srem" : "urem", a, divisor);
  let result = op === "mod" ? rest : binary(fn, signed ? "sdiv" : "udiv", a, divisor);
  if (signed) {
    const signsDiffer = compare(fn, "lt", binary(fn, "xor", rest, divisor), 0);
    const inexact = binary(fn, "and", compare(fn, "ne", rest, 0), signsDiffer);
    result = choose(fn, inexact, binary(fn, "add", result, op === "mod" ? divisor : -1), result);
  }
  return op === "mod" ? result : choose(fn, undefinedResult, fn.like(a, 0), result);
}

function shift(fn: FunctionBuilder, opcode: string, a: Operand, count: Operand): Operand {
  const highest = bitsOf(a.type) - 1;
  const within = compare(fn, "le", asUnsigned(count), highest);
  if (opcode === "ashr") return binary(fn, opcode, a, choose(fn, within, count, fn.like(count, highest)));
  return choose(fn, within, binary(fn, opcode, a, count), fn.like(a, 0));
}

/** `plain` is the promise of a core Operation, which must hold in every lane. */
export function emitOperation(
  fn: FunctionBuilder,
  op: Operator,
  args: readonly Operand[],
  plain = false,
): Operand {
  const a = required(args[0]);
  const b = args[1] ?? a;
  if (isComparison(op)) return compare(fn, op, a, b);
  if (isFloat(a.type)) {
    if (op === "neg") return { ...a, text: fn.pure(`fneg ${typed(a)}`) };
    return binary(fn, `f${op} ${fn.floatFlags}`, a, b);
  }
  switch (op) {
    case "floordiv":
    case "mod":
      return plain ? binary(fn, op === "mod" ? "urem" : "udiv", a, b) : floorDivision(fn, op, a, b);
    case "lshift":
    case "rshift": {
      const opcode = op === "lshift" ? "shl" : isSigned(a.type) ? "ashr" : "lshr";
      return plain ? binary(fn, opcode, a, b) : shift(fn, opcode, a, b);
    }
    case "bitand":
    case "bitor":
    case "bitxor":
      return binary(fn, op.slice("bit".length), a, b);
    case "neg":
      return binary(fn, "sub", fn.like(a, 0), a);
    case "invert":
    case "not":
      return binary(fn, "xor", a, -1);
    default:
      return binary(fn, plain && isSigned(a.type) ? `${op} nsw` : op, a, b);
  }
}

/** Written out, because x86 takes the saturating intrinsics apart lane by lane. */
function saturate(fn: FunctionBuilder, value: Operand, type: ScalarName): Operand {
  const { min, max } = integerRange(type);
  const truncated = cast(fn, isSigned(type) ? "fptosi" : "fptoui", value, type);
  const bound = (limit: bigint): Operand => fn.like(truncated, limit);
  const floored = choose(fn, compare(fn, "gt", value, Number(min)), truncated, bound(min));
  const clamped = choose(fn, compare(fn, "ge", value, Number(max + 1n)), bound(max), floored);
  return isSigned(type) ? choose(fn, compare(fn, "eq", value, value), clamped, bound(0n)) : clamped;
}

export function emitConvert(fn: FunctionBuilder, value: Operand, type: ScalarName): Operand {
  const from = value.type;
  if (llvmType(from) === llvmType(type)) return { ...value, type };
  if (type === "bool") return compare(fn, "ne", value, 0);
  if (isFloat(from)) {
    return isFloat(type)
      ? cast(fn, type === "float64" ? "fpext" : "fptrunc", value, type)
      : saturate(fn, value, type);
  }
  if (isFloat(type)) return cast(fn, isSigned(from) ? "sitofp" : "uitofp", value, type);
  if (bitsOf(type) < bitsOf(from)) return cast(fn, "trunc", value, type);
  return cast(fn, isSigned(from) ? "sext" : "zext", value, type);
}
