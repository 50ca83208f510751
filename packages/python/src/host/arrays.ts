/** As much of NumPy's arrays as tables of constants are made with. */
import {
  convertReal,
  familyOf,
  integerRange,
  partType,
  types,
  volume,
  type ElementType,
  type NumberType,
  type Type,
} from "@warploom/ir";
import { commonType } from "./dtypes.ts";
import { calculate, toComplex, toFloat, toInteger } from "./numbers.ts";
import {
  giveUp,
  is,
  isNumber,
  settled,
  type Element,
  type NumpyArray,
  type PythonNumber,
  type Value,
} from "./values.ts";

/** A GPU has 64 KB of constant memory, so a larger array is host data. */
const maxElements = 65536;

export function sequence(length: number): number[] {
  return length >= 0 && length <= maxElements ? Array.from({ length }, (_, index) => index) : giveUp();
}

export function buildArray(
  dtype: ElementType,
  shape: readonly number[],
  at: (index: number) => Element,
): NumpyArray {
  const places = shape.some((extent) => extent < 0 || extent > maxElements)
    ? giveUp()
    : sequence(volume(shape));
  return {
    kind: "array",
    dtype,
    shape,
    places,
    memory: { elements: places.map((i) => convert(at(i), dtype)) },
  };
}

export function elementAt({ memory, places }: NumpyArray, index: number): Element {
  return (memory.spoiled ? undefined : memory.elements[places[index] ?? -1]) ?? giveUp();
}

export function numberAt(array: NumpyArray, index: number): PythonNumber {
  const element = elementAt(array, index);
  return isRecord(element) ? giveUp() : element;
}

export function isRecord(element: Element): element is readonly PythonNumber[] {
  return Array.isArray(element);
}

/** A Python number or a NumPy scalar, as the former. */
export function plainNumber(value: Value | undefined): PythonNumber {
  if (isNumber(value)) return value;
  return is(value, "array") && value.shape.length === 0 ? numberAt(value, 0) : giveUp();
}

function leafTypes(type: Type): NumberType[] {
  if (type.kind === "struct") return type.fields.flatMap((field) => leafTypes(field.type));
  return type.kind === "tuple" ? type.items.flatMap(leafTypes) : type.kind === "number" ? [type] : giveUp();
}

function convert(element: Element, dtype: ElementType): Element {
  if (dtype.kind === "number") return isRecord(element) ? giveUp() : convertNumber(element, dtype);
  const leaves = leafTypes(dtype);
  if (isRecord(element) && element.length !== leaves.length) giveUp();
  return leaves.map((leaf, i) => convertNumber(isRecord(element) ? (element[i] ?? 0) : element, leaf));
}

function convertNumber(value: PythonNumber, type: NumberType): PythonNumber {
  const family = familyOf(type);
  if (family === "complex") {
    const { real, imag } = toComplex(value);
    const round = (part: number): number => Number(convertReal(part, partType(type)));
    return { kind: "complex", real: round(real), imag: round(imag) };
  }
  return convertReal(family === "int" || family === "uint" ? toInteger(value) : toFloat(value), type);
}

function naturalType(value: PythonNumber): NumberType {
  if (typeof value === "bigint") {
    if (value < integerRange("int64").min || value > integerRange("uint64").max) giveUp();
    return value > integerRange("int64").max ? types.uint64 : types.int64;
  }
  return typeof value === "boolean"
    ? types.bool
    : typeof value === "number"
      ? types.float64
      : types.complex128;
}

function numberType({ dtype }: NumpyArray): NumberType {
  return dtype.kind === "number" ? dtype : giveUp();
}

/** `np.asarray`. It shares the memory of an array that needs no conversion. */
export function toArray(value: Value, dtype?: ElementType): NumpyArray {
  if (is(value, "array")) {
    return !dtype || dtype === value.dtype
      ? value
      : buildArray(dtype, value.shape, (i) => elementAt(value, i));
  }
  if (isNumber(value)) return buildArray(dtype ?? naturalType(value), [], () => value);
  if (!is(value, "list", "tuple") || value.spoiled) giveUp();
  if (dtype?.kind === "struct" && value.kind === "tuple")
    return buildArray(dtype, [], () => numbersIn(value));
  const rows = value.items.map((item) => toArray(item, dtype));
  const { shape = [], places = [] } = rows[0] ?? {};
  if (rows.some((row) => row.shape.join() !== shape.join())) giveUp();
  const type = dtype ?? (rows.length > 0 ? rows.map(numberType).reduce(commonType) : types.float64);
  return buildArray(type, [rows.length, ...shape], (i) =>
    elementAt(rows[Math.floor(i / places.length)] ?? giveUp(), i % places.length),
  );
}

function numbersIn(value: Value): PythonNumber[] {
  if (is(value, "array")) return value.places.flatMap((_, i) => elementAt(value, i));
  return is(value, "list", "tuple") ? value.items.flatMap(numbersIn) : [plainNumber(value)];
}

/** The view that takes, on each axis in turn, the elements at these offsets in C order. */
function gather(
  array: NumpyArray,
  shape: readonly number[],
  offsets: readonly (readonly number[])[],
): NumpyArray {
  if (volume(shape) > maxElements) giveUp();
  const indices = offsets.reduce(
    (outer, axis) => outer.flatMap((base) => axis.map((offset) => base + offset)),
    [0],
  );
  return { ...array, shape, places: indices.map((index) => array.places[index] ?? giveUp()) };
}

function strideOf({ shape }: NumpyArray, axis: number): number {
  return volume(shape.slice(axis + 1));
}

