import { byteRange, dtypeOf, hostArray, isHostArray, printArray, type TypedArray } from "@warploom/data";
import { alignmentOf, refuse, type HostArray } from "@warploom/ir";

/** A typed array is an array of one axis. */
export type HostData = HostArray | TypedArray | Uint8ClampedArray;

/** Undefined for what is no array in host memory. A view that someone else described is checked. */
export function asHostArray(value: unknown): HostArray | undefined {
  if (ArrayBuffer.isView(value)) return dtypeOf(value) && hostArray(value);
  if (!isHostArray(value)) return undefined;
  const { shape, strides, byteOffset, buffer } = value;
  const isWellFormed =
    shape.length === strides.length &&
    [...shape, ...strides, byteOffset].every(Number.isSafeInteger) &&
    shape.every((extent) => extent >= 0);
  const [start, end] = isWellFormed ? byteRange(value) : [-1, 0];
  if (start < 0 || end > buffer.byteLength) {
    refuse(
      "bad-value",
      `${printArray(value)} with the strides (${strides.join(", ")}) does not lie inside its buffer.`,
    );
  }
  if (byteOffset % alignmentOf(value.dtype) !== 0) {
    refuse(
      "bad-value",
      `${printArray(value)} starts at byte ${byteOffset}, which is not aligned for its type.`,
    );
  }
  return value;
}

export function toHostArray(value: HostData): HostArray {
  return asHostArray(value) ?? refuse("bad-value", "Expected a typed array, or an array made by hostArray.");
}
