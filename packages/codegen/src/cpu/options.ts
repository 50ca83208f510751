import type { Dim3, ScalarName } from "@warploom/ir";
import type { Kernel } from "../core/ir.ts";
import { bitsOf } from "../core/scalars.ts";

export interface CpuTarget {
  /** The width of a vector register. */
  readonly vectorBits: 128 | 256 | 512;
  /** The letter of the vector function ABI, and the C names of the functions that a vector library has in it. */
  readonly vectorMath?: { readonly abi: string; readonly functions: readonly string[] };
}

/** Promises about the launches that the code will serve. Each makes it faster, and none is needed. */
export interface LaunchFacts {
  /** No extent of an array or the grid is above `smallExtent`, and no array spans 2 GiB. */
  readonly small?: boolean;
  /** The values of some extents and strides, by the index of their slot. */
  readonly constants?: Readonly<Record<number, number>>;
  /** About how many threads the grid has along each axis, if fewer than fill a lane group. Only a hint. */
  readonly threads?: Dim3;
  /** The arrays that each worker has a copy of, by the id of their buffer. See `reductionsOf`. */
  readonly privateArrays?: readonly number[];
}

export const smallExtent = 2 ** 30;
export const mostLanes = 64;
/** Lanes that are up to this many scalars apart are quicker to load whole and shuffle than to gather. */
export const widestInterleaving = 4;
/** This much memory before and after every array must be readable, so that a load never needs a mask. */
export const marginBytes = mostLanes * widestInterleaving * 8;

export interface CpuOptions {
  readonly block: Dim3;
  /** AVX-512 without a vector library, if left out. */
  readonly target?: CpuTarget;
  /** False promises that no array which the kernel writes shares memory with another. */
  readonly overlapping?: boolean;
  readonly facts?: LaunchFacts;
}

/** The name of a function in a vector library, such as `_ZGVeN16v_expf`. */
export function vectorSymbol(
  abi: string,
  vectorBits: number,
  type: ScalarName,
  name: string,
  arity: number,
): string {
  return `_ZGV${abi}N${vectorBits / bitsOf(type)}${"v".repeat(arity)}_${name}`;
}

/** Of an array, and of the grid in threads. */
export function largestExtent({ indexType }: Pick<Kernel, "indexType">, { small }: LaunchFacts): number {
  return small ? smallExtent : indexType === "int32" ? 2 ** 31 - 1 : 2 ** 48;
}
