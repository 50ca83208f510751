import { printType, types, type HostArray, type ValueArgument } from "@warploom/ir";
import { expect, test } from "vitest";
import {
  describeDifference,
  fileOfValue,
  hostArray,
  loadValue,
  previewArray,
  printArray,
  valuesOf,
  type ValueContext,
} from "../src/index.ts";

const array = async (text: string, context?: ValueContext) => (await loadValue(text, context)) as HostArray;

test.each([
  ["3", "int64", 3n],
  ["2.5", "float64", 2.5],
  ["1e-3", "float64", 0.001],
  ["-1.e3", "float64", -1000],
  ["float32:2.5", "float32", 2.5],
  ["float32:1e-05", "float32", Math.fround(1e-5)],
  ["bool:True", "bool", true],
  ["float64:nan", "float64", NaN],
  ["f8:-inf", "float64", -Infinity],
  ["uint64:18446744073709551615", "uint64", 2n ** 64n - 1n],
  ["complex64:(1-2j)", "complex64", [1, -2]],
  ["(1, 2.5)", "(int64, float64)", [1n, 2.5]],
])("%s", async (text, type, value) => {
  const loaded = (await loadValue(text)) as ValueArgument;
  expect([printType(loaded.type), loaded.value]).toEqual([type, value]);
});

test("a bare number follows its parameter, then the rules", async () => {
  expect(await loadValue("3", { rules: "gpu" })).toEqual({ type: types.int32, value: 3n });
  expect(await loadValue("3", { declared: types.float32 })).toEqual({ type: types.float32, value: 3 });
});

test.each([
  ["zeros(f4,2,2)", "float32[2, 2]", "[0.0, 0.0, 0.0, 0.0]"],
  ["ones(c8,1)", "complex64[1]", "[1.0+0.0j]"],
  ["arange(i8,100)", "int64[100]", "[0, 1, 2, …, 97, 98, 99]"],
  ["arange(i4,2,2,order=F)", "int32[2, 2]", "[0, 1, 2, 3]"],
  ["arange(f8,3,start=1,step=0.5)", "float64[3]", "[1.0, 1.5, 2.0]"],
  ["full(u1,2,value=7)", "uint8[2]", "[7, 7]"],
  ["array(b1,[[True],[False]])", "bool[2, 1]", "[True, False]"],
  ["zeros(f4,0)", "float32[0]", "[]"],
])("%s", async (text, type, preview) => {
  const made = await array(text);
  expect([printArray(made), previewArray(made)]).toEqual([type, preview]);
});

test("random data is seeded by its name, and lies in [0, 1)", async () => {
  const draw = async (name: string) => [...valuesOf(await array("random(f4,1000)", { name }))] as number[];
  const x = await draw("x");
  expect(await draw("x")).toEqual(x);
  expect(await draw("y")).not.toEqual(x);
  expect(x.every((value) => value >= 0 && value < 1)).toBe(true);
  expect(x.reduce((a, b) => a + b) / 1000).toBeCloseTo(0.5, 1);
});

test("generator states are Numba's", async () => {
  const { buffer } = await array("rng_states(2,seed=1)");
  expect([...new BigUint64Array(buffer)]).toEqual([
    0x910a2dec89025cc1n,
    0x910a2dec89025cc1n,
    0x73c19a5348fc9098n,
    0x6c96c932f21d71een,
  ]);
});

test.each([
  ["int8:200", /does not fit int8/],
  ["int32:2.5", /not a whole number/],
  ["zeros(64)", /element type must come first/],
  ["zeros(f4,-1)", /whole numbers from 0 up/],
  ["zeroes(f4,4)", /made by one of zeros/],
  ["zeros(f4,100000,100000)", /the limit leaves 1000/],
])("%s is refused", async (text, cause) => {
  await expect(loadValue(text, { maxBytes: 1000 })).rejects.toThrow(cause);
});

test.each([
  ["f4:my data (1).csv", "my data (1).csv"],
  ["C:\\data\\x.npy", "C:\\data\\x.npy"],
  ["runs/12:30/all.npz:x", "runs/12:30/all.npz"],
])("%s names a file", (text, path) => {
  expect(fileOfValue(text)).toBe(path);
});

test("a difference names the first element beyond the tolerance", () => {
  const [a, b] = [
    hostArray(Float32Array.of(1, NaN, 3, 4), [2, 2]),
    hostArray(Float32Array.of(1, NaN, 3.5, 4), [2, 2]),
  ];
  expect(describeDifference(a, b, 0.2)).toBeUndefined();
  expect(describeDifference(a, b, 0.1)).toBe(
    "1 of 4 elements differ; the first is [1, 0], which is 3.0 where 3.5 was expected",
  );
});
