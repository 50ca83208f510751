import { describe, expect, test } from "vitest";
import * as g from "../src/index.ts";
import { bodyText, done, fromText, graph, idsOf, overlaps, run, store, wire } from "./graphs.ts";

const saxpy = fromText(`
  @cuda.jit
  def saxpy(a: float32, x: float32[::1], out: float32[::1]):
      i = cuda.grid(1)
      if i < out.size:
          out[i] = a * x[i] + out[i]
`);
const data = { a: "float32:2", x: "arange(f4,3)", out: "ones(f4,3)" };
const kernel = saxpy.functions[0]!.id;
const first = (type: string, document = saxpy) => idsOf(document, type)[0]!;
const outOf = async (document: g.GraphDocument) => (await run(document, data, 4)).arrays.out;

describe("building", () => {
  test("a kernel grows from an empty document, one edit at a time", async () => {
    let document = g.emptyDocument();
    const { id: fn } = document.functions[0]!;
    const made = ({ document: next, id }: g.Created) => ((document = next), id);
    document = g.addParameter(document, fn, { name: "out" });
    const index = made(g.addValue(document, fn, "grid", { x: -200, y: 0 }));
    const guard = made(g.addStatement(document, { parent: fn, stack: "body", index: 0 }, "if"));
    const keep = made(
      g.addStatement(document, { parent: fn, stack: "body", index: 1 }, "store", {
        inputs: { array: "out" },
      }),
    );
    document = g.moveStatement(document, keep, { parent: guard, stack: "then", index: 0 });
    document = g.setFormula(document, { node: guard, input: "condition" }, "cuda.grid(1) < out.size");
    for (const input of ["index", "value"])
      document = g.connect(document, wire(index), { node: keep, input });
    document = g.setSetting(document, keep, "operator", "+=");
    expect(await outOf(document)).toEqual([1, 2, 3]);
  });

  test("moving a node changes one line of the file", () => {
    const [before, after] = [saxpy, g.moveNodes(saxpy, { [first("mul")]: { x: 1, y: 2 } })].map((each) =>
      g.writeDocument(each).split("\n"),
    );
    expect(after!.filter((line, n) => line !== before![n])).toHaveLength(1);
  });

  test("a frame cannot move into itself, and takes its contents along when removed", () => {
    expect(g.moveStatement(saxpy, first("if"), { parent: first("if"), stack: "then", index: 0 })).toBe(saxpy);
    const removed = g.removeNodes(saxpy, [first("if")]);
    expect(bodyText(removed)).toEqual(["i = cuda.grid(1)"]);
    expect(idsOf(removed, "store")).toEqual([]);
  });

  test("values move with their statement", () => {
    const edited = g.addStatement(saxpy, { parent: kernel, stack: "body", index: 0 }, "barrier").document;
    const offset = (document: g.GraphDocument) => {
      const { boxes } = g.geometryOf(document, kernel);
      return boxes.get(first("add"))!.y - boxes.get(first("store"))!.y;
    };
    expect(offset(edited)).toBe(offset(saxpy));
  });

  test("renaming a parameter renames its uses and its data", () => {
    const renamed = g.updateParameter(g.setData(saxpy, "x", "ones(f4,3)"), kernel, 1, { name: "input" });
    expect(bodyText(renamed).at(-1)).toBe("    out[i] = a * input[i] + out[i]");
    expect(renamed.run.data).toEqual({ input: "ones(f4,3)" });
  });

  test("a renamed struct or constant is renamed wherever it is used", () => {
    const text = (struct: string, size: string) =>
      `${size} = 2\nTWICE = 2 * ${size}\n\n\nclass ${struct}:\n    a: float32\n\n    def get(self):\n        return self.a\n\n\n` +
      `@cuda.jit\ndef kernel(out: ${struct}[:]):\n    s = cuda.local.array(${size}, ${struct})\n    out[0] = ${struct}(TWICE)\n`;
    const original = g.setData(g.setData(fromText(text("P", "N")), "out", "zeros(P,4)"), "other", "P:P.npy");
    const renamed = g.renameDefinition(g.renameDefinition(original, "P", "Point"), "N", "SIZE");
    expect(g.textOf(renamed).text).toBe(g.textOf(fromText(text("Point", "SIZE"))).text);
    expect(renamed.run.data).toEqual({ out: "zeros(Point,4)", other: "Point:P.npy" });
  });

  test("calls follow a function's name and the order of its parameters", () => {
    const document = fromText(`
      @cuda.jit
      def kernel(out):
          out[0] = minus(5, 3)

      @cuda.jit(device=True)
      def minus(a, b):
          return a - b
    `);
    const { id } = document.functions[1]!;
    expect(bodyText(g.updateFunction(g.moveParameter(document, id, 0, 1), id, { name: "less" }))).toEqual([
      "out[0] = less(3, 5)",
    ]);
  });
});

