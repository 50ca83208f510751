/** Runs an example's whole plan on a device and on `sim`. */
import { readdirSync, readFileSync } from "node:fs";
import { describeDifference } from "@warploom/data";
import { readDocument, type GraphDocument, type RunStep } from "@warploom/graph";
import { DiagnosticError, familyOf, type HostArray } from "@warploom/ir";
import { openDevice } from "../../src/devices/registry.ts";
import { KernelStore } from "../../src/plan/job.ts";
import { runJob } from "../../src/plan/run.ts";
import type { Verdict } from "./compare.ts";
import { profileOf } from "./devices.ts";

const folder = new URL("../../../../examples/", import.meta.url);

export function examples(): { name: string; document: GraphDocument }[] {
  return readdirSync(folder)
    .filter((name) => name.endsWith(".loom.json"))
    .map((name) => ({ name, document: readDocument(readFileSync(new URL(name, folder), "utf8")).document! }))
    .filter(({ document }) => !document.broken);
}

/** The simulator would take minutes over some plans, so repeats are cut to two rounds and large grids to their first rows. */
function shortened(steps: readonly RunStep[]): RunStep[] {
  return steps.map((step) => {
    if (step.kind === "repeat")
      return { ...step, times: Math.min(step.times, 2), steps: shortened(step.steps) };
    if (step.kind === "swap") return step;
    const [x = 1, y, z] = step.grid;
    return { ...step, grid: y === undefined ? [Math.min(x, 16)] : [Math.min(x, 16), Math.min(y, 2), z ?? 1] };
  });
}

async function results(document: GraphDocument, device: string): Promise<Map<string, HostArray>> {
  const arrays = new Map<string, HostArray>();
  const run = { data: document.run.data, steps: shortened(document.run.steps) };
  const job = {
    document: { ...document, run },
    kernels: new KernelStore(),
    readFile: (path: string) => readFileSync(new URL(path, folder)),
  };
  await runJob(
    job,
    { device: await openDevice(device) },
    { results: (all) => all.forEach(({ name, array }) => arrays.set(name, array)) },
  );
  return arrays;
}

const references = new Map<GraphDocument, Promise<Map<string, HostArray>>>();

export async function compareExample(document: GraphDocument, device: string): Promise<Verdict> {
  if (!references.has(document)) references.set(document, results(document, "sim"));
  const expected = await references.get(document)!;
  try {
    const why = [...(await results(document, device))].flatMap(([name, array]) => {
      const tolerance = familyOf(array.dtype) === "float" ? 1e-3 : 0;
      const difference = describeDifference(array, expected.get(name)!, tolerance);
      return difference ? [`In ${name}, ${difference}.`] : [];
    });
    return why.length > 0 ? { kind: "different", why: why.join("\n") } : { kind: "same" };
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    const allowed = error.diagnostics[0]?.code === "unsupported" && !profileOf(device).allTypes;
    return { kind: allowed ? "refused" : "different", why: error.message };
  }
}