function axisOffsets(array: NumpyArray, axis: number): number[] {
  return sequence(array.shape[axis] ?? 0).map((i) => i * strideOf(array, axis));
}

export function transpose(array: NumpyArray): NumpyArray {
  return gather(
    array,
    array.shape.toReversed(),
    array.shape.map((_, axis) => axisOffsets(array, axis)).reverse(),
  );
}

export function reshape(array: NumpyArray, wanted: readonly number[]): NumpyArray {
  const shape = wanted.map((extent) => (extent === -1 ? array.places.length / -volume(wanted) : extent));
  const fits =
    volume(shape) === array.places.length &&
    shape.every((n) => Number.isInteger(n) && n >= 0 && n <= maxElements);
  return fits ? { ...array, shape } : giveUp();
}

function broadcast(array: NumpyArray, shape: readonly number[]): NumpyArray {
  const added = shape.length - array.shape.length;
  if (added < 0) giveUp();
  const offsets = shape.map((extent, axis) => {
    const own = array.shape[axis - added] ?? 1;
    return own === 1
      ? sequence(extent).fill(0)
      : own === extent
        ? axisOffsets(array, axis - added)
        : giveUp();
  });
  return gather(array, shape, offsets);
}

export function wrapIndex(index: Value, length: number): number {
  const integer = plainNumber(index);
  if (typeof integer !== "bigint" || integer < -length || integer >= length) giveUp();
  return Number(integer) + (integer < 0n ? length : 0);
}

export function sliceIndices(slice: { start: Value; stop: Value; step: Value }, length: number): number[] {
  const read = (bound: Value): number => Number(toInteger(plainNumber(bound)));
  const step = slice.step === null ? 1 : read(slice.step) || giveUp();
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number): number => Math.min(high, Math.max(low, bound < 0 ? bound + length : bound));
  const start = slice.start === null ? (step > 0 ? low : high) : clamp(read(slice.start));
  const stop = slice.stop === null ? (step > 0 ? high : low) : clamp(read(slice.stop));
  return sequence(Math.max(0, Math.ceil((stop - start) / step))).map((i) => start + i * step);
}

export function viewOf(array: NumpyArray, index: Value): NumpyArray {
  const shape: number[] = [];
  const offsets: number[][] = [];
  for (const entry of is(index, "tuple") ? index.items : [index]) {
    if (entry === null) {
      shape.push(1);
      continue;
    }
    const [extent = giveUp(), stride] = [array.shape[offsets.length], strideOf(array, offsets.length)];
    const taken = is(entry, "slice") ? sliceIndices(entry, extent) : [wrapIndex(entry, extent)];
    if (is(entry, "slice")) shape.push(taken.length);
    offsets.push(taken.map((i) => i * stride));
  }
  for (const extent of array.shape.slice(offsets.length)) {
    shape.push(extent);
    offsets.push(axisOffsets(array, offsets.length));
  }
  return gather(array, shape, offsets);
}

export function copyOf(array: NumpyArray): NumpyArray {
  return buildArray(array.dtype, array.shape, (i) => elementAt(array, i));
}

/** `array[index]`: a view, or a copy of one element. */
export function itemOf(array: NumpyArray, index: Value): NumpyArray {
  const view = viewOf(array, index);
  return view.shape.length > 0 ? view : copyOf(view);
}

export function fill(target: NumpyArray, value: Value): void {
  const source = copyOf(broadcast(toArray(settled(value), target.dtype), target.shape));
  for (const [i, place] of target.places.entries()) target.memory.elements[place] = elementAt(source, i);
}

/** The dtype of an operation on two values. A Python number adapts to an array of its kind, as in NumPy 2. */
function operandType(a: Value, b: Value): NumberType {
  const [first, second] = [numberType(toArray(a)), numberType(toArray(b))];
  if (isNumber(a) === isNumber(b)) return commonType(first, second);
  const [weak, strong] = isNumber(a) ? [first, second] : [second, first];
  const rank = (type: Type): number =>
    ({ bool: 0, uint: 1, int: 1, float: 2, complex: 3 })[familyOf(type) ?? "bool"];
  if (rank(weak) <= rank(strong)) return strong;
  return strong.name === "float32" ? types.complex64 : commonType(weak, strong);
}

export function combine(
  a: Value,
  b: Value,
  resultType: (operands: NumberType) => NumberType,
  apply: (x: PythonNumber, y: PythonNumber) => PythonNumber,
): NumpyArray {
  const type = operandType(a, b);
  const [left, right] = [toArray(a, type), toArray(b, type)];
  const shape = sequence(Math.max(left.shape.length, right.shape.length))
    .map((back) => Math.max(left.shape.at(-1 - back) ?? 1, right.shape.at(-1 - back) ?? 1))
    .reverse();
  const [x, y] = [broadcast(left, shape), broadcast(right, shape)];
  return buildArray(resultType(type), shape, (i) => apply(numberAt(x, i), numberAt(y, i)));
}

/** The dtype that NumPy's float functions give. */
export function inexactType(type: ElementType): NumberType {
  if (type.kind !== "number") giveUp();
  return familyOf(type) === "float" || familyOf(type) === "complex" ? type : types.float64;
}

export function calculateArrays(operator: string, a: Value, b: Value): NumpyArray {
  const resultType = (type: NumberType): NumberType =>
    /^([<>]=?|[=!]=)$/.test(operator) ? types.bool : operator === "/" ? inexactType(type) : type;
  return combine(a, b, resultType, (x, y) => calculate(operator, x, y));
}