describe("wires", () => {
  const analysis = g.analyse(saxpy);
  test.each([
    ["add", "mul", "a", /depend on itself/],
    ["mul", "load", "index", /depend on itself/],
    ["mul", "store", "index", /takes an integer.*carries float32.*Cast/],
    ["mul", "store", "array", /takes an array/],
  ])("%s does not fit %s.%s", (from, to, input, reason) => {
    expect(g.whyCannotConnect(saxpy, wire(first(from)), { node: first(to), input }, analysis)).toMatch(
      reason,
    );
  });

  test("a statement's output goes only downwards", () => {
    expect(
      g.whyCannotConnect(saxpy, wire(first("set")), { node: first("load"), input: "index" }, analysis),
    ).toBeUndefined();
    const moved = g.moveStatement(saxpy, first("set"), { parent: kernel, stack: "body", index: 2 });
    expect(g.whyCannotConnect(moved, wire(first("set")), { node: first("load"), input: "index" })).toMatch(
      /only below/,
    );
  });

  test("a dropped wire finds the nodes that take its type", () => {
    const types = g.entriesThatFit(saxpy, wire(first("mul")), analysis).map(({ entry }) => entry.type);
    expect(types).toEqual(expect.arrayContaining(["sqrt", "store", "add"]));
    expect(types).not.toContain("popc");
  });

  test("a node dropped on a wire goes into it", async () => {
    const { document, id } = g.addValue(saxpy, kernel, "neg", { x: 0, y: 0 });
    expect(
      await outOf(done(g.insertOnWire(document, { node: first("add"), input: "a" }, id)).document),
    ).toEqual([1, -1, -3]);
  });

  test("an input previews what flows into it", () => {
    expect(g.previewOf(saxpy, { node: first("store"), input: "value" })).toBe("a * x[i] + out[i]");
  });
});

describe("formulas", () => {
  test("nodes collapse to a formula and expand again", async () => {
    const collapsed = done(g.collapseToFormula(saxpy, [first("mul"), first("add")]));
    expect(g.findNode(collapsed.document, collapsed.id)?.settings).toEqual({
      inputs: "u, v",
      text: "a * u + v",
    });
    const expanded = done(g.expandFormula(collapsed.document, collapsed.id)).document;
    expect(idsOf(expanded, "formula")).toEqual([]);
    expect(overlaps(expanded)).toEqual([]);
    for (const document of [collapsed.document, expanded]) expect(await outOf(document)).toEqual([1, 3, 5]);
  });

  test("a formula typed in an input expands", () => {
    const document = graph(["keep"], { keep: store("0", "x[1] if x.size > 1 else -x[0]") });
    const expanded = done(g.expandFormula(document, { node: "keep", input: "value" })).document;
    expect(idsOf(expanded, "load")).toHaveLength(2);
    expect(bodyText(expanded)).toEqual(bodyText(document));
  });

  test("two results are no formula", () => {
    expect(g.collapseToFormula(saxpy, [first("mul"), first("lt")])).toEqual({
      refused: expect.stringContaining("one result"),
    });
  });
});

