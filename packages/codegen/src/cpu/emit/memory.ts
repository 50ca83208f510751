/** Loads and stores of a lane group at an address. */
import { required, type ScalarName } from "@warploom/ir";
import { bitsOf } from "../../core/scalars.ts";
import { binary, choose, compare, emitConvert } from "../../llvm/arithmetic.ts";
import {
  literal,
  llvmType,
  mangled,
  storedType,
  typed,
  vectorLiteral,
  type Operand,
} from "../../llvm/values.ts";
import {
  advance,
  eachLane,
  endLane,
  laneOf,
  loadFrom,
  maskBits,
  maskVector,
  storeTo,
  type Mask,
} from "../lanes/masks.ts";
import { fromOperand, vectorOf, type Group, type Value } from "../lanes/value.ts";
import { spreadOf, type Address, type Run, type Spread } from "./addresses.ts";
import type { Context } from "./context.ts";
import { cacheLine } from "./spills.ts";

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

function startOf({ fn, lanes }: Group, { pointer, step }: Run, type: ScalarName): string {
  return step < 0 ? advance(fn, pointer, literal(1 - lanes, "int64"), bitsOf(type) / 8) : pointer;
}

/** Which places of a run the lanes touch. */
function touchedBy({ flow }: Context, { step }: Run): Mask {
  const { mask } = flow.state;
  return mask || step > 1 ? toMemoryOrder(flow, maskVector(flow, mask), step) : undefined;
}

/** Whether the idle places of a run are this worker's alone: in a margin, or a local array's lanes that are idle. */
function ownsGaps({ space, step }: Run): boolean {
  return space === "shared" || (space === "local" && step === 1);
}

type Argument = readonly [type: string, text: string];
const argument = ({ type, lanes, text }: Operand): Argument => [llvmType(type, lanes), text];
const unaligned: Argument = ["i32", "1"];

function pointersOf({ fn, lanes }: Group, { pointer, offsets, unit }: Spread): Argument {
  return [`<${lanes} x ptr>`, fn.pure(`getelementptr i${8 * unit}, ptr ${pointer}, ${typed(offsets)}`)];
}

