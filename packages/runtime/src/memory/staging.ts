import { byteRange } from "@warploom/data";
import { required, type HostArray } from "@warploom/ir";
import { inTurn } from "../awaitable.ts";
import type { Awaitable, Device, DeviceBuffer, DeviceView, Queue } from "../devices/device.ts";
import { download } from "./transfer.ts";

/** Bytes of one host buffer that arguments cover without a gap. */
interface Region {
  readonly source: ArrayBufferLike;
  readonly start: number;
  end: number;
  buffer?: DeviceBuffer;
}

/** No element needs more. */
const ALIGNMENT = 8;

function baseOf({ start }: Region): number {
  return start - (start % ALIGNMENT);
}

/** Device copies of one launch's host arrays. Arrays that overlap on the host overlap in the same way on the device. */
export class Staging {
  private readonly regions: Region[] = [];
  private readonly regionOf = new Map<HostArray, Region>();

  constructor(arrays: readonly HostArray[]) {
    const spans = arrays.map((array) => ({ array, range: byteRange(array) }));
    for (const { array, range } of spans.sort((a, b) => a.range[0] - b.range[0])) {
      const [start, end] = range;
      const joined = this.regions.find((region) => region.source === array.buffer && start < region.end);
      const region = joined ?? { source: array.buffer, start, end };
      if (!joined) this.regions.push(region);
      region.end = Math.max(region.end, end);
      this.regionOf.set(array, region);
    }
  }

  /** The same object for arrays that will share a buffer. */
  identityOf(array: HostArray): object {
    return required(this.regionOf.get(array));
  }

  /** Even an array that is only written goes up, since the kernel may leave some of it alone. */
  upload(device: Device, queue: Queue): Awaitable<void> {
    return inTurn(this.regions, (region) => {
      const { source, start, end } = region;
      region.buffer = device.allocate(end - baseOf(region));
      if (end === start) return undefined;
      return queue.write(region.buffer, start - baseOf(region), new Uint8Array(source, start, end - start));
    });
  }

  viewOf(array: HostArray): DeviceView {
    const { dtype, shape, strides, byteOffset } = array;
    const region = required(this.regionOf.get(array));
    return {
      dtype,
      shape,
      strides,
      buffer: required(region.buffer),
      byteOffset: byteOffset - baseOf(region),
    };
  }

  download(queue: Queue, arrays: readonly HostArray[]): Awaitable<void> {
    return inTurn(arrays, (array) => download(queue, this.viewOf(array), array));
  }

  release(): void {
    for (const { buffer } of this.regions) buffer?.release();
  }
}
