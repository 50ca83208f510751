import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format } from "prettier";
import { expect, test } from "vitest";
import * as g from "../src/index.ts";
import { fromText, wire } from "./graphs.ts";

const entries = [...g.builtinCatalog.values()];

const base = fromText(`
  class Pair:
      a: float32
      b: float32

  def twice(v: float32) -> float32:
      return 2 * v

  @cuda.jit
  def kernel(counts: uint32[::1], x: float32, n: uint32, p: Pair):
      while n > 0:
          n -= 1
`);

/** What to type into a node whose ports' kinds do not say enough. */
const samples: Record<string, g.Preset> = {
  set: { settings: { name: "y" } },
  shared: { settings: { name: "y" }, inputs: { shape: "4" } },
  local: { settings: { name: "y" }, inputs: { shape: "4" } },
  view: { inputs: { index: "1:" } },
  variable: { settings: { name: "x" } },
  formula: { settings: { text: "x + 1" } },
  call: { inputs: { function: "twice" } },
  callStatement: { inputs: { function: "twice" } },
  construct: { inputs: { function: "Pair" } },
  field: { settings: { name: "a" }, inputs: { value: "p" } },
  functionList: { inputs: { item0: "twice", item1: "twice" } },
  ldexp: { inputs: { exponent: "2" } },
};

const language = entries.filter(({ role, type }) => role !== "note" && !type.startsWith("user."));

test.each(language.map(({ type }) => type))(
  "%s is well typed once its inputs are filled in, and survives the text view",
  (type) => {
    const entry = g.builtinCatalog.get(type)!;
    const fn = base.functions[1]!;
    const slot = { parent: fn.body[0]!, stack: "body", index: 1 };
    const created =
      entry.role === "statement"
        ? g.addStatement(base, slot, type, samples[type])
        : g.addValue(base, fn.id, type, { x: 0, y: 0 }, samples[type]);
    const { id } = created;
    let { document } = created;
    const node = g.findNode(document, id)!;
    const whole = entry.category === "Warp" || entry.category === "Atomics";
    for (const { name, kind, optional } of g.portsOf(document, node).inputs) {
      const text = kind === "array" ? "counts" : kind === "integer" || kind === "index" || whole ? "n" : "x";
      if (!optional && !node.inputs?.[name])
        document = g.setFormula(document, { node: id, input: name }, text);
    }
    if (entry.role === "value")
      document = g.addStatement(document, slot, "set", {
        settings: { name: "y" },
        inputs: { value: wire(id) },
      }).document;

    const analysis = g.analyse(document);
    expect(analysis.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
    for (const { name } of entry.outputs) expect(analysis.typeOf(id, name, "output"), name).toBeDefined();
    const { text } = g.textOf(document);
    expect(g.textOf(fromText(text)).text).toBe(text);
  },
);

test("a plugin's nodes join the catalog", () => {
  const catalog = g.createCatalog({ nodes: [{ name: "smooth", help: "Smooths.", inputs: ["edge", "x"] }] });
  expect(catalog.get("user.smooth")).toMatchObject({
    role: "value",
    category: "Plugins",
    inputs: [{ name: "edge" }, { name: "x" }],
  });
});

const introduction = `# Nodes

<!-- Generated from the catalog by: npx vitest run packages/graph/test/catalog.test.ts --update -->

A **statement** stands in a function's stack and runs in its turn. A **value** floats on the canvas, and is evaluated
when a statement that it feeds runs. Any input takes a wire or a formula in Python's syntax; one in brackets may be left
empty. _Type_ is the node's name in a [graph file](file-format.md). [Types](types.md) gives the type of each result.
`;

function row({ title, type, role, inputs, settings, help }: g.CatalogEntry): string {
  const ports = inputs.map(({ name, optional }) => (optional ? `[${name}]` : name)).join(", ");
  const cells = [title, `\`${type}\``, role, ports, settings.map(({ name }) => name).join(", "), help];
  return `| ${cells.map((cell, n) => (n === 1 ? cell : cell.replace(/[|*_<[]/g, "\\$&"))).join(" | ")} |`;
}

test("docs/nodes.md lists the catalog", async () => {
  const sections = [...new Set(entries.map(({ category }) => category))].map((category) => {
    const rows = entries.filter((entry) => entry.category === category).map(row);
    return [
      `## ${category}\n`,
      "<!-- prettier-ignore -->",
      "| Node | Type | Role | Inputs | Settings | What it does |",
      `|${" --- |".repeat(6)}`,
      ...rows,
      "",
    ].join("\n");
  });
  const path = fileURLToPath(new URL("../../../docs/nodes.md", import.meta.url));
  await expect(
    await format([introduction, ...sections].join("\n"), { parser: "markdown" }),
  ).toMatchFileSnapshot(path);
});

test("the graph shown in docs/file-format.md is valid, and saved as it is shown", () => {
  const page = readFileSync(new URL("../../../docs/file-format.md", import.meta.url), "utf8");
  const shown = /```json\n(.*?)```/s.exec(page)![1]!;
  const { document } = g.readDocument(shown);
  expect(g.writeDocument(document!)).toBe(shown);
  expect(g.analyse(document!).programs.size).toBe(1);
});
