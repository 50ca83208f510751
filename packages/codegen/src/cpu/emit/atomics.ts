/** Atomics take a lock only in memory that other workers see, and lanes with one address take it once. */
import { integerRange, required, type RealValue, type ScalarName } from "@warploom/ir";
import type { Atomic } from "../../core/ir.ts";
import { bitsOf, isFloat, isSigned } from "../../core/scalars.ts";
import { choose } from "../../llvm/arithmetic.ts";
import { emitAtomic, updatedValue, type AtomicUpdate } from "../../llvm/atomics.ts";
import { literal, llvmType, mangled, typed, type Operand } from "../../llvm/values.ts";
import { advance, eachLane, loadFrom, storeTo } from "../lanes/masks.ts";
import { affine, fromOperand, vectorOf, type Value } from "../lanes/value.ts";
import type { Address } from "./addresses.ts";
import type { Context } from "./context.ts";
import { load, store } from "./memory.ts";

interface Reduction {
  readonly intrinsic: string;
  /** The operand that changes nothing. */
  readonly identity: RealValue;
}

/** How to merge the operands of several atomics of one kind into the operand of one. */
function reductionFor(op: Atomic["op"], type: ScalarName): Reduction | undefined {
  const extreme = (["min", "max"] as const).find((name) => op.endsWith(name));
  if (extreme && isFloat(type)) return { intrinsic: `f${extreme}`, identity: NaN };
  if (extreme) {
    const identity = integerRange(type)[extreme === "min" ? "max" : "min"];
    return { intrinsic: `${isSigned(type) ? "s" : "u"}${extreme}`, identity };
  }
  if (op === "add" || op === "sub")
    return isFloat(type) ? { intrinsic: "fadd", identity: -0 } : { intrinsic: "add", identity: 0n };
  return op === "and" || op === "or" || op === "xor"
    ? { intrinsic: op, identity: op === "and" ? -1n : 0n }
    : undefined;
}

function reduce({ flow }: Context, value: Value, { intrinsic, identity }: Reduction): Operand {
  const { fn, state } = flow;
  const all = vectorOf(flow, value);
  const vector = state.mask ? choose(fn, state.mask, all, fn.like(all, identity)) : all;
  const args = intrinsic === "fadd" ? [literal(identity, value.type), vector] : [vector];
  const name = `llvm.vector.reduce.${intrinsic}.${mangled(vector)}`;
  const call = fn.callText(
    llvmType(value.type),
    name,
    args.map((arg) => [llvmType(arg.type, arg.lanes), arg.text]),
  );
  return {
    type: value.type,
    lanes: 1,
    text: fn.pure(intrinsic === "fadd" ? call.replace("call", "call reassoc") : call),
  };
}

/** Yields the old values, unless nothing reads them. */
export function atomic(
  context: Context,
  stmt: Atomic,
  address: Address,
  value: Value,
  expected?: Value,
): Value | undefined {
  const { flow, facts, plan } = context;
  const { fn, lanes } = flow;
  const { op, access, result } = stmt;
  const { type, buffer } = access;
  const contended = buffer.space === "global" && !facts.privateArrays?.includes(buffer.id);
  const plainly = (pointer: string, update: AtomicUpdate): Operand => {
    const old = loadFrom(fn, pointer, { type, lanes: 1 });
    storeTo(fn, pointer, updatedValue(fn, update, old));
    return old;
  };
  const apply = (pointer: string, update: AtomicUpdate): Operand =>
    contended
      ? emitAtomic(fn, update, () => `ptr ${pointer}`, plan.spins ? "seq_cst" : "monotonic")
      : plainly(pointer, update);
  const oneByOne = (
    offsets: Value,
    update: (offset: Operand, one: AtomicUpdate) => Operand,
  ): Value | undefined =>
    eachLane(
      flow,
      flow.state.mask,
      [offsets, value, ...(expected ? [expected] : [])],
      result && type,
      ([offset, operand, test]) => update(required(offset), { op, value: required(operand), expected: test }),
    );

  const { pointer } = address;
  if ("offsets" in address) {
    return oneByOne(fromOperand(address.offsets), (offset, one) =>
      apply(advance(fn, pointer, offset, address.unit), one),
    );
  }
  if (address.step !== 0 && !contended) {
    const old = load(context, address, type);
    const update = { op, value: vectorOf(flow, value), expected: expected && vectorOf(flow, expected) };
    store(context, address, fromOperand(updatedValue(fn, update, vectorOf(flow, old))));
    return old;
  }
  const offsets = affine(literal(0, "int64"), address.step);
  const reduction =
    address.step === 0 && lanes > 1 && !(result && isFloat(type)) ? reductionFor(op, type) : undefined;
  if (!reduction)
    return oneByOne(offsets, (offset, one) => apply(advance(fn, pointer, offset, bitsOf(type) / 8), one));
  const old = apply(pointer, { op, value: reduce(context, value, reduction) });
  if (!result) return undefined;
  // Each lane is told what it would have seen, had they gone one after another.
  const replay = fn.hoist(`alloca ${llvmType(type)}`, "replay");
  fn.emit(`store ${typed(old)}, ptr ${replay}`);
  return oneByOne(offsets, (_, one) => plainly(replay, one));
}
