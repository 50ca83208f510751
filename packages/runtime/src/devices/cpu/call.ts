/** One piece of compiled code with its arguments packed, ready to run as often as they stay the same. */
import {
  readFailure,
  readPrinted,
  reportWord,
  slotValue,
  tileCounts,
  type core,
  type CpuModule,
  type ReductionName,
} from "@warploom/codegen";
import { refuse, required, volume, type LaunchShape } from "@warploom/ir";
import type { NativeKernel } from "../../native/addon.ts";
import {
  MAX_PRINTED_LINES,
  type Awaitable,
  type DeviceArgument,
  type DeviceView,
  type LaunchOutcome,
} from "../device.ts";
import type { CpuBuffer } from "./buffer.ts";
import type { Host } from "./host.ts";
import { PrivateCopies } from "./private-copies.ts";

export interface Code {
  readonly module: CpuModule;
  readonly native: NativeKernel;
  /** Of the arrays that each worker has a copy of. */
  readonly reductions: ReadonlyMap<core.Buffer, ReductionName>;
}

/** Up to this many instructions over all threads take less time than handing them to the pool. */
const smallLaunch = 1_000_000;
const nothing: readonly never[] = [];

function writeSlot(words: DataView, index: number, type: string, value: number | bigint | boolean): void {
  if (type === "float32") words.setFloat32(8 * index, Number(value), true);
  else if (type === "float64") words.setFloat64(8 * index, Number(value), true);
  else words.setBigInt64(8 * index, BigInt(value), true);
}

export class Call {
  /** The buffers that the kernel writes. */
  readonly written: readonly CpuBuffer[];
  private readonly host: Host;
  private readonly code: Code;
  private readonly args: readonly DeviceArgument[];
  private readonly shape: LaunchShape;
  private readonly words: DataView<ArrayBuffer>;
  private readonly report: BigInt64Array<ArrayBuffer>;
  /** The same memory, which is quicker to test. */
  private readonly reportHalves: Int32Array;
  private readonly tiles: number;
  private readonly isSmall: boolean;

  constructor(host: Host, code: Code, args: readonly DeviceArgument[], shape: LaunchShape) {
    const { slots, lineWords, work } = code.module;
    const tiles = tileCounts(code.module, shape.grid);
    this.host = host;
    this.code = code;
    this.args = args;
    this.shape = shape;
    this.tiles = volume(tiles);
    this.isSmall = work * volume(shape.grid) * volume(shape.block) <= smallLaunch;
    this.written = slots.flatMap((slot) =>
      slot.kind === "data" && slot.written ? [(args[slot.parameter] as DeviceView).buffer as CpuBuffer] : [],
    );
    this.report = new BigInt64Array(new ArrayBuffer(8 * (reportWord.lines + lineWords * MAX_PRINTED_LINES)));
    this.reportHalves = new Int32Array(this.report.buffer);
    this.clearReport();
    this.words = new DataView(new ArrayBuffer(8 * (slots.length + 6)));
    slots.forEach((slot, index) => {
      if ("variable" in slot)
        writeSlot(this.words, index, slot.variable.type, slotValue(slot, args, shape.sharedBytes));
      else if (slot.kind === "data") {
        const { buffer, byteOffset } = args[slot.parameter] as DeviceView;
        writeSlot(this.words, index, "int64", (buffer as CpuBuffer).address + BigInt(byteOffset));
      }
    });
    [...shape.grid, ...tiles].forEach((count, index) =>
      writeSlot(this.words, slots.length + index, "int64", count),
    );
  }

  serves(args: readonly DeviceArgument[], { grid, sharedBytes }: LaunchShape): boolean {
    const own = this.shape.grid;
    const sameShape =
      grid[0] === own[0] &&
      grid[1] === own[1] &&
      grid[2] === own[2] &&
      sharedBytes === this.shape.sharedBytes;
    return sameShape && args.every((argument, index) => Object.is(argument, this.args[index]));
  }

  /** It must not be called again until the result has settled. */
  run(): Awaitable<LaunchOutcome> {
    const { module, native } = this.code;
    const { tiles, words, report } = this;
    const workers = this.isSmall ? 1 : Math.min(tiles, this.host.threads);
    const copies = this.code.reductions.size > 0 ? this.copyArrays(workers) : nothing;
    const scratchBytes = module.scratchBytes + this.shape.sharedBytes;
    if (this.isSmall)
      return this.outcome(native.run(words.buffer, report.buffer, tiles, scratchBytes), copies);
    return native.start(words.buffer, report.buffer, tiles, scratchBytes, workers).then(
      (kernelMs) => this.outcome(kernelMs, copies),
      ({ message }: Error) => refuse("out-of-memory", message),
    );
  }

  private copyArrays(workers: number): PrivateCopies[] {
    return this.code.module.slots.flatMap((slot, index) => {
      const reduction = slot.kind === "data" && this.code.reductions.get(slot.buffer);
      if (!reduction) return [];
      const copies = new PrivateCopies(
        this.host.addon,
        required(this.args[slot.parameter]) as DeviceView,
        reduction,
        workers,
      );
      writeSlot(this.words, index, "int64", copies.memory.address);
      return [copies];
    });
  }

  private outcome(runMs: number, copies: readonly PrivateCopies[]): LaunchOutcome {
    let kernelMs = runMs;
    if (copies.length > 0) {
      const start = performance.now();
      for (const each of copies) each.finish();
      kernelMs += performance.now() - start;
    }
    const { module } = this.code;
    const failed =
      this.reportHalves[2 * reportWord.failedChunk] || this.reportHalves[2 * reportWord.failedChunk + 1];
    if (!failed && module.lineWords === 0) return { kernelMs, diagnostics: nothing, printed: nothing };
    const failure = readFailure(module, this.report);
    const { lines, more } = readPrinted(module, this.report);
    this.clearReport();
    return { kernelMs, diagnostics: failure ? [failure] : [], printed: lines, printedMore: more };
  }

  private clearReport(): void {
    this.report.fill(0n, 0, reportWord.lines);
    this.report[reportWord.capacity] = BigInt(MAX_PRINTED_LINES);
  }
}
