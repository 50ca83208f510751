import type { Rules } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import { fixesFor, type GraphDocument } from "../src/index.ts";
import { bodyText, fromText, graph, overlaps, run, store, wire } from "./graphs.ts";

const data = { x: "arange(f4,6,start=1)", out: "zeros(f4,6)" };

function kernel(lines: string[], rules?: Rules): GraphDocument {
  return fromText(`@cuda.jit\ndef kernel(x, out):\n${lines.map((line) => `    ${line}\n`).join("")}`, rules);
}

/** Applies the first fix on offer for as long as the checker finds something. */
async function mend(document: GraphDocument, title: string, block: number, values = data) {
  for (let round = 0; round < 4; round++) {
    const { findings, analysis, arrays } = await run(document, values, block);
    if (findings.length === 0) {
      expect(round).toBeGreaterThan(0);
      return { document, text: bodyText(document), out: arrays.out };
    }
    const [fix] = findings.flatMap((finding) => fixesFor(document, finding, { analysis }));
    expect(fix?.title, findings[0]!.message).toBe(title);
    document = fix!.apply();
  }
  throw new Error("The findings do not end.");
}

describe("the bounds guard", () => {
  const guard = (lines: string[], block = 8, values = data) =>
    mend(kernel(lines), "Add the bounds guard", block, values);

  test("takes in the statements that need the value", async () => {
    const { text, out, document } = await guard(["i = cuda.grid(1)", "v = x[i]", "w = v * 2", "out[i] = w"]);
    expect(text).toEqual([
      "i = cuda.grid(1)",
      "if i < x.size:",
      "    v = x[i]",
      "    w = v * 2",
      "    out[i] = w",
    ]);
    expect(out).toEqual([2, 4, 6, 8, 10, 12]);
    expect(overlaps(document)).toEqual([]);
  });

  test("covers every axis", async () => {
    const { text } = await guard(["col, row = cuda.grid(2)", "out[row, col] = 1"], 8, {
      ...data,
      out: "zeros(f4,2,3)",
    });
    expect(text[1]).toBe("if row < out.shape[0] and col < out.shape[1]:");
  });

  test("keeps a stencil from wrapping around", async () => {
    const { out } = await guard(["i = cuda.grid(1)", "out[i] = x[i - 1] + x[i + 1]"], 6);
    expect(out).toEqual([0, 4, 6, 8, 10, 0]);
  });

  test("loads 0 where every thread must reach a barrier", async () => {
    const { text, out } = await guard([
      "s = cuda.shared.array(8, float32)",
      "t = cuda.threadIdx.x",
      "s[t] = x[t]",
      "cuda.syncthreads()",
      "if t < 6:",
      "    out[t] = s[7 - t]",
    ]);
    expect(text[2]).toBe("s[t] = x[t] if t < x.size else float32(0)");
    expect(out).toEqual([0, 0, 6, 5, 4, 3]);
  });

  test("ends a search at the end of the array", async () => {
    expect((await guard(["k = 0", "while x[k] < 99:", "    k += 1", "out[0] = k"], 1)).out![0]).toBe(6);
  });
});

describe("the barrier", () => {
  const start = ["s = cuda.shared.array(6, float32)", "t = cuda.threadIdx.x"];
  const order = (lines: string[], block = 6) =>
    mend(kernel([...start, ...lines]), "Insert the barrier", block);

  test("goes between a write and a read", async () => {
    const { text, out } = await order(["s[t] = x[t]", "out[t] = s[5 - t]"]);
    expect(text.slice(2)).toEqual(["s[t] = x[t]", "cuda.syncthreads()", "out[t] = s[5 - t]"]);
    expect(out).toEqual([6, 5, 4, 3, 2, 1]);
  });

  test("cuts in two an If that only some threads enter", async () => {
    const { text, out } = await order(["if t < 6:", "    s[t] = x[t]", "    out[t] = s[5 - t]"], 8);
    expect(text.slice(2)).toEqual([
      "if t < 6:",
      "    s[t] = x[t]",
      "cuda.syncthreads()",
      "if t < 6:",
      "    out[t] = s[5 - t]",
    ]);
    expect(out).toEqual([6, 5, 4, 3, 2, 1]);
  });

  test("parts the rounds of a loop", async () => {
    const { text, out } = await order([
      "for k in range(2):",
      "    s[t] = x[t] + k",
      "    cuda.syncthreads()",
      "    out[t] += s[5 - t]",
    ]);
    expect(text.at(-1)).toBe("    cuda.syncthreads()");
    expect(out).toEqual([13, 11, 9, 7, 5, 3]);
  });

  test("parts the read from the write within one statement", async () => {
    const { out } = await order([
      "s[t] = x[t]",
      "cuda.syncthreads()",
      "step = 1",
      "while step < 6:",
      "    if t >= step:",
      "        s[t] += s[t - step]",
      "    cuda.syncthreads()",
      "    step *= 2",
      "out[t] = s[t]",
    ]);
    expect(out).toEqual([1, 3, 6, 10, 15, 21]);
  });

  test("is not offered inside a loop that threads run unevenly", async () => {
    const document = kernel([...start, "for k in range(t + 1):", "    s[t] = k", "    out[t] = s[0]"]);
    const { findings, analysis } = await run(document, data, 6);
    expect(findings.map(({ code }) => code)).toContain("race");
    expect(findings.flatMap((finding) => fixesFor(document, finding, { analysis }))).toEqual([]);
  });
});

test.each([
  ["out[0] += x[i]", "cuda.atomic.add(out, 0, x[i])", 21],
  ["out[0] = x[i] + out[0]", "cuda.atomic.add(out, 0, x[i])", 21],
  ["out[0] = out[0] - x[i]", "cuda.atomic.sub(out, 0, x[i])", -21],
  ["out[0] = max(out[0], x[i])", "cuda.atomic.max(out, 0, x[i])", 6],
])("%s becomes atomic", async (line, atomic, result) => {
  const { text, out } = await mend(kernel(["i = cuda.grid(1)", line]), "Make it atomic", 6);
  expect(text[1]).toBe(atomic);
  expect(out![0]).toBe(result);
});

test("float32 is kept through literals, integers and running totals", async () => {
  const lines = [
    "total = 0.0",
    "for k in range(x.size):",
    "    total += x[k] * 0.5 + 1",
    "out[0] = total / x.size",
  ];
  const { text, out } = await mend(kernel(lines, "numba"), "Keep float32", 1);
  expect(text).toEqual([
    "total = float32(0.0)",
    "for k in range(x.size):",
    "    total += x[k] * float32(0.5) + float32(1)",
    "out[0] = total / float32(x.size)",
  ]);
  expect(out![0]).toBe(2.75);
});

test("a pinned value is read once", async () => {
  const document = graph(["first", "write", "second"], {
    read: { type: "load", inputs: { array: "x", index: "0" } },
    first: store("0", wire("read")),
    write: store("0", "9", "x"),
    second: store("1", wire("read")),
  });
  expect((await mend(document, "Pin the value", 1)).out).toEqual([1, 1, 0, 0, 0, 0]);
});
