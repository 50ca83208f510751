import type { RealValue } from "./constants.ts";
import { diagnostic, type Diagnostic } from "./diagnostics.ts";
import { axisNames, type Dim3 } from "./gpu-operations.ts";
import { alignmentOf, alignUp, sizeOf } from "./layout.ts";
import type { Program } from "./typed.ts";
import { arrayType, type ArrayType, type ElementType, type Layout, type Type } from "./types.ts";

export interface LaunchShape {
  /** In blocks. */
  readonly grid: Dim3;
  readonly block: Dim3;
  /** The size of dynamic shared memory. */
  readonly sharedBytes: number;
}

/** What an array is apart from where its bytes are. */
export interface ArrayShape {
  readonly dtype: ElementType;
  readonly shape: readonly number[];
  /** In elements. They may be negative or zero. */
  readonly strides: readonly number[];
}

/** A little-endian view of host memory. Arrays that share a `buffer` may overlap. */
export interface HostArray extends ArrayShape {
  readonly buffer: ArrayBufferLike;
  /** Where the element at index zero starts. */
  readonly byteOffset: number;
}

/** A value that is not an array. A complex number is its two parts, a tuple its items, and a struct its fields. */
export type HostValue = RealValue | readonly HostValue[];

export interface ValueArgument {
  readonly type: Type;
  readonly value: HostValue;
}

export function volume(shape: readonly number[]): number {
  return shape.reduce((total, extent) => total * extent, 1);
}

export function contiguousStrides(shape: readonly number[], order: "C" | "F" = "C"): number[] {
  return shape.map((_, axis) => volume(order === "C" ? shape.slice(axis + 1) : shape.slice(0, axis)));
}

/** As in NumPy, the stride of an axis of one element does not count, and an empty array is contiguous. */
export function isContiguous({ shape, strides }: ArrayShape, order: "C" | "F"): boolean {
  const wanted = contiguousStrides(shape, order);
  return shape.includes(0) || shape.every((extent, axis) => extent === 1 || strides[axis] === wanted[axis]);
}

export function typeOfArray(array: ArrayShape): ArrayType {
  const layout: Layout = isContiguous(array, "C") ? "C" : isContiguous(array, "F") ? "F" : "A";
  return arrayType(array.dtype, array.shape.length, layout);
}

export interface LaunchLimits {
  readonly threadsPerBlock: number;
  readonly block: Dim3;
  readonly grid: Dim3;
  readonly sharedBytes: number;
}

/** CUDA's. The devices with no limits of their own keep to these, so that what runs there runs on a GPU. */
export const cudaLimits: LaunchLimits = {
  threadsPerBlock: 1024,
  block: [1024, 1024, 64],
  grid: [2 ** 31 - 1, 65535, 65535],
  sharedBytes: 48 * 1024,
};

export function staticSharedBytes(program: Program): number {
  return program.allocations.reduce(
    (end, { type }) =>
      type.space === "shared" && type.shape
        ? alignUp(end, alignmentOf(type.element)) + volume(type.shape) * sizeOf(type.element)
        : end,
    0,
  );
}

const int32Max = 2 ** 31 - 1;

/** The `launch-limit` errors of a launch. `arrays` has an entry for each parameter, undefined for a value. */
export function checkLaunch(
  program: Program,
  launch: LaunchShape,
  arrays: readonly (ArrayShape | undefined)[],
  limits: LaunchLimits = cudaLimits,
): Diagnostic[] {
  const { grid, block } = launch;
  const problems: string[] = [];
  if (
    volume(block) > limits.threadsPerBlock ||
    block.some((extent, axis) => extent > limits.block[axis as 0])
  ) {
    const fit = fittingShape(launch, limits);
    problems.push(
      `A block of ${printDim3(block)} threads is too large: the limit is ${limits.threadsPerBlock} threads, ` +
        `and ${printDim3(limits.block)} by axis. A grid of ${printDim3(fit.grid)} with a block of ` +
        `${printDim3(fit.block)} would fit and cover the same threads.`,
    );
  }
  for (const axis of [0, 1, 2] as const) {
    const name = axisNames[axis];
    if (grid[axis] > limits.grid[axis]) {
      problems.push(
        `The grid has ${grid[axis]} blocks along ${name}, and the limit is ${limits.grid[axis]}. Use larger ` +
          `blocks, or ${limits.grid[axis]} blocks and a loop that strides by the grid size.`,
      );
    } else if (program.indexType.name === "int32" && grid[axis] * block[axis] > int32Max) {
      problems.push(tooLargeForInt32(`The grid has ${grid[axis] * block[axis]} threads along ${name}`));
    }
  }
  const sharedBytes = staticSharedBytes(program) + launch.sharedBytes;
  if (sharedBytes > limits.sharedBytes) {
    problems.push(
      `A block needs ${sharedBytes} bytes of shared memory, and the limit is ${limits.sharedBytes}. ` +
        `Use smaller shared arrays.`,
    );
  }
  if (program.indexType.name === "int32") {
    program.wrapper.parameters.forEach(({ name }, index) => {
      const span = arrays[index] ? elementSpan(arrays[index]) : 0;
      if (span > int32Max) problems.push(tooLargeForInt32(`The array ${name} spans ${span} elements`));
    });
  }
  return problems.map((message) => diagnostic("error", "launch-limit", message, program.wrapper.at));
}

function elementSpan({ shape, strides }: ArrayShape): number {
  const reach = shape.reduce((span, extent, axis) => span + (extent - 1) * Math.abs(strides[axis] ?? 0), 1);
  return shape.includes(0) ? 0 : Math.max(reach, volume(shape));
}

function tooLargeForInt32(fact: string): string {
  return `${fact}, too many for the int32 indices of the gpu rules. Switch to the numba rules, whose indices are int64.`;
}

function fittingShape(launch: LaunchShape, limits: LaunchLimits): { grid: number[]; block: number[] } {
  const block = launch.block.map((extent, axis) => Math.min(extent, limits.block[axis as 0]));
  while (volume(block) > limits.threadsPerBlock) {
    const longest = Math.max(...block);
    block[block.lastIndexOf(longest)] = Math.ceil(longest / 2);
  }
  const threads = launch.grid.map((count, axis) => count * launch.block[axis as 0]);
  return { block, grid: threads.map((count, axis) => Math.ceil(count / (block[axis] ?? 1))) };
}

/** `16×16`: axes of 1 at the end are left out. */
export function printDim3(shape: readonly number[]): string {
  return shape.slice(0, Math.max(1, shape.findLastIndex((extent) => extent !== 1) + 1)).join("×");
}
