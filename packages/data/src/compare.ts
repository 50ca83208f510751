import { familyOf, printReal, required, volume, type HostArray } from "@warploom/ir";
import { fieldOf, printArray, valuesOf } from "./arrays.ts";

/**
 * Says how `actual` differs from `expected`, which has the same shape or no axes; undefined if it does not. Elements
 * agree when `|actual - expected| <= tolerance * max(floor, |expected|)`, and NaN agrees with NaN.
 */
export function describeDifference(
  actual: HostArray,
  expected: HostArray,
  tolerance: number,
  floor = 1,
): string | undefined {
  const sameShape = expected.shape.length === 0 || expected.shape.join() === actual.shape.join();
  const fieldsOf = ({ dtype }: HostArray): string[] =>
    dtype.kind === "struct" ? dtype.fields.map(({ name }) => name) : [];
  const isComplex = ({ dtype }: HostArray): boolean => familyOf(dtype) === "complex";
  if (
    !sameShape ||
    fieldsOf(actual).join() !== fieldsOf(expected).join() ||
    isComplex(actual) !== isComplex(expected)
  ) {
    return `it is ${printArray(actual)}, where ${printArray(expected)} was expected`;
  }
  if (actual.dtype.kind === "struct") {
    for (const name of fieldsOf(actual)) {
      const difference = describeDifference(fieldOf(actual, name), fieldOf(expected, name), tolerance, floor);
      if (difference) return `in the field ${name}, ${difference}`;
    }
    return undefined;
  }

  const [got, wanted] = [valuesOf(actual), valuesOf(expected)];
  const parts = isComplex(actual) ? 2 : 1;
  const agrees = (index: number): boolean =>
    isClose(got[index] ?? 0, wanted[index % wanted.length] ?? 0, tolerance, floor);
  let [first, count] = [-1, 0];
  for (let index = 0; index < got.length; index += parts) {
    if (agrees(index) && agrees(index + parts - 1)) continue;
    if (count++ === 0) first = agrees(index) ? index + 1 : index;
  }
  if (count === 0) return undefined;
  const show = ({ dtype }: HostArray, value: number | bigint | undefined): string =>
    dtype.kind === "number" && familyOf(dtype) === "float"
      ? printReal(required(value), dtype)
      : String(value);
  return (
    `${count} of ${volume(actual.shape)} elements differ; the first is [${indexOf(Math.floor(first / parts), actual.shape)}], ` +
    `which is ${show(actual, got[first])} where ${show(expected, wanted[first % wanted.length])} was expected`
  );
}

function isClose(
  actual: number | bigint,
  expected: number | bigint,
  tolerance: number,
  floor: number,
): boolean {
  if (actual === expected || Object.is(actual, expected)) return true;
  const bothIntegers = typeof actual === "bigint" && typeof expected === "bigint";
  const error = Math.abs(bothIntegers ? Number(actual - expected) : Number(actual) - Number(expected));
  return Number.isFinite(error) && error <= tolerance * Math.max(floor, Math.abs(Number(expected)));
}

function indexOf(flat: number, shape: readonly number[]): string {
  return shape.map((extent, axis) => Math.floor(flat / volume(shape.slice(axis + 1))) % extent).join(", ");
}
