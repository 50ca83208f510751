import { expect, test } from "vitest";
import {
  addValue,
  analyse,
  moveNodes,
  setLaunch,
  textOf,
  updateFromText,
  type GraphDocument,
} from "../src/index.ts";
import { bodyText, fromText, graph, idsOf, overlaps, run, store, wire } from "./graphs.ts";

function edited(document: GraphDocument, from: string, to: string): GraphDocument {
  const { text } = textOf(document);
  expect(text).toContain(from);
  const result = updateFromText(document, text.replace(from, to));
  expect(result.diagnostics).toEqual([]);
  return result.document!;
}

const handWired = moveNodes(
  graph(["set", "keep"], {
    index: { type: "grid" },
    set: { type: "set", settings: { name: "i" }, inputs: { value: wire("index") } },
    read: { type: "load", inputs: { array: "x", index: wire("set") }, note: "Read once." },
    square: { type: "mul", inputs: { a: wire("read"), b: wire("read") } },
    root: { type: "sqrt", inputs: { x: wire("square") } },
    plus: { type: "add", inputs: { a: wire("root"), b: "1" } },
    keep: store("i", wire("plus")),
  }),
  {
    index: { x: -300, y: -90 },
    read: { x: -1300, y: 90 },
    square: { x: -900, y: 80 },
    root: { x: -600, y: 70 },
    plus: { x: -200, y: 60 },
  },
);

test("shared values are written out as a person would", () => {
  expect(bodyText(handWired)).toEqual(["i = cuda.grid(1)", "out[i] = math.sqrt(x[i] * x[i]) + 1"]);
});

test("each line names its nodes, the statement first", () => {
  const { text, lines } = textOf(handWired);
  const nodes = lines[text.split("\n").findIndex((line) => line.includes("out[i] ="))]!.map(
    ({ node }) => node,
  );
  expect(nodes[0]).toBe("keep");
  expect(nodes).toEqual(expect.arrayContaining(["read", "square", "root", "plus"]));
});

test("unchanged text changes nothing", () => {
  expect(updateFromText(handWired, textOf(handWired).text).document).toEqual(handWired);
});

test("an edit replaces only the nodes that it touches", () => {
  const document = edited(handWired, ") + 1", ") - 2");
  const { plus, keep, ...untouched } = handWired.functions[0]!.nodes;
  expect(document.functions[0]!.nodes).toEqual({
    ...untouched,
    sub1: { type: "sub", inputs: { a: plus!.inputs!.a, b: "2" } },
    keep: { ...keep, inputs: { ...keep!.inputs, value: wire("sub1") } },
  });
  for (const id of ["index", "read", "square", "root"])
    expect(document.layout[id]).toEqual(handWired.layout[id]);
  expect(overlaps(document)).toEqual([]);
});

test("a wire from a statement gives way to the name once the variable changes in between", async () => {
  const document = edited(handWired, "    out[i] =", "    i += 1\n    out[i] =");
  expect((await run(document, { x: "arange(f4,3,start=5)", out: "zeros(f4,3)" })).arrays.out).toEqual([
    0, 7, 0,
  ]);
});

test("statements keep their ids when they move into a frame", () => {
  const document = edited(handWired, "    out[i] =", "    if i < 2:\n        out[i] =");
  expect(document.functions[0]!.nodes.if1?.stacks).toEqual({ then: ["keep"] });
  expect(analyse(document).diagnostics).toEqual([]);
});

test("floating values and notes stay", () => {
  const { document, id } = addValue(handWired, "kernel1", "note", { x: 900, y: 0 }, { note: "Hello" });
  expect(edited(document, "+ 1", "+ 2").functions[0]!.nodes[id]).toEqual({ type: "note", note: "Hello" });
});

test("a renamed kernel keeps its nodes and its launch", () => {
  const document = edited(setLaunch(handWired, "kernel", { block: [7] }), "def kernel", "def other");
  expect(document.functions[0]!.nodes).toEqual(handWired.functions[0]!.nodes);
  expect(document.run.steps).toMatchObject([{ kernel: "other", block: [7] }]);
});

test("comments are notes, in both directions", () => {
  const document = fromText("@cuda.jit\ndef kernel(out):\n    # Why.\n    out[0] = 1\n");
  expect(document.functions[0]!.nodes[idsOf(document, "store")[0]!]?.note).toBe("Why.");
  expect(bodyText(edited(document, "Why.", "Because."))).toEqual(["# Because.", "out[0] = 1"]);
});

test("a mistake gives its line, and no document", () => {
  const { document, diagnostics } = updateFromText(handWired, "@cuda.jit\ndef kernel(x):\n    x[0] = = 1\n");
  expect(document).toBeUndefined();
  expect(diagnostics).toMatchObject([{ severity: "error", line: 3 }]);
});

test("text cannot replace a node that it cannot show", () => {
  const document = graph(["odd"], { odd: { type: "user.teleport" } });
  expect(updateFromText(document, textOf(handWired).text).diagnostics).toMatchObject([
    { code: "unknown-node" },
  ]);
});