describe("extracting a function", () => {
  test("from values", async () => {
    const { document } = done(g.extractFunction(saxpy, [first("mul"), first("add")]));
    expect(bodyText(document).at(-1)).toBe("    out[i] = helper(a, x[i], out[i])");
    expect(await outOf(document)).toEqual([1, 3, 5]);
  });

  const loops = fromText(`
    @cuda.jit
    def kernel(a, x, out):
        total = 0.0
        last = 0.0
        for k in range(x.size):
            scaled = a * x[k]
            if scaled > 1:
                last = scaled
            total += scaled + last
            if total > 100:
                break
        out[cuda.grid(1) % 3] = total + last
  `);

  test("from any run of statements, with the same results", async () => {
    const statements = [...g.statementPlaces(loops.functions[0]!).keys()];
    const expected = (await run(loops, data)).arrays;
    const attempts = statements.flatMap((from, n) =>
      statements.slice(n).map((to) => g.extractFunction(loops, [from, to])),
    );
    const made = attempts.filter((attempt) => "document" in attempt);
    expect(made.length).toBeGreaterThan(30);
    for (const { document } of made)
      expect(await run(document, data)).toMatchObject({ arrays: expected, findings: [] });
  });

  test("a Break stays with its loop", () => {
    expect(g.extractFunction(loops, idsOf(loops, "break"))).toEqual({
      refused: expect.stringContaining("whole loop"),
    });
  });
});

describe("the clipboard", () => {
  test("a statement brings its values, and the definitions that it names, to another document", async () => {
    const source = fromText(`
      SCALE = 3
      UNUSED = 4

      @cuda.jit
      def kernel(out):
          out[0] = triple(out[1]) + 1

      @cuda.jit(device=True)
      def triple(v):
          return SCALE * v
    `);
    const target = graph([], {});
    const { document } = done(
      g.pasteNodes(target, g.copyNodes(source, idsOf(source, "store")), { functionId: "kernel1" }),
    );
    expect(document.constants.map(({ name }) => name)).toEqual(["SCALE"]);
    expect(overlaps(document)).toEqual([]);
    expect((await run(document, data)).arrays.out).toEqual([4, 1, 1]);
  });

  test("a duplicate goes below its original, under new ids", async () => {
    const { document, ids } = done(g.duplicateNodes(saxpy, [first("store")]));
    expect(ids.filter((id) => g.findNode(saxpy, id))).toEqual([]);
    expect(overlaps(document)).toEqual([]);
    expect(await outOf(document)).toEqual([1, 5, 9]);
  });

  test("other text is refused", () => {
    expect(g.pasteNodes(saxpy, "hello", { functionId: kernel })).toHaveProperty("refused");
  });
});

describe("followShape", () => {
  const launched = (data, grid, block) => ({
    ...saxpy,
    run: { data, steps: [{ kind: "launch", kernel: "saxpy", grid, block }] },
  });

  test("resizes the generated arrays of the old shape, and each axis of the grid", () => {
    const data = { x: "new.png", out: "full(u1, 200, 320, 3, value=7)", other: "zeros(u1,200,320)", a: "2" };
    const { run } = g.followShape(launched(data, [20, 13], [16, 16]), "x", [200, 320, 3], [100, 33, 4]);
    expect(run.data).toEqual({ ...data, out: "full(u1,100,33,4, value=7)" });
    expect(run.steps).toMatchObject([{ grid: [3, 7] }]);
  });

  test("a flat grid follows the number of elements", () => {
    const { run } = g.followShape(launched({ x: "new.npy" }, [10], [64]), "x", [20, 30], [40, 40]);
    expect(run.steps).toMatchObject([{ grid: [25] }]);
  });

  test("leaves a grid that did not follow the array, and a change in the number of axes", () => {
    const document = launched({ x: "new.npy", out: "zeros(f4,1)" }, [2], [64]);
    expect(g.followShape(document, "x", [1000], [5000])).toBe(document);
    expect(g.followShape(document, "x", [1], [5, 5])).toBe(document);
  });
});
