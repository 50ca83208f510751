/** The two functions of a module: the entry, which unpacks the arguments, and the loop over a chunk of tiles. */
import { alignUp, sizeOf, volume } from "@warploom/ir";
import type { Buffer, Slot } from "../../core/ir.ts";
import { between } from "../../core/ranges/interval.ts";
import { someStmt } from "../../core/walk.ts";
import { binary, choose, compare } from "../../llvm/arithmetic.ts";
import type { FunctionBuilder, ModuleBuilder } from "../../llvm/builder.ts";
import { escapeBytes, literal, llvmType, scalarOperand, typed, type Operand } from "../../llvm/values.ts";
import { entryName } from "../abi.ts";
import { Flow } from "../lanes/flow.ts";
import { advance, countedLoop, loadFrom } from "../lanes/masks.ts";
import { uniform } from "../lanes/value.ts";
import { largestExtent, widestInterleaving } from "../options.ts";
import { localCopies, type Context, type Triple } from "./context.ts";
import { TileWriter } from "./phases.ts";
import { insist, isEarliest } from "./report.ts";
import { cacheLine, type Spills } from "./spills.ts";

export type Setting = Pick<Context, "plan" | "target" | "facts" | "sites" | "loops"> & {
  readonly overlapping: boolean;
};

/** A local array up to this size goes on the stack, where LLVM may turn it into registers. */
const largestOnStack = 16 * 1024;
const word = (value: number): Operand => literal(value, "int64");
const register = (name: string): Operand => scalarOperand("int64", `%${name}`);
const counts = ["grid_x", "grid_y", "grid_z", "tiles_x", "tiles_y"];

function registerOf({ name, id }: { name: string; id: number }): string {
  return `%${name.replace(/\W/g, "_").replace(/^(?=\d)/, "_")}.arg${id}`;
}

function bytesOf({ plan }: Setting, { shape = [], element, space }: Buffer): number {
  return volume(shape) * sizeOf(element) * (space === "local" ? localCopies(plan) : 1);
}

/** The buffers with a fixed place in a worker's scratch memory. The spills and the dynamic shared memory follow. */
function scratchBuffers(setting: Setting): Buffer[] {
  return setting.plan.kernel.buffers.filter(
    (buffer) =>
      buffer.shape &&
      (buffer.space === "shared" || (buffer.space === "local" && bytesOf(setting, buffer) > largestOnStack)),
  );
}

function parameterList(setting: Setting): string {
  const { kernel, spins } = setting.plan;
  // A fence orders this thread's accesses against those of other workers, which `noalias` would deny.
  const shares = setting.overlapping || spins || someStmt(kernel.body, ({ kind }) => kind === "fence");
  const slot = (one: Slot): string =>
    "buffer" in one
      ? `ptr ${shares ? "" : "noalias "}${registerOf(one.buffer)}`
      : `${llvmType(one.variable.type)} ${registerOf(one.variable)}`;
  return [
    ...kernel.slots.map(slot),
    ...scratchBuffers(setting).map((buffer) => `ptr noalias align ${cacheLine} ${registerOf(buffer)}`),
    ...["spills", "dynamic"].map((name) => `ptr noalias align ${cacheLine} %${name}`),
    "ptr %report",
    ...[...counts, "first", "end"].map((name) => `i64 %${name}`),
  ].join(", ");
}

function bufferPointers(fn: FunctionBuilder, setting: Setting): Map<Buffer, string> {
  const { slots, buffers } = setting.plan.kernel;
  const passed = [
    ...slots.flatMap((slot) => ("buffer" in slot ? [slot.buffer] : [])),
    ...scratchBuffers(setting),
  ];
  const pointers = new Map(passed.map((buffer) => [buffer, registerOf(buffer)]));
  for (const buffer of buffers.filter((one) => !pointers.has(one))) {
    const type = `[${bytesOf(setting, buffer)} x i8]`;
    if (buffer.bytes) {
      const name = registerOf(buffer).replace("%", "@");
      fn.module.global(
        `${name} = private constant ${type} c"${escapeBytes(buffer.bytes)}", align ${cacheLine}`,
      );
      pointers.set(buffer, name);
    } else
      pointers.set(
        buffer,
        buffer.shape ? fn.hoist(`alloca ${type}, align ${cacheLine}`, buffer.name) : "%dynamic",
      );
  }
  return pointers;
}

