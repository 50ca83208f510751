import { expect, test } from "vitest";
import { loadDocuments, withSampleRun } from "../src/index.ts";

function samplesOf(parameters: string, body: string[], helpers = "") {
  const lines = ["i = cuda.grid(1)", ...body].map((line) => `    ${line}\n`).join("");
  const source = `from numba import cuda\n${helpers}\n@cuda.jit\ndef kernel(${parameters}):\n${lines}`;
  return withSampleRun(loadDocuments("kernel.py", source).kernels[0]!.document!).run!.data;
}

test("inputs are random, outputs are zeros, and a count is an integer", () => {
  expect(samplesOf("x, n, out", ["if i < n:", "    out[i] = x[i]"])).toEqual({
    x: "random(float32,128)",
    n: "int32:128",
    out: "zeros(float32,128)",
  });
});

test("a row's use tells of its array, and a slice keeps its axis", () => {
  const body = ["row = table[i]", "rest = row[first:]", "view = out", "view[i] = x[rest[0]]"];
  expect(samplesOf("table, first, x, out", body)).toMatchObject({
    table: "random(int32,128,128,high=100)",
    first: "int32:128",
    out: "zeros(float32,128)",
  });
});

test("arithmetic that a device function indexes with is on integers", () => {
  const helper = "@cuda.jit(device=True)\ndef at(x, k):\n    return x[k]";
  expect(samplesOf("x, n, out", ["out[i] = at(x, n - 1)"], helper).n).toBe("int32:128");
});

test("an atomic's array gets a type that the atomic takes", () => {
  expect(samplesOf("bits, turns", ["cuda.atomic.or_(bits, 0, 1)", "cuda.atomic.inc(turns, 0, 9)"])).toEqual({
    bits: "zeros(int32,128)",
    turns: "zeros(uint32,128)",
  });
});

test("the ends of a range differ", () => {
  expect(samplesOf("low, high, out", ["out[i] = 1 / (high - low)"])).toMatchObject({
    low: "float32:0.5",
    high: "float32:1",
  });
});
