import { marginBytes } from "@warploom/codegen";
import { refuse } from "@warploom/ir";
import type { Addon } from "../../native/addon.ts";
import type { DeviceBuffer } from "../device.ts";

export class CpuBuffer implements DeviceBuffer {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly address: bigint;
  /** Settles when the launch that is writing here has ended. It never rejects. */
  writer: Promise<unknown> | undefined;
  private readonly addon: Addon;

  constructor(addon: Addon, length: number) {
    this.addon = addon;
    try {
      this.bytes = new Uint8Array(addon.allocate(length + 2 * marginBytes), marginBytes, length);
    } catch {
      refuse(
        "out-of-memory",
        `There is no room for an array of ${length} bytes. Release others, or make it smaller.`,
      );
    }
    this.address = addon.addressOf(new Uint8Array(this.bytes.buffer)) + BigInt(marginBytes);
  }

  release(): void {
    this.addon.free(this.bytes.buffer);
  }
}
