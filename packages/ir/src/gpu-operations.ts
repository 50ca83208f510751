/** The GPU's own operations. A warp is 32 threads, in the order of x, then y, then z. */

export const warpSize = 32;
export type Axis = 0 | 1 | 2;
export const axisNames = ["x", "y", "z"] as const;
export type Dim3 = readonly [x: number, y: number, z: number];

/** `grid` is `blockIdx * blockDim + threadIdx`, and `gridsize` is `gridDim * blockDim`. `laneid` has no axis but 0. */
export type PositionName = "threadIdx" | "blockIdx" | "blockDim" | "gridDim" | "grid" | "gridsize" | "laneid";

interface AtomicEntry {
  readonly title: string;
  /** The name under `cuda.atomic`. */
  readonly python: string;
  /** The elements that it takes, among those of 32 and 64 bits. */
  readonly elements: "real" | "integer" | "unsigned";
  readonly help: string;
}

/** Each is indivisible, orders nothing else, and yields the element's old value. */
// prettier-ignore
export const atomics = {
  add: { title: "Atomic add", python: "add", elements: "real", help: "Adds the value to the element." },
  sub: { title: "Atomic subtract", python: "sub", elements: "real", help: "Subtracts the value from the element." },
  min: { title: "Atomic minimum", python: "min", elements: "real", help: "Stores the value if it is less than the element. An element that is NaN stays." },
  max: { title: "Atomic maximum", python: "max", elements: "real", help: "Stores the value if it is greater than the element. An element that is NaN stays." },
  nanmin: { title: "Atomic minimum, ignoring NaN", python: "nanmin", elements: "real", help: "Keeps the smaller of the two, or the one that is not NaN." },
  nanmax: { title: "Atomic maximum, ignoring NaN", python: "nanmax", elements: "real", help: "Keeps the larger of the two, or the one that is not NaN." },
  and: { title: "Atomic and", python: "and_", elements: "integer", help: "Keeps the bits set in both." },
  or: { title: "Atomic or", python: "or_", elements: "integer", help: "Sets the value's bits in the element." },
  xor: { title: "Atomic xor", python: "xor", elements: "integer", help: "Flips the value's bits in the element." },
  exch: { title: "Atomic exchange", python: "exch", elements: "real", help: "Stores the value." },
  inc: { title: "Atomic increment", python: "inc", elements: "unsigned", help: "Stores 0 if the element is at least the value, else adds 1." },
  dec: { title: "Atomic decrement", python: "dec", elements: "unsigned", help: "Stores the value if the element is 0 or above it, else subtracts 1." },
  cas: { title: "Compare and swap", python: "cas", elements: "integer", help: "Stores the value if the element equals the expected one." },
} as const satisfies Record<string, AtomicEntry>;

export type AtomicName = keyof typeof atomics;

export interface WarpEntry {
  readonly title: string;
  /** The name under `cuda`. */
  readonly python: string;
  /** In the typed AST `mask` is uint32, `predicate` bool, `value` any real number, and the rest int32. */
  readonly inputs: readonly string[];
  /** `value` is that input's type, `mask` is uint32, and `match` is the tuple (uint32, bool). */
  readonly result: "value" | "bool" | "mask" | "match";
  readonly help: string;
}

/** The lanes named in `mask` take part. A shuffle from a lane outside the warp yields the caller's own value. */
// prettier-ignore
export const warpOperations = {
  shuffle: { title: "Shuffle", python: "shfl_sync", inputs: ["mask", "value", "lane"], result: "value", help: "The value held by the given lane, modulo 32." },
  shuffleUp: { title: "Shuffle up", python: "shfl_up_sync", inputs: ["mask", "value", "delta"], result: "value", help: "The value held by the lane delta below this one." },
  shuffleDown: { title: "Shuffle down", python: "shfl_down_sync", inputs: ["mask", "value", "delta"], result: "value", help: "The value held by the lane delta above this one." },
  shuffleXor: { title: "Shuffle xor", python: "shfl_xor_sync", inputs: ["mask", "value", "bits"], result: "value", help: "The value held by the lane whose number is this one's xor bits." },
  all: { title: "Vote all", python: "all_sync", inputs: ["mask", "predicate"], result: "bool", help: "True if the predicate holds in every lane." },
  any: { title: "Vote any", python: "any_sync", inputs: ["mask", "predicate"], result: "bool", help: "True if the predicate holds in some lane." },
  same: { title: "Vote equal", python: "eq_sync", inputs: ["mask", "predicate"], result: "bool", help: "True if the predicate is the same in every lane." },
  ballot: { title: "Ballot", python: "ballot_sync", inputs: ["mask", "predicate"], result: "mask", help: "One bit for each lane in which the predicate holds." },
  matchAny: { title: "Match any", python: "match_any_sync", inputs: ["mask", "value"], result: "mask", help: "One bit for each lane that holds the same bits as this one." },
  matchAll: { title: "Match all", python: "match_all_sync", inputs: ["mask", "value"], result: "match", help: "(mask, True) if every lane holds the same bits, else (0, False)." },
  activeMask: { title: "Active lanes", python: "activemask", inputs: [], result: "mask", help: "One bit for each lane that runs this together with the caller." },
} as const satisfies Record<string, WarpEntry>;

export type WarpName = keyof typeof warpOperations;

/**
 * `local` and `global` both wait for every thread of the block that has not returned. `global` (CUDA's
 * `syncthreads`) orders the block's accesses to shared and global memory; `local` only those to shared memory.
 * `warp` waits for the lanes in its mask, and orders their accesses.
 */
export type BarrierScope = "local" | "global" | "warp";
/** A `global` barrier that yields, as int32, how many threads' predicates hold, or 1 if all or any do. */
export type BarrierCount = "count" | "and" | "or";
export type FenceScope = "block" | "device" | "system";
