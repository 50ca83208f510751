import { cudaLimits, type Axis, type BarrierCount, type FenceScope, type ScalarName } from "@warploom/ir";
import type { Kernel } from "../core/ir.ts";
import type { Operand } from "../llvm/values.ts";
import type { Writer } from "./writer.ts";

export type HardwarePosition = "threadIdx" | "blockIdx" | "blockDim" | "gridDim";
export type ShuffleName = "shuffle" | "shuffleUp" | "shuffleDown" | "shuffleXor";

/** What tells one vendor's IR from the other's. A warp is 32 lanes, and a mask is uint32. */
export interface Target {
  readonly triple: string;
  /** In LLVM 14's spelling, which later versions upgrade. */
  readonly dataLayout: string;
  readonly callingConvention: string;
  /** What follows `llvm.` in the names of its own intrinsics. */
  readonly intrinsicPrefix: string;
  /** Where allocas are. */
  readonly stackSpace: number;
  /** By scope, what goes before the ordering of an atomic. */
  readonly syncScopes: Readonly<Record<"block" | "device", string>>;

  /** The kernel's attributes. `threads` is the most that a block will have, if that is known. */
  attributes(threads: number | undefined): string;
  /** Globals and metadata, once the body is written. `kernel` is the function after its type. */
  trailer(w: Writer, kernel: string, threads: number | undefined): readonly string[];

  position(w: Writer, name: HardwarePosition, axis: Axis): Operand;
  /** The math library's symbol for what C calls `name` on a double. */
  mathFunction(name: string, type: ScalarName, fast: boolean): string;
  /** Whether every LLVM rounds `llvm.sqrt` correctly. */
  readonly exactSquareRoot: boolean;

  barrier(w: Writer): void;
  warpBarrier(w: Writer, mask: Operand): void;
  countingBarrier(w: Writer, op: BarrierCount, predicate: Operand): Operand;
  fence(w: Writer, scope: FenceScope): void;

  lane(w: Writer): Operand;
  activeMask(w: Writer): Operand;
  ballot(w: Writer, mask: Operand, predicate: Operand): Operand;
  /** The 32 bits that the lane `source`, from 0 to 31, holds. */
  readLane(w: Writer, mask: Operand, value: Operand, source: Operand): Operand;
  /** As `readLane`, for a distance from 0 to 31, where the hardware finds the lane itself. */
  shuffle?(w: Writer, op: ShuffleName, mask: Operand, value: Operand, distance: Operand): Operand;
  matchAny?(w: Writer, mask: Operand, value: Operand): Operand;
}

/** One more than the largest `threadIdx` along an axis. */
export function threadLimit({ block }: Kernel, axis: Axis): number {
  return block?.[axis] ?? cudaLimits.threadsPerBlock;
}
