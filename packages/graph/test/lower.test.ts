import { walk } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import {
  analyse,
  autoLayout,
  lower,
  textOf,
  writeDocument,
  type GraphDocument,
  type GraphNode,
} from "../src/index.ts";
import { graph, run, store, wire } from "./graphs.ts";

const data = { x: "arange(f4,4,start=1)", out: "zeros(f4,4)" };
const load = (index: string): GraphNode => ({ type: "load", inputs: { array: "x", index } });

function countOf(document: GraphDocument, kind?: string): number {
  let count = 0;
  walk(
    lower(document).module.functions[0]!.body,
    (node) => (count += kind === undefined || node.kind === kind ? 1 : 0),
  );
  return count;
}

function problems(document: GraphDocument) {
  return analyse(document).diagnostics.map(({ code, severity, node, port }) => ({
    code,
    severity,
    node,
    port,
  }));
}

describe("when values are evaluated", () => {
  test("a load is read by each statement that it feeds, with a warning if a write comes between", async () => {
    const document = graph(["first", "write", "second"], {
      read: load("0"),
      first: store("0", wire("read")),
      write: store("0", "9", "x"),
      second: store("1", wire("read")),
    });
    const { arrays, findings } = await run(document, data);
    expect(arrays.out).toEqual([1, 9, 0, 0]);
    expect(findings).toMatchObject([{ code: "changeable-read", node: "read", related: [{ node: "write" }] }]);
  });

  test("a load stays under its guard, though a later guard shares it", async () => {
    const guard = (inner: string): GraphNode => ({
      type: "if",
      inputs: { condition: "x.size > 7" },
      stacks: { then: [inner] },
    });
    const document = graph(["guard1", "guard2"], {
      read: load("7"),
      guard1: guard("first"),
      guard2: guard("second"),
      first: store("0", wire("read")),
      second: store("1", wire("read")),
    });
    expect((await run(document, data)).findings).toEqual([]);
  });

  test("Select evaluates only its chosen side, even where that side has fan-out", async () => {
    const document = graph(["keep"], {
      read: load("7"),
      square: { type: "mul", inputs: { a: wire("read"), b: wire("read") } },
      pick: { type: "select", inputs: { condition: "x.size > 7", then: wire("square"), else: "5" } },
      keep: store("0", wire("pick")),
    });
    expect(await run(document, data)).toMatchObject({ findings: [], arrays: { out: [5, 0, 0, 0] } });
  });

  test("a shared value that nothing can change is computed once", () => {
    const document = graph(["set", "first", "second"], {
      set: { type: "set", settings: { name: "v" }, inputs: { value: "x[0]" } },
      root: { type: "sqrt", inputs: { x: "v" } },
      first: store("0", wire("root")),
      second: store("1", wire("root")),
    });
    expect(countOf(document, "MathCall")).toBe(1);
  });

  test("a value shared with a loop sees each round's variables", async () => {
    const document = graph(["set", "first", "loop"], {
      set: { type: "set", settings: { name: "v" }, inputs: { value: "1" } },
      twice: { type: "mul", inputs: { a: "v", b: "2" } },
      first: store("0", wire("twice")),
      loop: {
        type: "for",
        settings: { name: "k" },
        inputs: { start: "1", stop: "4" },
        stacks: { body: ["inner", "step"] },
      },
      inner: { type: "store", inputs: { array: "out", index: wire("loop", "index"), value: wire("twice") } },
      step: { type: "set", settings: { name: "v", operator: "+=" }, inputs: { value: "1" } },
    });
    expect((await run(document, data)).arrays.out).toEqual([2, 2, 4, 6]);
  });

  test("a While evaluates its wired condition before each round", async () => {
    const document = graph(["loop"], {
      read: load("0"),
      square: { type: "mul", inputs: { a: wire("read"), b: wire("read") } },
      small: { type: "lt", inputs: { a: wire("square"), b: "20" } },
      loop: { type: "while", inputs: { condition: wire("small") }, stacks: { body: ["step"] } },
      step: { ...store("0", "1", "x"), settings: { operator: "+=" } },
    });
    expect((await run(document, data)).arrays.x![0]).toBe(5);
  });

  test("a wire from a statement carries what that statement gave", async () => {
    const document = graph(["set", "again", "atomic", "first", "second"], {
      set: { type: "set", settings: { name: "v" }, inputs: { value: "3" } },
      again: { type: "set", settings: { name: "v" }, inputs: { value: "4" } },
      atomic: { type: "atomic.add", inputs: { array: "x", index: "1", value: "v" } },
      first: store("0", wire("set")),
      second: store("1", wire("atomic", "old")),
    });
    expect((await run(document, data)).arrays).toEqual({ x: [1, 6, 3, 4], out: [3, 2, 0, 0] });
  });

  test("layout plays no part", () => {
    const document = graph(["keep"], { read: load("0"), keep: store("0", wire("read")) });
    expect(lower(autoLayout(document))).toEqual(lower(document));
  });
});

