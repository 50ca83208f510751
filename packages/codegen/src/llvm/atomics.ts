import { required, type AtomicName } from "@warploom/ir";
import { bitsOf, isFloat, isSigned, unsignedOf } from "../core/scalars.ts";
import { binary, cast, choose, compare, emitOperation } from "./arithmetic.ts";
import type { FunctionBuilder } from "./builder.ts";
import { callIntrinsic } from "./math.ts";
import { llvmType, typed, type Operand } from "./values.ts";

export interface AtomicUpdate {
  readonly op: AtomicName;
  readonly value: Operand;
  readonly expected?: Operand;
}

/** What an atomic leaves in an element that held `old`. */
export function updatedValue(
  fn: FunctionBuilder,
  { op, value, expected }: AtomicUpdate,
  old: Operand,
): Operand {
  switch (op) {
    case "add":
    case "sub":
      return isFloat(old.type) ? binary(fn, `f${op}`, old, value) : emitOperation(fn, op, [old, value]);
    case "nanmin":
    case "nanmax":
      if (isFloat(old.type)) return callIntrinsic(fn, op === "nanmin" ? "minnum" : "maxnum", [old, value]);
      return updatedValue(fn, { op: op === "nanmin" ? "min" : "max", value }, old);
    case "min":
    case "max":
      return choose(fn, compare(fn, op === "min" ? "lt" : "gt", value, old), value, old);
    case "and":
    case "or":
    case "xor":
      return binary(fn, op, old, value);
    case "exch":
      return value;
    case "inc":
      return choose(fn, compare(fn, "ge", old, value), fn.like(old, 0), binary(fn, "add", old, 1));
    case "dec": {
      const restarts = binary(fn, "or", compare(fn, "eq", old, 0), compare(fn, "gt", old, value));
      return choose(fn, restarts, value, binary(fn, "sub", old, 1));
    }
    case "cas":
      return choose(fn, compare(fn, "eq", old, required(expected)), value, old);
  }
}

function nativeOperation({ op, value: { type } }: AtomicUpdate): string | undefined {
  if (op === "exch") return "xchg";
  if (isFloat(type)) return op === "add" || op === "sub" ? `f${op}` : undefined;
  if (op.endsWith("min") || op.endsWith("max")) return `${isSigned(type) ? "" : "u"}${op.slice(-3)}`;
  return op === "inc" || op === "dec" || op === "cas" ? undefined : op;
}

/**
 * An indivisible update of one scalar, which yields its old value. `pointer` gives the address, after its type, as
 * a pointer to the given LLVM type. `ordering` may begin with a `syncscope`.
 */
export function emitAtomic(
  fn: FunctionBuilder,
  update: AtomicUpdate,
  pointer: (element: string) => string,
  ordering = "monotonic",
): Operand {
  const { value, expected } = update;
  const native = nativeOperation(update);
  if (native) {
    const text = fn.assign(
      `atomicrmw ${native} ${pointer(llvmType(value.type))}, ${typed(value)} ${ordering}`,
    );
    return { ...value, text };
  }
  const bitsType = unsignedOf(value.type);
  const word = llvmType(bitsType);
  const address = pointer(word);
  const exchange = (from: string, to: string): string =>
    fn.assign(`cmpxchg ${address}, ${word} ${from}, ${word} ${to} ${ordering} monotonic`);
  const part = (pair: string, index: number): string =>
    fn.assign(`extractvalue { ${word}, i1 } ${pair}, ${index}`);
  if (expected) return { ...value, text: part(exchange(expected.text, value.text), 0) };

  const first = fn.assign(`load atomic ${word}, ${address} monotonic, align ${bitsOf(bitsType) / 8}`);
  const [before, retry, done] = [fn.block, fn.name("retry"), fn.name("swapped")];
  fn.jump(retry);
  fn.label(retry);
  const seen: Operand = { type: bitsType, lanes: 1, text: `%${fn.name("seen")}` };
  const writePhi = fn.reserve();
  const old = cast(fn, "bitcast", seen, value.type);
  const pair = exchange(seen.text, cast(fn, "bitcast", updatedValue(fn, update, old), bitsType).text);
  writePhi(`${seen.text} = phi ${word} [ ${first}, %${before} ], [ ${part(pair, 0)}, %${retry} ]`);
  fn.branch(part(pair, 1), done, retry);
  fn.label(done);
  return old;
}
