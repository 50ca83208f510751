/** Loads and stores of a lane group at an address. */
import type { ScalarName } from "@warploom/ir";
import { bitsOf } from "../../core/scalars.ts";
import { choose, emitConvert } from "../../llvm/arithmetic.ts";
import {
  literal,
  llvmType,
  mangled,
  storedType,
  typed,
  vectorLiteral,
  type Operand,
} from "../../llvm/values.ts";
import { advance, endLane, laneOf, loadFrom, maskVector, storeTo, type Mask } from "../lanes/masks.ts";
import { fromOperand, vectorOf, type Group, type Value } from "../lanes/value.ts";
import type { Address } from "./addresses.ts";
import type { Context } from "./context.ts";

type Spread = Extract<Address, { offsets: unknown }>;

/** Picks `count` lanes from a vector followed by another, which is zeros if left out. */
export function shuffle(
  { fn }: Group,
  first: Operand,
  count: number,
  pick: (lane: number) => number,
  second?: Operand,
): Operand {
  const picks = vectorLiteral(
    Array.from({ length: count }, (_, lane) => pick(lane)),
    "int32",
  );
  const other = typed(second ?? { ...first, text: "zeroinitializer" });
  return {
    ...first,
    lanes: count,
    text: fn.pure(`shufflevector ${typed(first)}, ${other}, ${typed(picks)}`),
  };
}

/** Lays lanes out as they are in memory, with zeros in the gaps. */
function toMemoryOrder(group: Group, vector: Operand, step: number): Operand {
  const { lanes } = group;
  if (step === 1) return vector;
  if (step === -1) return shuffle(group, vector, lanes, (lane) => lanes - 1 - lane);
  return shuffle(group, vector, lanes * step, (place) => (place % step === 0 ? place / step : lanes));
}

/** The run of memory that a ramp covers, and which of its places the lanes touch. */
function runOf(
  { flow }: Context,
  pointer: string,
  step: number,
  type: ScalarName,
): { start: string; touched: Mask } {
  const { mask } = flow.state;
  return {
    start: step < 0 ? advance(flow.fn, pointer, literal(1 - flow.lanes, "int64"), bitsOf(type) / 8) : pointer,
    touched: mask || step > 1 ? toMemoryOrder(flow, maskVector(flow, mask), step) : undefined,
  };
}

function pointersOf({ fn, lanes }: Group, { pointer, offsets, unit }: Spread): readonly [string, string] {
  return [`<${lanes} x ptr>`, fn.pure(`getelementptr i${8 * unit}, ptr ${pointer}, ${typed(offsets)}`)];
}

const argument = ({ type, lanes, text }: Operand): readonly [string, string] => [llvmType(type, lanes), text];
const unaligned = ["i32", "1"] as const;

function maskedLoad(
  { fn }: Group,
  name: string,
  from: readonly [string, string],
  mask: Operand,
  type: ScalarName,
): Operand {
  const zeros = fn.like({ type, lanes: mask.lanes }, 0);
  const args = [from, unaligned, argument(mask), argument(zeros)];
  const pointers = from[0] === "ptr" ? "p0" : `v${mask.lanes}p0`;
  const call = fn.callText(
    llvmType(type, mask.lanes),
    `llvm.masked.${name}.${mangled(zeros)}.${pointers}`,
    args,
  );
  return { ...zeros, text: fn.assign(call) };
}

function maskedStore(
  { fn }: Group,
  name: string,
  to: readonly [string, string],
  mask: Operand,
  value: Operand,
): void {
  const pointers = to[0] === "ptr" ? "p0" : `v${mask.lanes}p0`;
  const args = [argument(value), to, unaligned, argument(mask)];
  fn.emit(fn.callText("void", `llvm.masked.${name}.${mangled(value)}.${pointers}`, args));
}

function gather({ flow, target }: Context, address: Spread, type: ScalarName): Operand {
  const { mask } = flow.state;
  if (!mask || (target.vectorBits === 512 && bitsOf(type) >= 32)) {
    return maskedLoad(flow, "gather", pointersOf(flow, address), maskVector(flow, mask), type);
  }
  // Without a masked gather there would be a branch for each lane, so idle lanes read what an active one does.
  const safe = laneOf(flow, fromOperand(address.offsets), endLane(flow, mask, "first", "int32"));
  const offsets = choose(flow.fn, mask, address.offsets, flow.fn.splat(safe, flow.lanes));
  return maskedLoad(
    flow,
    "gather",
    pointersOf(flow, { ...address, offsets }),
    maskVector(flow, undefined),
    type,
  );
}

/** Memory is `owned` if every lane, active or not, has a place there that no other thread touches. */
export function load(context: Context, address: Address, type: ScalarName, owned = false): Value {
  const { flow } = context;
  const { fn, lanes } = flow;
  const stored = storedType(type);
  if ("offsets" in address) return fromOperand(emitConvert(fn, gather(context, address, stored), type));
  const { pointer, step } = address;
  if (step === 0) return fromOperand(loadFrom(fn, pointer, { type, lanes: 1 }));
  const { start, touched } = runOf(context, pointer, step, type);
  const run =
    touched && !(owned && step === 1)
      ? maskedLoad(flow, "load", ["ptr", start], touched, stored)
      : loadFrom(fn, start, { type: stored, lanes });
  const vector =
    step === 1 ? run : shuffle(flow, run, lanes, (lane) => (step < 0 ? lanes - 1 - lane : lane * step));
  return fromOperand(emitConvert(fn, vector, type));
}

export function store(context: Context, address: Address, value: Value, owned = false): void {
  const { flow } = context;
  const { fn, state } = flow;
  if ("step" in address && address.step === 0) {
    return storeTo(fn, address.pointer, laneOf(flow, value, endLane(flow, state.mask, "last", "int32")));
  }
  const vector = emitConvert(fn, vectorOf(flow, value), storedType(value.type));
  if ("offsets" in address) {
    return maskedStore(flow, "scatter", pointersOf(flow, address), maskVector(flow, state.mask), vector);
  }
  const { start, touched } = runOf(context, address.pointer, address.step, value.type);
  const run = toMemoryOrder(flow, vector, address.step);
  if (!touched) storeTo(fn, start, run);
  // Unlike a masked store, this lets LLVM keep a local array in registers.
  else if (owned && address.step === 1)
    storeTo(fn, start, choose(fn, touched, run, loadFrom(fn, start, run)));
  else maskedStore(flow, "store", ["ptr", start], touched, run);
}
