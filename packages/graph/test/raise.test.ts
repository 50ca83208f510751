import { readFileSync } from "node:fs";
import { importModule, printModule } from "@warploom/python";
import { expect, test } from "vitest";
import {
  autoLayout,
  loadDocuments,
  lower,
  readDocument,
  textOf,
  updateFromText,
  writeDocument,
} from "../src/index.ts";
import { bodyText, fromText, idsOf, overlaps, run } from "./graphs.ts";

const source = readFileSync(new URL("fixtures/language.py", import.meta.url), "utf8");
const document = loadDocuments("language.py", source).kernels[0]!.document!;

function typesOf(line: string): string[] {
  const { nodes } = fromText(`@cuda.jit\ndef kernel(a, x, i):\n    ${line}\n`).functions[0]!;
  return Object.values(nodes).map(({ type }) => type);
}

test("an imported graph lowers to what its source said", () => {
  const { module } = importModule(source).kernels[0]!;
  expect(printModule(lower(document).module).text).toBe(printModule(module!).text);
});

test("it survives its file and its text", () => {
  const laidOut = autoLayout(document);
  expect(readDocument(writeDocument(laidOut)).document).toEqual(laidOut);
  expect(updateFromText(laidOut, textOf(laidOut).text).document).toEqual(laidOut);
});

test("it runs", async () => {
  const { arrays, printed } = await run(
    document,
    { x: "arange(f4,4,start=1)", counts: "zeros(i4,5)", out: "zeros(f8,4)" },
    4,
  );
  const x = [1, 2, 3, 4];
  const expected = x.map((value, t) => {
    const total = Math.hypot(value, 2 * x[(t + 1) % 4]!, x[(t + 2) % 4]!) + Math.max(t, 2);
    const bits = (t & 1) + (t >> 1);
    return total + ((t + 5) >> 1) + ((t + 5) % 2) + 1 + 2 + (t ^ 1) - 2 + 2 + 3 + bits + value + t;
  });
  expect(arrays.out).toEqual(expected.map((value) => expect.closeTo(value, 4)));
  expect(arrays.counts).toEqual([4, 1, 1, 1, 1]);
  expect(printed).toEqual([expect.stringMatching(/^total 7\.099/)]);
});

test("statements keep their lines and comments", () => {
  const [shared] = idsOf(document, "shared");
  const line = source.split("\n").findIndex((text) => text.includes("shared.array")) + 1;
  expect(document.functions.find(({ kind }) => kind === "kernel")!.nodes[shared!]).toMatchObject({
    line,
    note: "Both kinds of memory.",
  });
});

test("its layout has no overlaps", () => {
  expect(overlaps(autoLayout(document))).toEqual([]);
});

test.each([
  ["v = cuda.grid(1)", ["grid", "set"]],
  ["x[i] = a * x[i] + 1", ["load", "mul", "add", "store"]],
  ["v = (a + 1) * (a + 2) * (a + 3) * (a + 4) / a", ["formula", "set"]],
  ["v = x.shape[0]", ["set"]],
  ["v = cuda.atomic.max(x, i, a)", ["atomic.max"]],
])("%s becomes %j", (line, types) => {
  expect(typesOf(line)).toEqual(types);
});

test.each([
  "x[i] = 0 < x[i + 1] < x[i + 2] < 5",
  "x[i, :] = x[1:-1, ::2]",
  "x[i], x[0] = x[0], x[i]",
  "x[i].y += -(-a) ** -a",
  "x[i][0] = (a,)",
  "a = x[i] or x[0] and not a",
  'print("a \\"quoted\\" word", a)',
])("%s reads the same from its graph", (line) => {
  expect(bodyText(fromText(`@cuda.jit\ndef kernel(a, x, i):\n    ${line}\n`))).toEqual([line]);
});

test("one kernel that cannot be imported leaves the others", () => {
  const text =
    "from numba import cuda\n@cuda.jit\ndef bad(x):\n    x[0] = {1: 2}[1]\n@cuda.jit\ndef good(x):\n    x[0] = 1\n";
  expect(loadDocuments("two.py", text).kernels).toMatchObject([
    { name: "bad", diagnostics: [{ severity: "error", line: 4 }] },
    { name: "good", document: { rules: "numba" } },
  ]);
});
