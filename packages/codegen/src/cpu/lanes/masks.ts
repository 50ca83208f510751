/** A mask is a vector of bool that says which lanes are active. Undefined stands for all of them. */
import type { ScalarName } from "@warploom/ir";
import { bitsOf } from "../../core/scalars.ts";
import { binary, compare, emitConvert } from "../../llvm/arithmetic.ts";
import type { FunctionBuilder } from "../../llvm/builder.ts";
import { callIntrinsic } from "../../llvm/math.ts";
import { literal, llvmType, scalarOperand, storedType, typed, type Operand } from "../../llvm/values.ts";
import { always, baseOf, both, fromOperand, uniform, type Group, type Value } from "./value.ts";

export type Mask = Operand | undefined;

export function maskVector({ fn, lanes }: Group, mask: Mask): Operand {
  return mask ?? fn.splat(always, lanes);
}

export function restrict({ fn }: Group, mask: Mask, test: Operand): Operand {
  return mask ? { ...both(fn, mask, test) } : { ...test };
}

/** A uint64 with one bit for each active lane. */
export function maskBits({ fn, lanes }: Group, mask: Mask): Operand {
  if (!mask) return literal((1n << BigInt(lanes)) - 1n, "uint64");
  const bits = fn.pure(`bitcast ${typed(mask)} to i${lanes}`);
  return scalarOperand("uint64", lanes === 64 ? bits : fn.pure(`zext i${lanes} ${bits} to i64`));
}

export function maskFromBits({ fn, lanes }: Group, bits: Operand): Operand {
  const low = lanes === 64 ? bits.text : fn.pure(`trunc ${typed(bits)} to i${lanes}`);
  return { type: "bool", lanes, text: fn.pure(`bitcast i${lanes} ${low} to ${llvmType("bool", lanes)}`) };
}

export function anyLane(group: Group, mask: Mask): Operand {
  return mask ? compare(group.fn, "ne", maskBits(group, mask), 0) : always;
}

/** The number of the lowest or highest active lane, of which there must be one. */
export function endLane(group: Group, mask: Mask, end: "first" | "last", type: ScalarName): Operand {
  const { fn, lanes } = group;
  if (!mask) return literal(end === "first" ? 0 : lanes - 1, type);
  const zeros = callIntrinsic(fn, end === "first" ? "cttz" : "ctlz", [maskBits(group, mask), always]);
  return emitConvert(fn, end === "first" ? zeros : binary(fn, "xor", zeros, 63), type);
}

export function laneOf({ fn }: Group, value: Value, lane: Operand): Operand {
  const { vector, ramp } = value;
  if (vector) {
    const text = fn.pure(`extractelement ${typed(vector)}, ${typed(lane)}`);
    return emitConvert(fn, scalarOperand(vector.type, text), value.type);
  }
  if (!ramp?.step || lane.text === "0") return baseOf(value);
  return binary(fn, "add", ramp.base, binary(fn, "mul", emitConvert(fn, lane, value.type), ramp.step));
}

export function loadFrom(
  fn: FunctionBuilder,
  pointer: string,
  layout: Omit<Operand, "text">,
  align = 1,
): Operand {
  const stored = { type: storedType(layout.type), lanes: layout.lanes };
  const text = fn.assign(`load ${llvmType(stored.type, stored.lanes)}, ptr ${pointer}, align ${align}`);
  return emitConvert(fn, { ...stored, text }, layout.type);
}

export function storeTo(fn: FunctionBuilder, pointer: string, value: Operand, align = 1): void {
  fn.emit(`store ${typed(emitConvert(fn, value, storedType(value.type)))}, ptr ${pointer}, align ${align}`);
}

/** The address `index * bytes` further on. */
export function advance(fn: FunctionBuilder, pointer: string, index: Operand, bytes = 1): string {
  if (index.text === "0") return pointer;
  return fn.pure(`getelementptr ${bytes === 1 ? "i8" : `[${bytes} x i8]`}, ptr ${pointer}, ${typed(index)}`);
}

