import { readFileSync } from "node:fs";
import { findNode, loadDocuments, readDocument, writeDocument } from "@warploom/graph";
import { DiagnosticError } from "@warploom/ir";
import { expect, test } from "vitest";
import { runGraph } from "./launch.ts";

const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url), "utf8");
const { kernels } = loadDocuments("pitfalls.py", fixture("pitfalls.py"));
const pitfalls: { kernel: string; grid: string; block: string; args: string[]; code: string | null }[] =
  JSON.parse(fixture("pitfalls.json"));

test.each(pitfalls)("$kernel, as a graph, gets $code", async ({ kernel, grid, block, args, code }) => {
  const document = readDocument(
    writeDocument(kernels.find(({ name }) => name === kernel)!.document!),
  ).document!;
  const setup = {
    grid: grid.split(",").map(Number),
    block: block.split(",").map(Number),
    args: Object.fromEntries(args.map((arg) => arg.split("="))),
  };
  const { diagnostics } = await runGraph(document, setup).catch((error: DiagnosticError) => error);
  const serious = diagnostics.filter(({ severity }) => severity !== "hint");
  if (code === "uncoalesced-access") {
    expect(diagnostics.map((each) => each.code)).toEqual([code, code]);
  } else {
    expect(serious.map((each) => each.code)).toEqual(code ? [code] : []);
  }
  for (const { node } of diagnostics) {
    expect(findNode(document, node!) ?? document.functions.find(({ id }) => id === node)).toBeDefined();
  }
});
