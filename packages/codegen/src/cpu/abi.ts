/**
 * How compiled code and its caller talk. native/thread_pool.h gives the entry's signature.
 *
 * The arguments are words of 8 bytes: one for each slot of the kernel, then the grid in blocks, then the grid in
 * tiles. The report is words too, and starts as zeros.
 */
import {
  convertReal,
  printReal,
  required,
  types,
  type Diagnostic,
  type Dim3,
  type RealValue,
  type ScalarName,
} from "@warploom/ir";
import type { Site, Slot } from "../core/ir.ts";
import { compareThreads, failureDiagnostic, type ThreadId } from "../core/report.ts";
import type { MappedText } from "../source-map.ts";
import type { Tiling } from "./plan/tiling.ts";

export const entryName = "warploom_run";

/** The words of the report. `thread` is three: the place of lane 0 in the grid, along the tile's axes. */
export const reportWord = {
  lock: 0,
  /** One more than the first tile of the chunk that failed. The lowest chunk's failure is kept. */
  failedChunk: 1,
  site: 2,
  lanes: 3,
  index: 4,
  step: 5,
  extent: 6,
  thread: 7,
  /** How many lines were printed, even if they did not all fit. */
  printed: 10,
  /** The caller sets this to the number of lines that fit. */
  capacity: 11,
  /** Each line is its site, its thread, and a word for each value. */
  lines: 12,
} as const;
export const lineHeaderWords = 4;

export interface CpuModule extends MappedText {
  readonly slots: readonly Slot[];
  readonly block: Dim3;
  readonly tiling: Tiling;
  readonly sites: readonly Site[];
  /** The words of one printed line, or 0 if the kernel prints nothing. */
  readonly lineWords: number;
  /** What each worker needs, besides the dynamic shared memory. */
  readonly scratchBytes: number;
  /** A rough bound on the instructions of one thread. It is Infinity for a loop of unknown length. */
  readonly work: number;
  /** The shared libraries that plugins' functions are in. */
  readonly libraries: readonly string[];
}

/** How many tiles cover a grid, along each of their axes. */
export function tileCounts({ block, tiling: { axes, tile } }: CpuModule, grid: Dim3): Dim3 {
  const along = (own: 0 | 1 | 2): number => Math.ceil((grid[axes[own]] * block[axes[own]]) / tile[own]);
  return [along(0), along(1), along(2)];
}

function threadAt({ block, tiling }: CpuModule, words: BigInt64Array, start: number, lane = 0): ThreadId {
  const places = block.map((_, axis) => {
    const own = tiling.axes.findIndex((other) => other === axis);
    return Number(words[start + own]) + (own === 0 ? lane : 0);
  });
  return {
    block: block.map((extent, axis) => Math.floor(required(places[axis]) / extent)),
    thread: block.map((extent, axis) => required(places[axis]) % extent),
  };
}

/** The error that ended a launch, if one did. */
export function readFailure(module: CpuModule, words: BigInt64Array): Diagnostic | undefined {
  const word = (name: keyof typeof reportWord): bigint => required(words[reportWord[name]]);
  const site = module.sites[Number(word("site"))];
  if (word("failedChunk") === 0n || site?.kind !== "fail") return undefined;
  const type = types[site.types[0] ?? "int64"];
  const extent = word("extent");
  const candidates = Array.from({ length: module.tiling.lanes }, (_, lane) => ({
    lane,
    index: BigInt(convertReal(word("index") + word("step") * BigInt(lane), type)),
  })).filter(({ lane }) => (word("lanes") >> BigInt(lane)) & 1n);
  const { lane, index } =
    candidates.find((one) => one.index < 0n || one.index >= extent) ?? required(candidates[0]);
  return failureDiagnostic(
    site.failure,
    [index, extent],
    threadAt(module, words, reportWord.thread, lane),
    site.at,
  );
}

function printedValue(words: BigInt64Array, index: number, type: ScalarName): RealValue {
  const offset = words.byteOffset + 8 * index;
  if (type === "float32") return new DataView(words.buffer).getFloat32(offset, true);
  if (type === "float64") return new DataView(words.buffer).getFloat64(offset, true);
  return convertReal(required(words[index]), types[type]);
}

/** The lines that were kept, by block and thread, and each thread's in the order in which it printed them. */
export function readPrinted(module: CpuModule, words: BigInt64Array): { lines: string[]; more: boolean } {
  const [printed, capacity] = [Number(words[reportWord.printed]), Number(words[reportWord.capacity])];
  const records = Array.from({ length: Math.min(printed, capacity) }, (_, line) => {
    const start = reportWord.lines + line * module.lineWords;
    const site = required(module.sites[Number(words[start])]);
    let next = start + lineHeaderWords;
    const items = (site.kind === "print" ? site.items : []).map((item) =>
      typeof item === "string" ? item : printReal(printedValue(words, next++, item.type), types[item.type]),
    );
    return { ...threadAt(module, words, start + 1), text: items.join(" ") };
  });
  return { lines: records.sort(compareThreads).map(({ text }) => text), more: printed > capacity };
}
