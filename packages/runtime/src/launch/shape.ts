import { refuse, type Dim3, type LaunchShape } from "@warploom/ir";

/** Along x, then optionally y and z. */
export type Extents = number | readonly number[];

export interface ShapeOptions {
  /** In blocks. */
  readonly grid: Extents;
  /** In threads. */
  readonly block: Extents;
  /** The size of dynamic shared memory. */
  readonly sharedBytes?: number;
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function toDim3(extents: Extents, name: string): Dim3 {
  const listed = typeof extents === "number" ? [extents] : extents;
  if (!Array.isArray(listed) || listed.length === 0 || listed.length > 3 || !listed.every(isCount)) {
    refuse("usage", `A ${name} is one to three whole numbers from 0 up, and ${String(extents)} is not.`);
  }
  const axes: readonly number[] = listed;
  return [axes[0] ?? 1, axes[1] ?? 1, axes[2] ?? 1];
}

export function launchShape({ grid, block, sharedBytes = 0 }: ShapeOptions): LaunchShape {
  if (!isCount(sharedBytes))
    refuse("usage", `Shared bytes are a whole number from 0 up, and ${sharedBytes} is not.`);
  return { grid: toDim3(grid, "grid"), block: toDim3(block, "block"), sharedBytes };
}

export function isEmpty({ grid, block }: LaunchShape): boolean {
  return grid[0] * grid[1] * grid[2] * block[0] * block[1] * block[2] === 0;
}

export function sameDim3(a: Dim3, b: Dim3): boolean {
  return a[0] === b[0] && a[1] === b[1] && a[2] === b[2];
}

export function sameShape(a: LaunchShape, b: LaunchShape): boolean {
  return sameDim3(a.grid, b.grid) && sameDim3(a.block, b.block) && a.sharedBytes === b.sharedBytes;
}
