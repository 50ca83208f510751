import { allocateArray, isHostArray, loadValue, type DataValue } from "@warploom/data";
import { launchesOf, type GraphDocument, type LaunchStep } from "@warploom/graph";
import { typeOfArray, writeValue, type HostArray } from "@warploom/ir";
import { expect, test } from "vitest";
import { defineKernel } from "../../src/launch/definition.ts";
import { Kernel } from "../../src/launch/kernel.ts";
import { examples } from "../conformance/examples.ts";
import { differences, hasNumba, saveArray, saveModule, simulate, type NumbaLaunch } from "./numba.ts";
import { exported, imported, logicOf } from "./round-trip.ts";

interface Case {
  readonly title: string;
  readonly text: string;
  readonly launch: NumbaLaunch;
  /** The arguments as `sim` leaves them. */
  readonly expected: readonly HostArray[];
}

function asArray(value: DataValue): HostArray {
  if (isHostArray(value)) return value;
  const array = allocateArray(value.type, []);
  writeValue(new DataView(array.buffer), 0, value.type, value.value);
  return array;
}

/** Numba's simulator starts a Python thread for each thread and is slow in each, so the data and the launch are small. */
const smallData: Record<string, Record<string, string>> = {
  histogram: { dice: "random(i4,3,200,low=1,high=7)" },
  image_blur: { image: "random(u1,8,12,3,high=256)", out: "zeros(u1,8,12,3)", radius: "int32:1" },
  julia: { out: "zeros(f4,8,12)" },
  mandelbrot: { out: "zeros(i4,8,12)" },
  matmul: { a: "random(f4,7,6)", b: "random(f4,6,10)", out: "zeros(f4,7,10)" },
  monte_carlo_pi: { darts: "int32:5" },
  nbody: { position: "random(f4,2,20,low=-1,high=1)", velocity: "zeros(f4,2,20)" },
  prefix_sum: { x: "random(i4,30,low=-10,high=11)", out: "zeros(i4,30)" },
  spheres: { image: "zeros(u1,8,12,3)" },
  two_pass_reduction: { numbers: "arange(f8,200,start=1)" },
};

function smallShape({ grid }: LaunchStep): { grid: number[]; block: number[] } {
  return grid.length > 1 ? { grid: [3, 2], block: [4, 4] } : { grid: [Math.min(grid[0]!, 2)], block: [32] };
}

async function casesOf(name: string, document: GraphDocument): Promise<Case[]> {
  const data = new Map<string, DataValue>();
  for (const [key, text] of Object.entries({ ...document.run.data, ...smallData[name] }))
    data.set(key, await loadValue(text, { name: key }));
  const cases: Case[] = [];
  for (const step of launchesOf(document.run.steps)) {
    const definition = defineKernel(document, step.kernel, {});
    const args = definition.parameters.map((parameter) =>
      data.get(step.args?.[parameter.name] ?? parameter.name)!,
    );
    const argumentTypes = args.map((value) => (isHostArray(value) ? typeOfArray(value) : value.type));
    const text = exported(document, { kernel: step.kernel, argumentTypes });
    const { grid, block } = smallShape(step);
    const launch = { file: saveModule(text), grid, block, args: args.map(asArray).map(saveArray) };
    await new Kernel(definition).launch({ grid, block, device: "sim" }, ...args);
    cases.push({
      title: `${name}: ${step.kernel}`,
      text,
      launch,
      expected: structuredClone(args.map(asArray)),
    });
  }
  return cases;
}

const cases: Case[] = [];
for (const { name, document } of examples())
  cases.push(...(await casesOf(name.replace(".loom.json", ""), document)));

test.runIf(hasNumba)(
  "every example, exported, gives under Numba's simulator what it gives on sim",
  async () => {
    const results = await simulate(cases.map(({ launch }) => launch));
    const wrong = cases.flatMap(({ title, expected }, i) =>
      differences(results[i]!, expected, 1e-4).map((why) => `${title}: ${why}`),
    );
    expect(wrong).toEqual([]);
  },
);

test.each(cases)("$title imports from its export, and is the same graph after another", ({ text }) => {
  const document = imported(text);
  expect(logicOf(imported(exported(document)))).toEqual(logicOf(document));
});
