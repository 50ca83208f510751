import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as g from "../src/index.ts";
import { bodyText, overlaps } from "./graphs.ts";

const numRuns = Number(process.env.FUZZ_RUNS ?? 150);
const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns };
const read = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const imported = g.autoLayout(g.loadDocuments("language.py", read("language.py")).kernels[0]!.document!);
const small = g.readDocument(read("version-1.loom.json")).document!;
const types = [...g.builtinCatalog.keys()];
const formulas = [
  "",
  "x",
  "t",
  "1",
  "-2.5",
  "x[t]",
  "x.shape",
  "(1, 2)",
  "1 +",
  '"text"',
  "bump",
  "Pair",
  "float32",
  "a, b",
  "1:2",
  "__proto__",
  "é",
];

/** All that the editor does with whatever document it holds. None of it may throw. */
function exercise(document: g.GraphDocument): void {
  g.analyse(document);
  g.textOf(document);
  expect(overlaps(g.autoLayout(document))).toEqual([]);
  expect(g.readDocument(g.writeDocument(document)).document).toEqual(document);
}

test("a damaged file gives a document or diagnostics", () => {
  const ids = small.functions.flatMap((fn) => [fn.id, ...Object.keys(fn.nodes)]);
  const replacement = fc.oneof(
    fc.constantFrom<unknown>(undefined, null, [], {}, -1, 1e9, true),
    fc.constantFrom(...ids),
    fc.constantFrom(...formulas),
    fc.constantFrom(...types),
  );
  const damage = fc.array(fc.tuple(fc.nat(180), replacement), { minLength: 1, maxLength: 3 });
  const check = fc.property(damage, (changes) => {
    let position = 0;
    const text = JSON.stringify(small, (_, value) => {
      const change = changes.find(([at]) => at === position);
      position++;
      return change ? change[1] : value;
    });
    const { document, diagnostics } = g.readDocument(text ?? "");
    expect(document === undefined).toBe(diagnostics.length > 0);
    if (document) exercise(document);
  });
  fc.assert(check, { ...settings, numRuns: numRuns * 5 });
});

type Pick = <T>(items: readonly T[]) => T;

function edit(document: g.GraphDocument, pick: Pick): g.GraphDocument {
  const fn = document.functions.find(({ kind }) => kind === "kernel")!;
  const ids = Object.keys(fn.nodes);
  if (ids.length === 0) return document;
  const id = pick(ids);
  const some = [id, pick(ids)];
  const ports = g.portsOf(document, fn.nodes[id]!);
  const to = { node: id, input: pick(ports.inputs)?.name ?? "none" };
  const slot = pick(g.geometryOf(document, fn.id).slots);
  const made = (attempt: g.Attempt<{ document: g.GraphDocument }>) =>
    "document" in attempt ? attempt.document : document;
  const isStatement = g.statementPlaces(fn).has(id);
  return pick<() => g.GraphDocument>([
    () => {
      const type = pick(types);
      const added =
        g.builtinCatalog.get(type)!.role === "statement"
          ? g.addStatement(document, slot, type)
          : g.addValue(document, fn.id, type, { x: 0, y: 0 });
      return added.document;
    },
    () => {
      const from = pick(ids);
      const wire = { from, output: g.portsOf(document, fn.nodes[from]!).outputs[0]?.name ?? "none" };
      return g.whyCannotConnect(document, wire, to) === undefined ? g.connect(document, wire, to) : document;
    },
    () => (ports.inputs.length > 0 ? g.setFormula(document, to, pick(formulas)) : document),
    () =>
      ports.settings.length > 0
        ? g.setSetting(document, id, pick(ports.settings).name, pick(formulas))
        : document,
    () => (isStatement ? g.moveStatement(document, id, slot) : document),
    () => (isStatement ? g.setCollapsed(document, id, true) : document),
    () => g.removeNodes(document, some),
    () => made(g.duplicateNodes(document, some)),
    () => made(g.pasteNodes(document, g.copyNodes(document, some), { functionId: fn.id, slot })),
    () => made(g.extractFunction(document, some)),
    () => made(g.collapseToFormula(document, [id])),
    () => made(g.expandFormula(document, pick([id, to]))),
    () => made(g.insertOnWire(document, to, pick(ids))),
    () => g.updateFromText(document, g.textOf(document).text).document ?? document,
  ])();
}

function picker(choices: number[]): Pick {
  let next = 0;
  return (items) => items[choices[next++ % choices.length]! % items.length]!;
}

const choices = fc.noBias(fc.array(fc.nat(9999), { minLength: 80, maxLength: 80 }));

test("any run of edits leaves a document that can be checked, drawn and saved", () => {
  const check = fc.property(choices, fc.constantFrom(small, imported), (numbers, start) => {
    const pick = picker(numbers);
    exercise(Array.from({ length: 8 }).reduce<g.GraphDocument>((document) => edit(document, pick), start));
  });
  fc.assert(check, { ...settings, endOnFailure: true });
});

test("after each edit, reusing lowered statements gives what lowering a fresh copy does", () => {
  let reused = 0;
  const statementsOf = ({ module }: ReturnType<typeof g.lower>) =>
    module.functions.flatMap(({ body }) => body);
  const check = fc.property(choices, fc.constantFrom(small, imported), (numbers, start) => {
    const pick = picker(numbers);
    let document = start;
    for (let n = 0; n < 6; n++) {
      const options = { floating: n % 2 === 0 };
      const before = new Set(statementsOf(g.lower(document, options)));
      document = edit(document, pick);
      const after = g.lower(document, options);
      expect(JSON.stringify(after)).toBe(JSON.stringify(g.lower(structuredClone(document), options)));
      reused += statementsOf(after).filter((statement) => before.has(statement)).length;
    }
  });
  fc.assert(check, { ...settings, numRuns: Math.ceil(numRuns / 3), endOnFailure: true });
  expect(reused).toBeGreaterThan(numRuns);
});

test("whichever lines of the text are moved or dropped, the graph says what the text does", () => {
  const kernelFirst = {
    ...imported,
    functions: imported.functions.toSorted((a, b) => b.kind.localeCompare(a.kind)),
  };
  const lines = g.textOf(kernelFirst).text.split("\n");
  const check = fc.property(choices, (numbers) => {
    const pick = picker(numbers);
    const places = [...lines.keys()];
    const text = lines
      .toSpliced(pick(places), pick([0, 1]), pick(lines))
      .toSpliced(pick(places), 1)
      .join("\n");
    const { document } = g.updateFromText(kernelFirst, text);
    if (!document) return;
    expect(bodyText(document)).toEqual(
      bodyText(g.updateFromText({ ...kernelFirst, functions: [] }, text).document!),
    );
  });
  fc.assert(check, { ...settings, numRuns: Math.ceil(numRuns / 2), endOnFailure: true });
});
