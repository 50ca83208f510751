/** The handler for the arrays of the `ndarray` package. */
import { dtypeOf, type TypedArray } from "@warploom/data";
import { refuse, sizeOf, types, type HostArray } from "@warploom/ir";
import { currentLaunchConfig, type LaunchConfig } from "./config.ts";
import { registerArgHandler, type ArgHandler, type HandledType } from "./handlers.ts";

interface NdArray {
  readonly data: unknown;
  readonly shape: readonly number[];
  readonly stride?: readonly number[];
  readonly offset: number;
}

const MAX_AXES = 8;

const copiesByLaunch = new WeakMap<LaunchConfig, Map<number[], Float64Array>>();

/** A launch has one copy of a plain array, so that views of it overlap as they do on the host. */
function copyOf(data: number[]): Float64Array {
  const launch = currentLaunchConfig();
  const copies = (launch && copiesByLaunch.get(launch)) ?? new Map<number[], Float64Array>();
  const copy = copies.get(data) ?? Float64Array.from(data);
  if (launch) copiesByLaunch.set(launch, copies.set(data, copy));
  return copy;
}

const handler: ArgHandler<NdArray, HostArray> = {
  toArgument({ data, shape, stride = [], offset }, { name }) {
    const values = Array.isArray(data) ? copyOf(data as number[]) : data;
    const dtype =
      dtypeOf(values) ?? refuse("type-mismatch", `The ndarray ${name} must be over a typed or plain array.`);
    const { buffer, byteOffset } = values as TypedArray;
    return {
      dtype,
      shape: [...shape],
      strides: [...stride],
      buffer,
      byteOffset: byteOffset + offset * sizeOf(dtype),
    };
  },

  /** A typed array was written in place. A plain one was copied, and gets back only this view's elements. */
  writeBack({ data }, { buffer, byteOffset, shape, strides }) {
    if (!Array.isArray(data)) return;
    const results = new Float64Array(buffer);
    const copy = (axis: number, index: number): void => {
      if (axis === shape.length) data[index] = results[index];
      for (let step = 0; step < (shape[axis] ?? 0); step++)
        copy(axis + 1, index + step * (strides[axis] ?? 0));
    };
    copy(0, byteOffset / sizeOf(types.float64));
  },
};

/**
 * Lets every kernel take `ndarray` arrays of up to 8 axes. It takes the package's own function, because that makes a
 * class for each element type and number of axes. Returns what undoes the registration.
 */
export function registerNdarray(ndarray: (data: never, shape: number[]) => object): () => void {
  const stores = [
    [0],
    Buffer.alloc(1),
    ...[Int8Array, Int16Array, Int32Array, BigInt64Array, Float32Array, Float64Array].map(
      (Kind) => new Kind(1),
    ),
    ...[Uint8Array, Uint8ClampedArray, Uint16Array, Uint32Array, BigUint64Array].map((Kind) => new Kind(1)),
  ];
  const classes = stores.flatMap((store) =>
    Array.from(
      { length: MAX_AXES + 1 },
      (_, axes) => ndarray(store as never, new Array<number>(axes).fill(1)).constructor,
    ),
  );
  return registerArgHandler([...new Set(classes)] as HandledType<NdArray>[], handler);
}
