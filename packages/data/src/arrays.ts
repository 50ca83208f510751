import {
  alignmentOf,
  contiguousStrides,
  convertReal,
  familyOf,
  fixedArrayShape,
  isContiguous,
  numberTypes,
  partType,
  printType,
  refuse,
  required,
  sizeOf,
  types,
  volume,
  type ArrayShape,
  type ElementType,
  type HostArray,
  type NumberType,
  type ScalarName,
} from "@warploom/ir";

const typedArrays = {
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
  float32: Float32Array,
  float64: Float64Array,
  bool: Uint8Array,
} as const satisfies Record<ScalarName, unknown>;

export type TypedArray = InstanceType<(typeof typedArrays)[ScalarName]>;
export type Order = "C" | "F";

/** NumPy's limit. */
const MAX_AXES = 64;

export function isHostArray(value: unknown): value is HostArray {
  return (
    typeof value === "object" && value !== null && "buffer" in value && "dtype" in value && "strides" in value
  );
}

/** `float32[64, 64]`. */
export function printArray({ dtype, shape }: Pick<ArrayShape, "dtype" | "shape">): string {
  return `${printType(dtype)}[${shape.join(", ")}]`;
}

/** The bytes of a contiguous array of this kind, refused when they are more than `maxBytes`. */
export function checkedSize(
  dtype: ElementType,
  shape: readonly number[],
  maxBytes = Number.MAX_SAFE_INTEGER,
): number {
  if (shape.length > MAX_AXES || shape.some((extent) => !Number.isSafeInteger(extent) || extent < 0)) {
    refuse(
      "bad-value",
      `A shape is at most ${MAX_AXES} whole numbers from 0 up, and (${shape.join(", ")}) is not.`,
    );
  }
  const bytes = shape.includes(0) ? 0 : volume(shape) * sizeOf(dtype);
  if (bytes > maxBytes) {
    refuse(
      "limit",
      `${printArray({ dtype, shape })} takes ${bytes} bytes, and the limit leaves ${maxBytes}.`,
    );
  }
  return bytes;
}

/** A new array of zeros. */
export function allocateArray(
  dtype: ElementType,
  shape: readonly number[],
  { order = "C", maxBytes }: { readonly order?: Order; readonly maxBytes?: number } = {},
): HostArray {
  const bytes = checkedSize(dtype, shape, maxBytes);
  try {
    return {
      dtype,
      shape,
      strides: contiguousStrides(shape, order),
      buffer: new ArrayBuffer(bytes),
      byteOffset: 0,
    };
  } catch {
    return refuse(
      "out-of-memory",
      `There is no room for ${printArray({ dtype, shape })}, which takes ${bytes} bytes.`,
    );
  }
}

/** The element type of a typed array; undefined for anything else. */
export function dtypeOf(values: unknown): NumberType | undefined {
  if (values instanceof Uint8ClampedArray) return types.uint8;
  const found = Object.entries(typedArrays).find(([, kind]) => values instanceof kind);
  return found && types[found[0] as ScalarName];
}

/** A view of a typed array's memory. `dtype` reads it as another type, such as complex64, bool or a struct. */
export function hostArray(
  values: ArrayBufferView,
  shape?: readonly number[],
  { order = "C", dtype = dtypeOf(values) }: { readonly order?: Order; readonly dtype?: ElementType } = {},
): HostArray {
  if (!dtype) refuse("bad-value", "Expected a typed array, such as a Float32Array, or a dtype.");
  const extents = shape ?? [Math.floor(values.byteLength / sizeOf(dtype))];
  if (checkedSize(dtype, extents) !== values.byteLength) {
    refuse("bad-value", `${values.byteLength} bytes do not make a ${printArray({ dtype, shape: extents })}.`);
  }
  const { buffer, byteOffset } = values;
  return { dtype, shape: extents, strides: contiguousStrides(extents, order), buffer, byteOffset };
}

/** The first byte of any element and the byte after the last, for an array in host or device memory. */
export function byteRange(array: ArrayShape & { readonly byteOffset: number }): [start: number, end: number] {
  const { shape, strides, byteOffset } = array;
  if (shape.includes(0)) return [byteOffset, byteOffset];
  const size = sizeOf(array.dtype);
  const range: [number, number] = [byteOffset, byteOffset + size];
  shape.forEach((extent, axis) => {
    const reach = (extent - 1) * required(strides[axis]) * size;
    range[reach < 0 ? 0 : 1] += reach;
  });
  return range;
}

/** A view of the bytes in `byteRange`. */
export function bytesOf(array: HostArray): Uint8Array {
  const [start, end] = byteRange(array);
  return new Uint8Array(array.buffer, start, end - start);
}

/** Fortran for an array that is contiguous in that order alone. */
export function orderOf(array: ArrayShape): Order {
  return !isContiguous(array, "C") && isContiguous(array, "F") ? "F" : "C";
}

