import { alignUp, refuse } from "@warploom/ir";
import type { DeviceBuffer } from "../device.ts";

/** GPUBufferUsage, which Dawn does not put among the globals. */
export const usage = {
  mapRead: 0x1,
  copySource: 0x4,
  copyTarget: 0x8,
  uniform: 0x40,
  storage: 0x80,
  queryResolve: 0x200,
} as const;

const mapModeRead = 0x1;
const pieceBytes = 64 * 2 ** 20;

export interface WebgpuBuffer extends DeviceBuffer {
  readonly handle: GPUBuffer;
  /** WebGPU reports a failed allocation only later. */
  readonly failure: Promise<GPUError | null>;
}

/** A GPUDevice whose errors, which WebGPU only logs, become diagnostics. */
export class Connection {
  readonly device: GPUDevice;
  /** Offsets in the shaders are uint32. */
  readonly maxBytes: number;
  private lost: string | undefined;

  constructor(device: GPUDevice) {
    this.device = device;
    this.maxBytes = Math.min(
      device.limits.maxBufferSize,
      device.limits.maxStorageBufferBindingSize,
      2 ** 32 - 4,
    );
    void device.lost.then(({ message }) => (this.lost = message));
  }

  /** Makes calls that do not wait, and rejects if any of them failed. */
  async attempt<T>(calls: () => T): Promise<T> {
    const { device } = this;
    device.pushErrorScope("validation");
    device.pushErrorScope("out-of-memory");
    let scopes: Promise<GPUError | null>[];
    let result: T;
    try {
      result = calls();
    } finally {
      scopes = [device.popErrorScope(), device.popErrorScope()];
    }
    const [exhausted, invalid] = await this.wait(Promise.all(scopes));
    if (exhausted) refuseMemory();
    if (invalid) refuse("device-error", `WebGPU refused the work: ${invalid.message}`);
    return result;
  }

  /** Once the device is lost, its promises settle in arbitrary ways. */
  async wait<T>(work: Promise<T>): Promise<T> {
    await Promise.allSettled([work]);
    if (this.lost !== undefined) {
      refuse(
        "device-error",
        `The WebGPU device was lost (${this.lost.trim()}), and stays unusable until this process ends. Drivers ` +
          `end a kernel that runs for seconds; split the work into shorter launches.`,
      );
    }
    return work;
  }

  allocate(bytes: number): WebgpuBuffer {
    if (bytes > this.maxBytes) {
      refuse(
        "out-of-memory",
        `An array takes ${bytes} bytes, and this WebGPU device allows ${this.maxBytes}. Use smaller arrays or another device.`,
      );
    }
    const { device } = this;
    device.pushErrorScope("out-of-memory");
    const handle = device.createBuffer({
      size: alignUp(Math.max(bytes, 1), 4),
      usage: usage.storage | usage.copySource | usage.copyTarget,
    });
    const failure = device.popErrorScope().catch(() => null);
    return { handle, failure, release: () => handle.destroy() };
  }

  /** Copies in pieces, so that reading a large array back takes little more memory. */
  async read({ handle, failure }: WebgpuBuffer, byteOffset: number, target: Uint8Array): Promise<void> {
    if (await failure) refuseMemory();
    for (let done = 0; done < target.length; done += pieceBytes) {
      await this.download(handle, byteOffset + done, target.subarray(done, done + pieceBytes));
    }
  }

  /** WebGPU copies whole words, so the other bytes of a word at either end are read first. */
  async write(buffer: WebgpuBuffer, byteOffset: number, source: Uint8Array): Promise<void> {
    if (await buffer.failure) refuseMemory();
    for (let done = 0; done < source.length;) {
      const start = byteOffset + done;
      const skipped = start % 4;
      const left = source.length - done;
      const length =
        skipped > 0 || left < 4 ? Math.min(4 - skipped, left) : Math.min(left - (left % 4), pieceBytes);
      let words = source.subarray(done, done + length);
      if (length < 4) {
        const word = new Uint8Array(4);
        await this.download(buffer.handle, start - skipped, word);
        word.set(words, skipped);
        words = word;
      }
      await this.attempt(() => this.device.queue.writeBuffer(buffer.handle, start - skipped, words));
      await this.wait(this.device.queue.onSubmittedWorkDone());
      done += length;
    }
  }

  async download(buffer: GPUBuffer, byteOffset: number, target: Uint8Array): Promise<void> {
    const skipped = byteOffset % 4;
    const size = alignUp(skipped + target.length, 4);
    const staging = this.device.createBuffer({ size, usage: usage.mapRead | usage.copyTarget });
    try {
      await this.submit((encoder) =>
        encoder.copyBufferToBuffer(buffer, byteOffset - skipped, staging, 0, size),
      );
      await this.wait(staging.mapAsync(mapModeRead));
      target.set(new Uint8Array(staging.getMappedRange(), skipped, target.length));
    } finally {
      staging.destroy();
    }
  }

  submit(record: (encoder: GPUCommandEncoder) => void): Promise<void> {
    return this.attempt(() => {
      const encoder = this.device.createCommandEncoder();
      record(encoder);
      this.device.queue.submit([encoder.finish()]);
    });
  }
}

export function refuseMemory(): never {
  refuse("out-of-memory", "The WebGPU device is out of memory. Use smaller arrays, or free some.");
}
