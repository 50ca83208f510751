import { contiguousStrides, structType, types } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import { channelsOf } from "../src/outputs/channels.ts";
import { folded, histogramOf, lineOf, planeOf, summarise } from "../src/outputs/plane.ts";

function floats(values: number[], shape = [values.length], order: "C" | "F" = "C") {
  const array = {
    dtype: types.float32,
    shape,
    strides: contiguousStrides(shape, order),
    buffer: Float32Array.from(values).buffer,
    byteOffset: 0,
  };
  return planeOf(array, channelsOf(array)[0]!, []);
}

describe("the viewers' reading of an array", () => {
  test("follows Fortran order", () => {
    const plane = floats([1, 2, 3, 4, 5, 6], [2, 3], "F");
    expect([0, 1, 2].map((column) => plane.value(0, column))).toEqual([1, 3, 5]);
  });

  test("gives each field of a record, and keeps every digit of an int64", () => {
    const dtype = structType("Hit", [
      { name: "flag", type: types.bool },
      { name: "count", type: types.int64 },
    ]);
    const buffer = BigInt64Array.of(1n, 9007199254740993n).buffer;
    const channels = channelsOf({ dtype, shape: [1], strides: [1], buffer, byteOffset: 0 });
    expect(channels.map(({ name, text }) => [name, text(0)])).toEqual([
      ["flag", "True"],
      ["count", "9007199254740993"],
    ]);
  });

  test("leaves nan and inf out of the figures, and counts them", () => {
    expect(summarise(floats([1, NaN, 5, Infinity]))).toEqual({ min: 1, max: 5, mean: 3, notFinite: 2 });
  });

  test("keeps a lone spike when it thins a long line", () => {
    const { x, y } = lineOf(floats(new Array<number>(100_000).fill(0).with(54_321, 9)));
    expect(x.length).toBeLessThan(5000);
    expect(y[x.indexOf(54_321)]).toBe(9);
  });

  test("gives each whole number its own bin", () => {
    const plane = floats([1, 1, 2, 4]);
    expect(histogramOf(plane, summarise(plane))).toEqual({ x: [1, 2, 3, 4], y: [2, 1, 0, 1] });
  });

  test("folds a vector into rows whose cells know their elements", () => {
    const plane = folded(floats([0, 1, 2, 3, 4, 5]));
    expect([plane.rows, plane.columns, plane.index(1, 1), plane.text(1, 2)]).toEqual([2, 4, [5], ""]);
  });
});
