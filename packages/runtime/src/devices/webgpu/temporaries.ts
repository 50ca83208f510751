import { alignUp } from "@warploom/ir";
import { usage } from "./connection.ts";

/** What one launch needs on the device, and no longer. WebGPU zeroes every new buffer. */
export class Temporaries {
  private readonly device: GPUDevice;
  private readonly made: (GPUBuffer | GPUQuerySet)[] = [];

  constructor(device: GPUDevice) {
    this.device = device;
  }

  storage(size: number): GPUBuffer {
    return this.buffer(size, usage.storage | usage.copySource | usage.copyTarget);
  }

  /** One slice of `size` bytes for each list of words. */
  uniforms(slices: readonly (readonly number[])[]): { buffer: GPUBuffer; size: number } {
    const size = alignUp(4 * (slices[0]?.length || 1), this.device.limits.minUniformBufferOffsetAlignment);
    const words = new Uint32Array((slices.length * size) / 4);
    slices.forEach((slice, index) => words.set(slice, (index * size) / 4));
    const buffer = this.buffer(words.byteLength, usage.uniform | usage.copyTarget);
    this.device.queue.writeBuffer(buffer, 0, words);
    return { buffer, size };
  }

  /** For the times at which a pass begins and ends. */
  timer(): { writes: GPUComputePassTimestampWrites; results: GPUBuffer } {
    const querySet = this.device.createQuerySet({ type: "timestamp", count: 2 });
    this.made.push(querySet);
    return {
      writes: { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
      results: this.buffer(16, usage.queryResolve | usage.copySource),
    };
  }

  destroy(): void {
    for (const resource of this.made) resource.destroy();
  }

  private buffer(size: number, usage: number): GPUBuffer {
    const buffer = this.device.createBuffer({ size, usage });
    this.made.push(buffer);
    return buffer;
  }
}
