import { allocateArray, checkedSize, orderOf, printArray, type Order } from "@warploom/data";
import {
  contiguousStrides,
  isContiguous,
  parseType,
  refuse,
  sameType,
  typeOfArray,
  volume,
  type ArrayShape,
  type ArrayType,
  type ElementType,
  type HostArray,
} from "@warploom/ir";
import { andThen } from "../awaitable.ts";
import type { Awaitable, DeviceBuffer, DeviceView, Queue } from "../devices/device.ts";
import { streamFor, streamOn, type Placement } from "../devices/registry.ts";
import type { ComputeDevice, Stream } from "../stream.ts";
import { toHostArray, type HostData } from "./host.ts";
import { SharedResource } from "./shared-resource.ts";
import { download, upload } from "./transfer.ts";

/** A contiguous array in a device's memory. */
export class DeviceArray implements ArrayShape {
  readonly device: ComputeDevice;
  readonly dtype: ElementType;
  readonly shape: readonly number[];
  /** In elements. */
  readonly strides: readonly number[];
  readonly size: number;
  /** @internal */
  readonly memory: SharedResource<DeviceBuffer>;
  /** @internal */
  readonly view: DeviceView;
  /** @internal */
  readonly type: ArrayType;

  /** @internal */
  constructor(
    device: ComputeDevice,
    memory: SharedResource<DeviceBuffer>,
    dtype: ElementType,
    shape: readonly number[],
    order: Order,
  ) {
    this.device = device;
    this.memory = memory;
    this.dtype = dtype;
    this.shape = Object.freeze([...shape]);
    this.strides = Object.freeze(contiguousStrides(shape, order));
    this.size = volume(shape);
    this.view = {
      dtype,
      shape: [...shape],
      strides: [...this.strides],
      buffer: memory.resource,
      byteOffset: 0,
    };
    this.type = typeOfArray(this);
  }

  isCContiguous(): boolean {
    return isContiguous(this, "C");
  }

  isFContiguous(): boolean {
    return isContiguous(this, "F");
  }

  /** A view of the same memory, read in `order`. One extent may be -1, for whatever is left. */
  reshape(shape: readonly number[], order: Order = "C"): DeviceArray {
    const open = shape.indexOf(-1);
    const extents = open < 0 ? shape : shape.with(open, this.size / volume(shape.with(open, 1)));
    if (volume(extents) !== this.size || extents.some((extent) => !Number.isInteger(extent) || extent < 0)) {
      refuse("bad-value", `${printArray(this)} cannot take the shape (${shape.join(", ")}).`);
    }
    if (!isContiguous(this, order)) {
      refuse(
        "bad-value",
        `${printArray(this)} is in ${orderOf(this)} order, so a view in ${order} order would need a copy.`,
      );
    }
    return new DeviceArray(this.device, this.memory, this.dtype, extents, order);
  }

  /** A view of the same memory with one axis. */
  ravel(order: Order = "C"): DeviceArray {
    return this.reshape([this.size], order);
  }

  /** Copies into a new host array. */
  copyToHost(options?: { readonly stream?: Stream }): Promise<HostArray>;
  /** Copies into an array of the same type and shape. A typed array needs only the same size, and gets C order. */
  copyToHost<Target extends HostData>(options: {
    readonly into: Target;
    readonly stream?: Stream;
  }): Promise<Target>;
  copyToHost({
    into,
    stream,
  }: { readonly into?: HostData; readonly stream?: Stream } = {}): Promise<HostData> {
    return this.copy(stream, (queue) => {
      const target = into ?? allocateArray(this.dtype, this.shape, { order: orderOf(this) });
      return andThen(download(queue, this.view, this.matching(target)), () => target);
    });
  }

  /** Overwrites the array. The source is read when the copy's turn comes. */
  copyToDevice(source: HostData, { stream }: { readonly stream?: Stream } = {}): Promise<void> {
    return this.copy(stream, (queue) => upload(queue, this.view, this.matching(source)));
  }

  /** Frees the memory, which its views share, as soon as the work that is queued on it is over. */
  release(): void {
    this.memory.release();
  }

  toString(): string {
    return `${printArray(this)} on ${this.device.id}`;
  }

  private matching(data: HostData): HostArray {
    const array = toHostArray(data);
    const takesShape = ArrayBuffer.isView(data) && volume(array.shape) === this.size;
    if (!sameType(array.dtype, this.dtype) || !(takesShape || array.shape.join() === this.shape.join())) {
      refuse(
        "type-mismatch",
        `A copy needs the same type and shape, and the host's ${printArray(array)} is not ${printArray(this)}.`,
      );
    }
    return takesShape ? { ...array, shape: this.shape, strides: contiguousStrides(this.shape) } : array;
  }

  private copy<T>(chosen: Stream | undefined, work: (queue: Queue) => Awaitable<T>): Promise<T> {
    const { memory } = this;
    try {
      const stream = streamOn(this.device, chosen);
      if (memory.released) refuse("released", `The array ${printArray(this)} has been released.`);
      return stream.submit(work, [memory]);
    } catch (error) {
      return (chosen ?? this.device.defaultStream).fail(error);
    }
  }
}

function allocateOn(
  device: ComputeDevice,
  dtype: ElementType,
  shape: readonly number[],
  order: Order,
): DeviceArray {
  const memory = new SharedResource(device.backend.allocate(checkedSize(dtype, shape)));
  return new DeviceArray(device, memory, dtype, shape, order);
}

/** A new array with unspecified contents. `dtype` is a name such as `float32` or `f4`, or another array's dtype. */
export async function deviceArray(
  shape: number | readonly number[],
  dtype: string | ElementType,
  { order = "C", ...placement }: Placement & { readonly order?: Order } = {},
): Promise<DeviceArray> {
  const element = typeof dtype === "string" ? parseType(dtype) : dtype;
  if (element.kind !== "number" && element.kind !== "struct") {
    refuse("bad-value", `An array holds numbers or structs, and ${String(dtype)} is neither.`);
  }
  return allocateOn((await streamFor(placement)).device, element, [shape].flat(), order);
}

/** A new array with the shape, type and order of another, and unspecified contents. It is on the same device by default. */
export async function deviceArrayLike(
  array: HostData | DeviceArray,
  placement: Placement = {},
): Promise<DeviceArray> {
  const model = array instanceof DeviceArray ? array : toHostArray(array);
  const home = model instanceof DeviceArray && !placement.stream ? model.device : undefined;
  return deviceArray(model.shape, model.dtype, {
    ...placement,
    device: placement.device ?? home,
    order: orderOf(model),
  });
}

/** A copy on the device, in Fortran order if the source is, and otherwise in C order. */
export async function toDevice(data: HostData, placement: Placement = {}): Promise<DeviceArray> {
  const source = toHostArray(data);
  return andThen(streamFor(placement), async (stream) => {
    const array = allocateOn(stream.device, source.dtype, source.shape, orderOf(source));
    await array.copyToDevice(source, { stream });
    return array;
  });
}