function bindArguments(flow: Flow, { plan: { kernel }, facts }: Setting): void {
  const limit = largestExtent(kernel, facts);
  for (const slot of kernel.slots) {
    if (!("variable" in slot)) continue;
    const range = slot.kind === "value" ? undefined : between(slot.kind === "stride" ? -limit : 0, limit);
    flow.state.variables.set(
      slot.variable.id,
      uniform(scalarOperand(slot.variable.type, registerOf(slot.variable)), range),
    );
  }
}

/** A chunk is some rows of tiles, of which the first and the last may be partial. */
function eachTile(fn: FunctionBuilder, write: (index: Triple) => void): void {
  const [first, end, width, height] = ["first", "end", "tiles_x", "tiles_y"].map(register) as [
    Operand,
    Operand,
    Operand,
    Operand,
  ];
  const lastRow = binary(fn, "udiv", binary(fn, "sub", end, 1), width);
  countedLoop(fn, "row", binary(fn, "udiv", first, width), binary(fn, "add", lastRow, 1), (row) => {
    const rowStart = binary(fn, "mul", row, width);
    const [from, to] = [binary(fn, "sub", first, rowStart), binary(fn, "sub", end, rowStart)];
    const start = choose(fn, compare(fn, "gt", from, 0), from, word(0));
    const stop = choose(fn, compare(fn, "lt", to, width), to, width);
    const [y, z] = [binary(fn, "urem", row, height), binary(fn, "udiv", row, height)];
    countedLoop(fn, "tile", start, stop, (x) => write([x, y, z]));
  });
}

export function defineTiles(module: ModuleBuilder, setting: Setting, spills: Spills): void {
  const { vectorBits } = setting.target;
  const widths = `"min-legal-vector-width"="${vectorBits}" "prefer-vector-width"="${vectorBits}"`;
  module.define(
    "tiles",
    `define internal i32 @tiles(${parameterList(setting)}) noinline nounwind ${widths}`,
    (fn) => {
      const { kernel, tiling } = setting.plan;
      if (kernel.fastmath) fn.floatFlags = "reassoc nsz arcp contract afn";
      const flow = new Flow(fn, tiling.lanes);
      bindArguments(flow, setting);
      const gridDim: Triple = [register("grid_x"), register("grid_y"), register("grid_z")];
      const thread: Triple = [word(0), word(0), word(0)];
      const context = {
        ...setting,
        flow,
        pointers: bufferPointers(fn, setting),
        gridDim,
        thread,
        tileIndex: thread,
      };
      insist(context, isEarliest(fn), () => fn.emit("ret i32 1"));
      eachTile(fn, (tileIndex) => new TileWriter({ ...context, tileIndex }, spills).write());
      fn.origins = [];
      fn.emit("ret i32 0");
    },
  );
}

/** Returns the bytes of scratch memory that it needs besides the dynamic shared memory. */
export function defineEntry(module: ModuleBuilder, setting: Setting, spills: Spills): number {
  // A line more than a lane group can reach, which also keeps equal arrays out of each other's cache sets.
  const margin = setting.plan.tiling.lanes * widestInterleaving * 8 + cacheLine;
  let used = alignUp(margin, cacheLine);
  const header = `define i32 @${entryName}(ptr %arguments, ptr %report, ptr %scratch, i64 %first, i64 %end, i32 %worker) nounwind`;
  module.define(entryName, header, (fn) => {
    const { slots } = setting.plan.kernel;
    const argument = (index: number): string => advance(fn, "%arguments", word(index), 8);
    const slot = (one: Slot, index: number): string => {
      if ("variable" in one)
        return typed(loadFrom(fn, argument(index), { type: one.variable.type, lanes: 1 }, 8));
      const pointer = fn.assign(`load ptr, ptr ${argument(index)}`, one.buffer.name);
      if (!setting.facts.privateArrays?.includes(one.buffer.id)) return `ptr ${pointer}`;
      // The slot of a private array holds the address of a table, with each worker's copy.
      return `ptr ${fn.assign(`load ptr, ptr ${advance(fn, pointer, scalarOperand("int32", "%worker"), 8)}`)}`;
    };
    const reserve = (bytes: number): string => {
      const pointer = advance(fn, "%scratch", word(used));
      used += alignUp(bytes + margin, cacheLine);
      return `ptr ${pointer}`;
    };
    const args = [
      ...slots.map(slot),
      ...[...scratchBuffers(setting).map((buffer) => bytesOf(setting, buffer)), spills.bytes, 0].map(reserve),
      "ptr %report",
      ...counts.map((_, index) => typed(loadFrom(fn, argument(slots.length + index), word(0), 8))),
      "i64 %first, i64 %end",
    ];
    fn.emit(`ret i32 ${fn.assign(`call i32 @tiles(${args.join(", ")})`)}`);
  });
  return used;
}
