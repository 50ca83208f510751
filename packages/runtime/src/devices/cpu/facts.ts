/** What a launch's arguments let the compiler assume. The facts are coarse, so that similar launches share code. */
import { mostLanes, smallExtent, type core, type LaunchFacts, type ReductionName } from "@warploom/codegen";
import { byteRange } from "@warploom/data";
import {
  isContiguous,
  required,
  sizeOf,
  volume,
  type ArrayShape,
  type Dim3,
  type HostValue,
  type LaunchShape,
} from "@warploom/ir";

export type Arguments = readonly (ArrayShape | HostValue)[];

/** An inner axis this short holds coordinates or colour channels, and is the same from launch to launch. */
const shortAxis = 4;
/** A worker's copy of an array costs about as much to clear and merge as this many locked updates, per element. */
const copyCost = 0.25;
const alwaysWorthCopying = 4096;
const largestCopyBytes = 4 * 2 ** 20;

function isSmall(array: ArrayShape): boolean {
  const [start, end] = byteRange({ ...array, byteOffset: 0 });
  return end - start < 2 ** 31 && [...array.shape, ...array.strides].every((n) => Math.abs(n) <= smallExtent);
}

function constantOf(slot: core.Slot, args: Arguments): number | undefined {
  if (slot.kind !== "extent" && slot.kind !== "stride") return undefined;
  const { shape, strides } = args[slot.parameter] as ArrayShape;
  const value = required((slot.kind === "extent" ? shape : strides)[slot.axis]);
  const short =
    slot.kind === "stride" ? Math.abs(value) <= shortAxis : shape.length > 1 && value <= shortAxis;
  return short ? value : undefined;
}

function isWorthCopying(array: ArrayShape, threads: number, workers: number): boolean {
  const size = volume(array.shape);
  if (size === 0 || !(isContiguous(array, "C") || isContiguous(array, "F"))) return false;
  if (size <= alwaysWorthCopying || workers === 1) return true;
  return size * sizeOf(array.dtype) <= largestCopyBytes && size * workers * copyCost <= threads;
}

export function factsOf(
  { slots }: core.Kernel,
  reductions: ReadonlyMap<core.Buffer, ReductionName>,
  args: Arguments,
  { grid, block }: LaunchShape,
  workers: number,
): LaunchFacts {
  const threads: Dim3 = [grid[0] * block[0], grid[1] * block[1], grid[2] * block[2]];
  const arrays = slots.flatMap((slot) =>
    slot.kind === "data" ? [{ buffer: slot.buffer, array: args[slot.parameter] as ArrayShape }] : [],
  );
  const rounded = (axis: 0 | 1 | 2): number => Math.min(mostLanes, 2 ** Math.ceil(Math.log2(threads[axis])));
  return {
    small: threads.every((count) => count <= smallExtent) && arrays.every(({ array }) => isSmall(array)),
    constants: Object.fromEntries(
      slots.flatMap((slot, index) => {
        const value = constantOf(slot, args);
        return value === undefined ? [] : [[index, value]];
      }),
    ),
    threads: [rounded(0), rounded(1), rounded(2)],
    privateArrays: arrays
      .filter(
        ({ buffer, array }) => reductions.has(buffer) && isWorthCopying(array, volume(threads), workers),
      )
      .map(({ buffer }) => buffer.id),
  };
}
