/** The workers' copies of an array that a kernel only updates atomically. Worker 0 uses the array itself. */
import type { ReductionName } from "@warploom/codegen";
import { valuesOf } from "@warploom/data";
import { alignUp, sizeOf, volume } from "@warploom/ir";
import type { Addon } from "../../native/addon.ts";
import type { DeviceView } from "../device.ts";
import { CpuBuffer } from "./buffer.ts";

/** They work on bigint too. Storing the result wraps or rounds it. */
const merges: Record<ReductionName, (kept: number, other: number) => number> = {
  add: (kept, other) => kept + other,
  min: (kept, other) => (other < kept ? other : kept),
  max: (kept, other) => (other > kept ? other : kept),
  nanmin: (kept, other) => (other < kept || Number.isNaN(kept) ? other : kept),
  nanmax: (kept, other) => (other > kept || Number.isNaN(kept) ? other : kept),
  and: (kept, other) => kept & other,
  or: (kept, other) => kept | other,
  xor: (kept, other) => kept ^ other,
};

/** Copies never share a cache line, nor the pair of lines that a core prefetches together. */
const spacing = 128;

export class PrivateCopies {
  /** It starts with the table of the workers' addresses, which the kernel is given in place of the array. */
  readonly memory: CpuBuffer;
  private readonly reduction: ReductionName;
  private readonly original: Float64Array;
  private readonly copies: Float64Array[] = [];

  constructor(addon: Addon, view: DeviceView, reduction: ReductionName, workers: number) {
    const { dtype } = view;
    const size = volume(view.shape);
    const elements = ({ bytes }: CpuBuffer, byteOffset: number): Float64Array =>
      valuesOf({
        dtype,
        shape: [size],
        strides: [1],
        buffer: bytes.buffer,
        byteOffset: bytes.byteOffset + byteOffset,
      }) as Float64Array;
    const [tableBytes, copyBytes] = [alignUp(8 * workers, spacing), alignUp(size * sizeOf(dtype), spacing)];
    const own = view.buffer as CpuBuffer;
    this.reduction = reduction;
    this.original = elements(own, view.byteOffset);
    this.memory = new CpuBuffer(addon, tableBytes + (workers - 1) * copyBytes);
    const table = new BigUint64Array(this.memory.bytes.buffer, this.memory.bytes.byteOffset, workers);
    table[0] = own.address + BigInt(view.byteOffset);
    for (let worker = 1; worker < workers; worker++) {
      const offset = tableBytes + (worker - 1) * copyBytes;
      const copy = elements(this.memory, offset);
      // The other reductions may see a value twice. Among floats it is -0 that adds nothing.
      if (reduction !== "add" && reduction !== "xor") copy.set(this.original);
      else if (typeof copy[0] === "number") copy.fill(-0);
      table[worker] = this.memory.address + BigInt(offset);
      this.copies.push(copy);
    }
  }

  /** Merges the copies into the array, and frees them. */
  finish(): void {
    const { original } = this;
    const merge = merges[this.reduction];
    for (const copy of this.copies) {
      for (let index = 0; index < copy.length; index++)
        original[index] = merge(original[index] as number, copy[index] as number);
    }
    this.memory.release();
  }
}