/** Runs `body` for each int64 from `start` to just below `stop`, which must be above it. */
export function countedLoop(
  fn: FunctionBuilder,
  hint: string,
  start: Operand,
  stop: Operand,
  body: (index: Operand) => void,
): void {
  if (start.text === "0" && stop.text === "1") return body(start);
  const [before, top, end] = [fn.block, fn.name(`${hint}_loop`), fn.name(`${hint}_done`)];
  fn.jump(top);
  fn.label(top);
  const index = scalarOperand(start.type, `%${fn.name(hint)}`);
  const writePhi = fn.reserve();
  fn.scoped(() => {
    body(index);
    const next = binary(fn, "add nuw nsw", index, 1);
    writePhi(
      `${index.text} = phi ${llvmType(index.type)} [ ${start.text}, %${before} ], [ ${next.text}, %${fn.block} ]`,
    );
    fn.branch(compare(fn, "lt", next, stop).text, top, end);
  });
  fn.label(end);
}

function overActiveLanes(group: Group, mask: Mask, body: (lane: Operand) => void): void {
  const { fn, lanes } = group;
  if (!mask) return countedLoop(fn, "lane", literal(0, "int64"), literal(lanes, "int64"), body);
  const all = maskBits(group, mask);
  const [before, top, end] = [fn.block, fn.name("lane_loop"), fn.name("lane_done")];
  fn.jump(top);
  fn.label(top);
  const left = scalarOperand("uint64", `%${fn.name("lanes_left")}`);
  const writePhi = fn.reserve();
  fn.scoped(() => {
    body(callIntrinsic(fn, "cttz", [left, always]));
    const next = binary(fn, "and", left, binary(fn, "sub", left, 1));
    writePhi(`${left.text} = phi i64 [ ${all.text}, %${before} ], [ ${next.text}, %${fn.block} ]`);
    fn.module.global(`!901 = distinct !{!901, !{!"llvm.loop.unroll.disable"}}`);
    fn.emit(`br i1 ${compare(fn, "ne", next, 0).text}, label %${top}, label %${end}, !llvm.loop !901`);
  });
  fn.label(end);
}

/** Runs scalar code for one active lane after another. With a result type, it gathers what the code yields. */
export function eachLane(
  group: Group,
  mask: Mask,
  inputs: readonly Value[],
  type: ScalarName | undefined,
  body: (inputs: Operand[], lane: Operand) => Operand | undefined,
): Value | undefined {
  const { fn, lanes } = group;
  if (lanes === 1) {
    const only = body(inputs.map(baseOf), literal(0, "int64"));
    return only && uniform(only);
  }
  const cells = (element: ScalarName): string =>
    fn.hoist(`alloca ${llvmType(storedType(element), lanes)}, align 64`, "lanes");
  const cell = (array: string, element: ScalarName, lane: Operand): string =>
    advance(fn, array, lane, bitsOf(element) / 8);
  const readers = inputs.map((input) => {
    const { vector } = input;
    if (!vector) return (lane: Operand) => laneOf(group, input, lane);
    const array = cells(vector.type);
    storeTo(fn, array, vector, 64);
    return (lane: Operand) =>
      emitConvert(
        fn,
        loadFrom(fn, cell(array, vector.type, lane), { type: vector.type, lanes: 1 }),
        input.type,
      );
  });
  const results = type && { type, array: cells(type) };
  if (results && mask) storeTo(fn, results.array, fn.like({ type: results.type, lanes }, 0), 64);
  overActiveLanes(group, mask, (lane) => {
    const result = body(
      readers.map((read) => read(lane)),
      lane,
    );
    if (results && result) storeTo(fn, cell(results.array, results.type, lane), result);
  });
  return results && fromOperand(loadFrom(fn, results.array, { type: results.type, lanes }, 64));
}