function maskedLoad({ fn }: Group, name: string, from: Argument, mask: Operand, type: ScalarName): Operand {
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

function maskedStore({ fn }: Group, name: string, to: Argument, mask: Operand, value: Operand): void {
  const pointers = to[0] === "ptr" ? "p0" : `v${mask.lanes}p0`;
  const args = [argument(value), to, unaligned, argument(mask)];
  fn.emit(fn.callText("void", `llvm.masked.${name}.${mangled(value)}.${pointers}`, args));
}

/** Whether one instruction gathers or scatters under a mask. */
function spreadsNatively({ target }: Context, type: ScalarName): boolean {
  return target.vectorBits === 512 && bitsOf(type) >= 32;
}

/** Evenly spaced lanes need no vector of addresses, and plain loads and stores beat a gather or a scatter. */
function lanePointers({ fn, lanes }: Group, pointer: string, apart: Operand): string[] {
  return Array.from({ length: lanes }, (_, lane) => advance(fn, pointer, binary(fn, "mul", apart, lane)));
}

function loadEach({ fn }: Group, pointers: readonly string[], type: ScalarName): Operand {
  return pointers.reduce<Operand>(
    (vector, pointer, lane) => {
      const item = typed(loadFrom(fn, pointer, { type, lanes: 1 }));
      return { ...vector, text: fn.pure(`insertelement ${typed(vector)}, ${item}, i32 ${lane}`) };
    },
    { type, lanes: pointers.length, text: "poison" },
  );
}

function gather(context: Context, address: Spread, type: ScalarName): Operand {
  const { flow } = context;
  const { fn, lanes } = flow;
  const { mask } = flow.state;
  const { pointer, unit } = address;
  if (address.apart && !mask) return loadEach(flow, lanePointers(flow, pointer, address.apart), type);
  const native = spreadsNatively(context, type);
  if (address.rare && !native) {
    const one = ([offset]: Operand[]): Operand =>
      loadFrom(fn, advance(fn, pointer, required(offset), unit), { type, lanes: 1 });
    return vectorOf(
      flow,
      required(eachLane(flow, maskVector(flow, mask), [fromOperand(address.offsets)], type, one)),
    );
  }
  if (!mask || native)
    return maskedLoad(flow, "gather", pointersOf(flow, address), maskVector(flow, mask), type);
  // There would be a branch for each lane, so idle lanes read what an active one does.
  const safe = laneOf(flow, fromOperand(address.offsets), endLane(flow, mask, "first", "int32"));
  const offsets = choose(fn, mask, address.offsets, fn.splat(safe, lanes));
  return maskedLoad(
    flow,
    "gather",
    pointersOf(flow, { ...address, offsets }),
    maskVector(flow, undefined),
    type,
  );
}

function scatter(context: Context, address: Spread, vector: Operand): void {
  const { flow } = context;
  if (address.apart && !flow.state.mask) {
    return lanePointers(flow, address.pointer, address.apart).forEach((pointer, lane) =>
      storeTo(flow.fn, pointer, laneOf(flow, fromOperand(vector), literal(lane, "int32"))),
    );
  }
  const mask = maskVector(flow, flow.state.mask);
  if (spreadsNatively(context, vector.type) || (!flow.state.mask && !address.rare)) {
    return maskedStore(flow, "scatter", pointersOf(flow, address), mask, vector);
  }
  eachLane(flow, mask, [fromOperand(address.offsets), fromOperand(vector)], undefined, ([offset, value]) => {
    storeTo(flow.fn, advance(flow.fn, address.pointer, required(offset), address.unit), required(value));
    return undefined;
  });
}

export function load(context: Context, address: Address, type: ScalarName): Value {
  const { flow } = context;
  const { fn, lanes } = flow;
  const stored = storedType(type);
  if ("offsets" in address) return fromOperand(emitConvert(fn, gather(context, address, stored), type));
  const { pointer, step } = address;
  if (step === 0) return fromOperand(loadFrom(fn, pointer, { type, lanes: 1 }));
  const start = startOf(flow, address, type);
  // The margins of an array make it safe to read a whole run of which one place is inside.
  const touched = address.space === "global" || ownsGaps(address) ? undefined : touchedBy(context, address);
  const run = touched
    ? maskedLoad(flow, "load", ["ptr", start], touched, stored)
    : loadFrom(fn, start, { type: stored, lanes: lanes * Math.abs(step) });
  const vector =
    step === 1 ? run : shuffle(flow, run, lanes, (lane) => (step < 0 ? lanes - 1 - lane : lane * step));
  return fromOperand(emitConvert(fn, vector, type));
}

export function store(context: Context, address: Address, value: Value): void {
  const { flow, target } = context;
  const { fn, state } = flow;
  if ("step" in address && address.step === 0) {
    return storeTo(fn, address.pointer, laneOf(flow, value, endLane(flow, state.mask, "last", "int32")));
  }
  const vector = emitConvert(fn, vectorOf(flow, value), storedType(value.type));
  if ("offsets" in address) return scatter(context, address, vector);
  const start = startOf(flow, address, value.type);
  const [run, touched] = [toMemoryOrder(flow, vector, address.step), touchedBy(context, address)];
  const masks = target.vectorBits === 512;
  if (!touched) return storeTo(fn, start, run);
  // Unlike a masked store, a blend also lets LLVM keep a local array in registers.
  if (ownsGaps(address) && (!masks || address.space === "local")) {
    return storeTo(fn, start, choose(fn, touched, run, loadFrom(fn, start, run)));
  }
  const masked = (): void => maskedStore(flow, "store", ["ptr", start], touched, run);
  const oneByOne = (): void => scatter(context, spreadOf(flow, address, value.type), vector);
  if (masks) return masked();
  if (address.step > 1) return oneByOne();
  const full = compare(fn, "eq", maskBits(flow, state.mask), maskBits(flow, undefined));
  flow.fork(
    full,
    () => storeTo(fn, start, run),
    target.vectorBits === 256 && bitsOf(vector.type) >= 32 ? masked : oneByOne,
  );
}

/** Asks for the cache lines of the run that lies some elements further on. It cannot fault. */
export function prefetch(
  { flow }: Context,
  { pointer, step }: Run,
  type: ScalarName,
  elements: Operand,
): void {
  const { fn, lanes } = flow;
  const size = bitsOf(type) / 8;
  const ahead = advance(fn, pointer, elements, size * step);
  for (let offset = 0; offset < lanes * step * size; offset += cacheLine) {
    const [read, keep, data] = [
      ["i32", "0"],
      ["i32", "3"],
      ["i32", "1"],
    ] as const;
    fn.emit(
      fn.callText("void", "llvm.prefetch.p0", [
        ["ptr", advance(fn, ahead, literal(offset, "int64"))],
        read,
        keep,
        data,
      ]),
    );
  }
}