describe("mistakes are tied to a node and a port", () => {
  const keep = store("0", wire("a"));
  test.each<[string, Record<string, GraphNode>, object]>([
    [
      "an empty input",
      { a: { type: "add", inputs: { a: "1" } } },
      { code: "missing-input", node: "a", port: "b" },
    ],
    ["a bad formula", { a: { type: "add", inputs: { a: "1 +", b: "1" } } }, { node: "a", port: "a" }],
    ["an unknown name", { a: { type: "add", inputs: { a: "1", b: "nobody" } } }, { node: "a", port: "b" }],
    [
      "an array as a number",
      { a: { type: "sqrt", inputs: { x: "x" } } },
      { code: "type-mismatch", node: "a", port: "x" },
    ],
    ["a float as an index", { a: load("1.5") }, { code: "type-mismatch", node: "a", port: "index" }],
    ["an unknown node", { a: { type: "user.teleport" } }, { code: "unknown-node", node: "a" }],
    [
      "an unknown input",
      { a: { type: "neg", inputs: { a: "1", z: "2" } } },
      { code: "invalid-node", node: "a" },
    ],
    ["a wire from nowhere", {}, { code: "invalid-wire", node: "keep", port: "value" }],
    [
      "a cycle",
      { a: { type: "neg", inputs: { a: wire("b") } }, b: { type: "neg", inputs: { a: wire("a") } } },
      { code: "cycle" },
    ],
  ])("%s", (_, nodes, expected) => {
    const document = graph(["keep"], { ...nodes, keep });
    expect(problems(document)).toMatchObject([{ severity: "error", ...expected }]);
    expect(analyse(document).programs.size).toBe(0);
  });

  test("an output is not visible outside its frame", () => {
    const document = graph(["loop", "keep"], {
      loop: { type: "for", settings: { name: "k" }, inputs: { stop: "4" } },
      keep: store("0", wire("loop", "index")),
    });
    expect(problems(document)).toMatchObject([{ code: "out-of-scope", node: "keep", port: "value" }]);
  });

  test("an update gives the type of its result, not of its operand", () => {
    const document = graph(["start", "add"], {
      start: { type: "set", settings: { name: "total" }, inputs: { value: "int32(0)" } },
      add: { type: "set", settings: { name: "total", operator: "+=" }, inputs: { value: "uint8(1)" } },
    });
    const { typeOf } = analyse(document);
    expect(typeOf("add", "value", "input")).toMatchObject({ name: "uint8" });
    expect(typeOf("add", "value", "output")).toMatchObject({ name: "int32" });
  });

  test("floating values get types, and their mistakes stop nothing", () => {
    const document = graph([], { good: load("0"), bad: { type: "sqrt", inputs: { x: "x" } } });
    const analysis = analyse(document);
    expect(analysis.typeOf("good", "value")).toMatchObject({ name: "float32" });
    expect(analysis.diagnostics).toMatchObject([{ severity: "warning", node: "bad" }]);
    expect(analysis.programs.has("kernel")).toBe(true);
  });
});

describe("large graphs", () => {
  const shapes: Record<string, { step: number; link(from: string, n: number): Record<string, GraphNode> }> = {
    chain: {
      step: 1,
      link: (from, n) => ({ [`n${n}`]: { type: "add", inputs: { a: wire(from), b: "1" } } }),
    },
    diamonds: {
      step: 3,
      link: (from, n) => ({
        [`left${n}`]: { type: "add", inputs: { a: wire(from), b: "1" } },
        [`right${n}`]: { type: "sub", inputs: { a: wire(from), b: "1" } },
        [`n${n}`]: { type: "max", inputs: { a: wire(`left${n}`), b: wire(`right${n}`) } },
      }),
    },
    "diamonds of Selects": {
      step: 3,
      link: (from, n) => ({
        [`left${n}`]: { type: "add", inputs: { a: wire(from), b: "1" } },
        [`right${n}`]: { type: "sub", inputs: { a: wire(from), b: "1" } },
        [`n${n}`]: {
          type: "select",
          inputs: { condition: "x.size > 0", then: wire(`left${n}`), else: wire(`right${n}`) },
        },
      }),
    },
  };

  function large(name: string, size: number) {
    const { step, link } = shapes[name]!;
    const links = Math.ceil(size / step);
    const nodes: Record<string, GraphNode> = { n0: load("0"), keep: store("0", wire(`n${links}`)) };
    for (let n = 1; n <= links; n++) Object.assign(nodes, link(`n${n - 1}`, n));
    return { links, document: graph(["keep"], nodes) };
  }

  test.each(Object.keys(shapes))("10,000 nodes as %s lower to linear size, and run", async (name) => {
    const { links, document } = large(name, 10_000);
    expect(countOf(document) / countOf(large(name, 1000).document)).toBeLessThan(10.5);
    expect((await run(document, data)).arrays.out![0]).toBe(1 + links);
  });

  test("10,000 nodes can be laid out, saved and shown as text", () => {
    const { document } = large("diamonds", 10_000);
    expect(writeDocument(autoLayout(document)).split("\n").length).toBeGreaterThan(20_000);
    expect(textOf(document).text).toContain("out[0] = ");
  });

  test("conditions nested past the limit are refused", () => {
    const nodes: Record<string, GraphNode> = { n0: load("0"), keep: store("0", wire("n5000")) };
    for (let n = 1; n <= 5000; n++)
      nodes[`n${n}`] = { type: "and", inputs: { a: "x[0]", b: wire(`n${n - 1}`) } };
    expect(problems(graph(["keep"], nodes))).toMatchObject([{ code: "graph-limit" }]);
  });
});
