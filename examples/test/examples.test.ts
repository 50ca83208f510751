import { isHostArray, loadValue, valuesOf } from "@warploom/data";
import {
  fixesFor,
  launchesOf,
  setLaunch,
  textOf,
  updateFromText,
  writeDocument,
  type GraphDocument,
} from "@warploom/graph";
import { volume, type HostArray } from "@warploom/ir";
import { openDevice } from "@warploom/runtime";
import { checkJob } from "@warploom/runtime/check";
import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { overlaps } from "../../packages/graph/test/graphs.ts";
import { exampleNames, examplesFolder, jobOf, readExample, runExample } from "../../scripts/run-example.ts";
import { needs } from "../../scripts/test/needs.ts";
import { bodiesAfter, cases, heatAfter, lifeAfter } from "./references.ts";

const hasCpu = needs("LLVM", await openDevice("cpu").then(Boolean, () => false));
const working = exampleNames.filter((name) => !readExample(name).broken);

const numbersOf = (array: HostArray | undefined) =>
  Array.from<number | bigint, number>(valuesOf(array!), Number);

async function inputsOf({ run }: GraphDocument): Promise<Record<string, number[]>> {
  const values = await Promise.all(
    Object.entries(run.data).map(async ([name, text]) => [name, await loadValue(text, { name })] as const),
  );
  return Object.fromEntries(
    values.flatMap(([name, value]) => (isHostArray(value) ? [[name, numbersOf(value)]] : [])),
  );
}

function expectClose(actual: HostArray | undefined, expected: number[]): void {
  const values = numbersOf(actual);
  expect(values).toHaveLength(expected.length);
  const wrong = expected.findIndex(
    (value, n) => !(Math.abs(values[n]! - value) <= 2e-5 * Math.max(1, Math.abs(value))),
  );
  expect(wrong < 0 || `element ${wrong} is ${values[wrong]}, not ${expected[wrong]}`).toBe(true);
}

function shortened(name: string, times: number, data: Record<string, string> = {}): GraphDocument {
  const document = readExample(name);
  const steps = document.run.steps.map((step) => (step.kind === "repeat" ? { ...step, times } : step));
  return { ...document, run: { ...document.run, steps, data: { ...document.run.data, ...data } } };
}

test.each(exampleNames)("%s is tidy: saved as the editor saves, with a picture and no overlaps", (name) => {
  const document = readExample(name);
  expect(writeDocument(document)).toBe(readFileSync(new URL(`${name}.loom.json`, examplesFolder), "utf8"));
  expect(updateFromText(document, textOf(document).text).document).toEqual(document);
  expect(overlaps(document)).toEqual([]);
  expect(existsSync(new URL(`pictures/${name}.png`, examplesFolder))).toBe(true);
});

describe.each(hasCpu ? ["sim", "cpu"] : ["sim"])("on %s", (device) => {
  const launches = Object.entries(cases).flatMap(([name, { blocks }]) =>
    blocks.map((block) => [name, block.join("×"), block] as const),
  );

  test.each(launches)("%s is right with a block of %s", async (name, _, block) => {
    const { data, extent, expected } = cases[name]!;
    const example = readExample(name);
    const grid = extent.map((threads, axis) => Math.ceil(threads / block[axis]!));
    const launched = setLaunch(example, launchesOf(example.run.steps)[0]!.kernel, { grid, block });
    const document = { ...launched, run: { ...launched.run, data: data(volume(block)) } };
    const results = await runExample(document, device);
    for (const [array, values] of Object.entries(expected(await inputsOf(document), volume(block))))
      expectClose(results.get(array), values);
  });

  test("heat diffuses", async () => {
    expectClose(
      (await runExample(shortened("heat_diffusion", 5), device)).get("heat"),
      heatAfter(5, 96, 144),
    );
  });

  test("life goes on", async () => {
    const document = shortened("game_of_life", 3);
    expectClose(
      (await runExample(document, device)).get("board"),
      lifeAfter(3, (await inputsOf(document)).board!, 64, 96),
    );
  });

  test("bodies attract", async () => {
    const document = shortened("nbody", 3, {
      position: "random(f4,2,50,low=-1,high=1)",
      velocity: "zeros(f4,2,50)",
    });
    expectClose(
      (await runExample(document, device)).get("position"),
      bodiesAfter(3, (await inputsOf(document)).position!, 0.02),
    );
  });

  test("two passes add up 1 to 100,000", async () => {
    expectClose((await runExample(readExample("two_pass_reduction"), device)).get("total"), [
      (100_000 * 100_001) / 2,
    ]);
  });
});

test.runIf(hasCpu).each(working)("%s runs as it is", async (name) => {
  const results = await runExample(readExample(name), "cpu");
  expect([...results.values()].some((array) => new Uint8Array(array.buffer).some(Boolean))).toBe(true);
});

test.runIf(hasCpu)("the ray tracer draws each sphere in its colour, and the sky above them", async () => {
  const image = numbersOf((await runExample(readExample("spheres"), "cpu")).get("image"));
  const pixel = (row: number, column: number) => image.slice((row * 320 + column) * 3).slice(0, 3);
  const hue = (row: number, column: number) =>
    pixel(row, column).map((level, _, all) => Math.round((10 * level) / Math.max(...all)));
  expect([hue(100, 66), hue(92, 160), hue(109, 254)]).toEqual([
    [10, 3, 3],
    [10, 8, 2],
    [3, 6, 10],
  ]);
  expect(pixel(0, 0)).toEqual([24, 40, 56]);
});

test.each(working)("the checker finds nothing wrong with %s", async (name) => {
  // A corner of a two-dimensional grid is enough to show the warnings, and much quicker.
  const document = shortened(name, 1, name === "monte_carlo_pi" ? { darts: "int32:5" } : {});
  const small = launchesOf(document.run.steps).reduce(
    (each, { kernel, grid }) => (grid.length > 1 ? setLaunch(each, kernel, { grid: [2, 2] }) : each),
    document,
  );
  const findings = await checkJob(jobOf({ ...small, run: { ...small.run, expect: [] } }));
  expect(findings.filter(({ severity }) => severity !== "hint")).toEqual([]);
});

test.each([
  ["broken_sum", "race", "Make it atomic"],
  ["broken_reverse", "race", "Insert the barrier"],
  ["broken_scale", "out-of-bounds", "Add the bounds guard"],
])("%s has a %s, and one click mends it", async (name, code, title) => {
  const document = readExample(name);
  const finding = (await checkJob(jobOf(document))).find((each) => each.code === code)!;
  const [fix] = fixesFor(document, finding);
  expect(fix?.title).toBe(title);
  expect(await checkJob(jobOf(fix!.apply()))).toEqual([]);
  await expect(runExample(fix!.apply(), "sim")).resolves.toBeDefined();
});
