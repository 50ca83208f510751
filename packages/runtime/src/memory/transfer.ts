/** Copies between a host array and a device view with the same shape. */
import { allocateArray, byteRange, bytesOf, copyElements, orderOf } from "@warploom/data";
import { isContiguous, sizeOf, type ArrayShape, type HostArray } from "@warploom/ir";
import { andThen } from "../awaitable.ts";
import type { Awaitable, DeviceView, Queue } from "../devices/device.ts";

function isDenseAlike(a: ArrayShape, b: ArrayShape): boolean {
  return isContiguous(a, orderOf(a)) && isContiguous(b, orderOf(a));
}

/** Host memory laid out as the view is, with the gaps between its elements. */
function mirrorOf(view: DeviceView): HostArray {
  const [start, end] = byteRange(view);
  const { buffer } = allocateArray(view.dtype, [(end - start) / sizeOf(view.dtype)]);
  return {
    dtype: view.dtype,
    shape: view.shape,
    strides: view.strides,
    buffer,
    byteOffset: view.byteOffset - start,
  };
}

/** The view must be contiguous. */
export function upload(queue: Queue, view: DeviceView, source: HostArray): Awaitable<void> {
  if (view.shape.includes(0)) return undefined;
  const staged = isDenseAlike(view, source) ? source : mirrorOf(view);
  if (staged !== source) copyElements(staged, source);
  return queue.write(view.buffer, view.byteOffset, bytesOf(staged));
}

/** Changes only the target's own elements, whatever lies between them. */
export function download(queue: Queue, view: DeviceView, target: HostArray): Awaitable<void> {
  if (view.shape.includes(0)) return undefined;
  const [start] = byteRange(view);
  if (isDenseAlike(view, target)) return queue.read(view.buffer, start, bytesOf(target));
  const mirror = mirrorOf(view);
  return andThen(queue.read(view.buffer, start, bytesOf(mirror)), () => copyElements(target, mirror));
}