/** Copies between arrays of one shape and element size, with any strides. */
export function copyElements(target: HostArray, source: HostArray): void {
  if (source.shape.includes(0)) return;
  const order = orderOf(source);
  if (isContiguous(source, order) && isContiguous(target, order)) return bytesOf(target).set(bytesOf(source));

  const size = sizeOf(source.dtype);
  const unit = (size | (source.byteOffset % 4) | (target.byteOffset % 4)) % 4 === 0 ? 4 : 1;
  const units = ({ buffer }: HostArray): Uint32Array | Uint8Array =>
    unit === 4 ? new Uint32Array(buffer, 0, Math.floor(buffer.byteLength / 4)) : new Uint8Array(buffer);
  const [to, from, width] = [units(target), units(source), size / unit];
  const copyAxis = (axis: number, toIndex: number, fromIndex: number): void => {
    const extent = source.shape[axis] ?? 1;
    const toStep = (target.strides[axis] ?? 0) * width;
    const fromStep = (source.strides[axis] ?? 0) * width;
    for (let index = 0; index < extent; index++, toIndex += toStep, fromIndex += fromStep) {
      if (axis + 1 < source.shape.length) copyAxis(axis + 1, toIndex, fromIndex);
      else for (let part = 0; part < width; part++) to[toIndex + part] = from[fromIndex + part] ?? 0;
    }
  };
  copyAxis(0, target.byteOffset / unit, source.byteOffset / unit);
}

/** A contiguous copy, alone in its buffer. */
export function copyArray(array: HostArray, order: Order = orderOf(array)): HostArray {
  const copy = allocateArray(array.dtype, array.shape, { order });
  copyElements(copy, array);
  return copy;
}

/** The array itself if it is already contiguous in this order and aligned, and otherwise a copy that is. */
export function contiguous(array: HostArray, order: Order = orderOf(array)): HostArray {
  const usable = isContiguous(array, order) && array.byteOffset % alignmentOf(array.dtype) === 0;
  return usable ? array : copyArray(array, order);
}

/** The numbers in C order: a view where the array is in that order, else a copy. A complex number takes two. */
export function valuesOf(array: HostArray): TypedArray {
  if (array.dtype.kind !== "number") {
    refuse("type-mismatch", `${printArray(array)} holds records. Take one of their fields first.`);
  }
  const { buffer, byteOffset, byteLength } = bytesOf(contiguous(array, "C"));
  const kind = typedArrays[partType(array.dtype).name as ScalarName];
  return new kind(buffer as ArrayBuffer, byteOffset, byteLength / kind.BYTES_PER_ELEMENT);
}

/** A copy of one field of each record. A field that is a fixed array adds its axes. */
export function fieldOf(records: HostArray, name: string): HostArray {
  const field = records.dtype.kind === "struct" && records.dtype.fields.find((each) => each.name === name);
  if (!field) refuse("type-mismatch", `${printArray(records)} has no field named ${name}.`);
  const { element, shape } = fixedArrayShape(field.type);
  const result = allocateArray(element as ElementType, [...records.shape, ...shape]);
  const [count, size] = [volume(records.shape), sizeOf(field.type)];
  const { buffer, byteOffset } = contiguous(records, "C");
  const rows = { dtype: types.uint8, shape: [count, size] };
  copyElements(
    { ...result, ...rows, strides: [size, 1] },
    { ...rows, strides: [sizeOf(records.dtype), 1], buffer, byteOffset: byteOffset + field.offset },
  );
  return result;
}

/** The same numbers as another type, converted as a kernel's cast would. */
export function convertArray(array: HostArray, dtype: ElementType, maxBytes?: number): HostArray {
  const from = array.dtype;
  if (
    from.kind !== "number" ||
    dtype.kind !== "number" ||
    (familyOf(from) === "complex" && familyOf(dtype) !== "complex")
  ) {
    refuse("bad-value", `${printArray(array)} cannot be converted to ${printType(dtype)}.`);
  }
  const result = allocateArray(dtype, array.shape, { maxBytes });
  const source = valuesOf(array);
  const step = familyOf(dtype) === "complex" && familyOf(from) !== "complex" ? 2 : 1;
  const store = numberWriter(result);
  for (let index = 0; index < source.length; index++) store(index * step, source[index] ?? 0);
  return result;
}

/** Stores numbers into a C-ordered array by their index in `valuesOf`, converting as a cast does. */
export function numberWriter(array: HostArray): (index: number, value: number | bigint) => void {
  const values = valuesOf(array);
  const type = partType(array.dtype as NumberType);
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    return (index, value) => void (values[index] = BigInt(convertReal(value, type)));
  }
  const exact = numberTypes[type.name].family === "float";
  return (index, value) =>
    void (values[index] = exact && typeof value === "number" ? value : Number(convertReal(value, type)));
}
