/**
 * Numba's simulator does not keep Numba's types, so it cannot judge the casts of an export. Here the export is
 * imported, which gives it Numba's typing, and must then compute exactly what its graph does.
 */
import { isHostArray, type DataValue } from "@warploom/data";
import { raise, type GraphDocument } from "@warploom/graph";
import { typeOfArray, type HostArray } from "@warploom/ir";
import { expect, test } from "vitest";
import { untypedModule } from "../../../python/test/compile.ts";
import { defineKernel } from "../../src/launch/definition.ts";
import { Kernel } from "../../src/launch/kernel.ts";
import { makeArguments, type Case } from "../conformance/compare.ts";
import { fullProfile } from "../conformance/devices.ts";
import { languageCases } from "../conformance/language/index.ts";
import { randomKernel } from "../conformance/random/kernel.ts";
import { differences } from "./numba.ts";
import { exported, imported } from "./round-trip.ts";

async function run(
  document: GraphDocument,
  { grid = [1], block, sharedBytes }: Case,
  args: DataValue[],
): Promise<HostArray[]> {
  const { name } = document.functions.findLast(({ kind }) => kind === "kernel")!;
  await new Kernel(defineKernel(document, name, {})).launch(
    { grid, block, sharedBytes, device: "sim", print: () => {} },
    ...args,
  );
  return args.filter((value) => isHostArray(value));
}

async function expectSameMeaning(each: Case): Promise<void> {
  const module = untypedModule(each.source, { rules: each.rules });
  const document = raise(module);
  const args = await makeArguments(each, module);
  const [x = 1, y = 1, z = 1] = each.block;
  const text = exported(document, {
    block: [x, y, z],
    argumentTypes: args.map((value) => (isHostArray(value) ? typeOfArray(value) : value.type)),
  });
  const expected = await run(document, each, args);
  const actual = await run(imported(text), each, await makeArguments(each, module));
  expect(differences(actual, expected, each.tolerance ?? 0), `${each.source}\n${text}`).toEqual([]);
}

test.each(languageCases.filter(({ error }) => error === undefined))("$name", expectSameMeaning);

test.each(Array.from({ length: 10 }, (_, seed) => seed))("random kernel %i", (seed) => {
  const kernel = randomKernel(seed, fullProfile);
  return expectSameMeaning(kernel.caseOf(kernel.tree));
});
