/** Sweeps block shapes and constants for a job's first launch. */
import { describeDifference, fieldOf, valuesOf } from "@warploom/data";
import { launchesOf, type LaunchStep } from "@warploom/graph";
import { DiagnosticError, familyOf, partType, required, type HostArray } from "@warploom/ir";
import type { ComputeDevice } from "../stream.ts";
import { candidatesFor, type Candidate } from "./candidates.ts";
import { Inputs } from "./data.ts";
import type { Job } from "./job.ts";
import { Session, type NamedArray } from "./session.ts";

export interface Trial extends Candidate {
  /** The median. Absent when the trial was `discarded`, which says why. */
  readonly kernelMs?: number;
  readonly discarded?: string;
}

interface TuneObserver {
  /** The first trial is the job's own launch, against whose results the others are held. */
  trial?(trial: Trial, index: number, total: number): void;
}

/** Each trial is timed at least `least` times, and up to `most` while that takes under `budgetMs`. */
const repeats = { least: 3, most: 25, budgetMs: 100 };

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return ((sorted[(sorted.length - 1) >> 1] ?? NaN) + (sorted[sorted.length >> 1] ?? NaN)) / 2;
}

/** Rejects with a DiagnosticError when the job's own launch fails. */
export async function tuneJob(
  job: Job,
  device: ComputeDevice,
  observer: TuneObserver = {},
): Promise<{ trials: Trial[]; best: Trial }> {
  const step = required(launchesOf(job.document.run.steps)[0]);
  const inputs = await Inputs.load(variantOf(job, step, { ...step, constants: {} }));
  const free = job.document.constants.filter(({ name }) => job.constants?.[name] === undefined);
  const candidates = candidatesFor(step, free, device.limits.threadsPerBlock);
  const trials: Trial[] = [];
  let reference: NamedArray[] | undefined;

  const attempt = async (candidate: Candidate): Promise<Trial> => {
    const session = new Session(inputs.forJob(variantOf(job, step, candidate)), device, true);
    try {
      await session.compile();
      await session.upload();
      await session.pass();
      const results = await session.download();
      const discarded = reference && firstDifference(results, reference);
      reference ??= results;
      return discarded ? { ...candidate, discarded } : { ...candidate, kernelMs: await time(session) };
    } catch (error) {
      if (!(error instanceof DiagnosticError) || !reference) throw error;
      return { ...candidate, discarded: required(error.diagnostics[0]).message };
    } finally {
      session.release();
    }
  };
  for (const candidate of candidates) {
    const trial = await attempt(candidate);
    observer.trial?.(trial, trials.push(trial) - 1, candidates.length);
  }
  const best = trials.reduce((a, b) => ((b.kernelMs ?? Infinity) < (a.kernelMs ?? Infinity) ? b : a));
  return { trials, best };
}

function variantOf(
  job: Job,
  step: LaunchStep,
  chosen: Pick<LaunchStep, "grid" | "block"> & Pick<Candidate, "constants">,
): Job {
  const { document } = job;
  const formulas = new Map(Object.entries(chosen.constants));
  const constants = document.constants.map((constant) => ({
    ...constant,
    value: formulas.get(constant.name) ?? constant.value,
  }));
  const run = { data: document.run.data, steps: [{ ...step, grid: chosen.grid, block: chosen.block }] };
  return { ...job, document: { ...document, constants, run } };
}

async function time(session: Session): Promise<number> {
  const times: number[] = [];
  const start = performance.now();
  while (
    times.length < repeats.least ||
    (times.length < repeats.most && performance.now() - start < repeats.budgetMs)
  ) {
    await session.restore();
    times.push(await session.pass());
  }
  return median(times);
}

function firstDifference(
  results: readonly NamedArray[],
  reference: readonly NamedArray[],
): string | undefined {
  for (const { name, array } of reference) {
    const actual = results.find((each) => each.name === name)?.array;
    const difference = actual ? differenceOf(actual, array) : "it is no longer written";
    if (difference) return `It changes ${name}: ${difference}.`;
  }
  return undefined;
}

/** Integers must be equal. Floats may differ as a sum taken in another order does, in proportion to the largest. */
function differenceOf(actual: HostArray, expected: HostArray): string | undefined {
  const { dtype } = expected;
  if (dtype.kind === "struct") {
    return dtype.fields
      .map(({ name }) => differenceOf(fieldOf(actual, name), fieldOf(expected, name)))
      .find(Boolean);
  }
  if (familyOf(partType(dtype)) !== "float") return describeDifference(actual, expected, 0);
  let largest = 0;
  for (const value of valuesOf(expected) as Float64Array)
    if (Number.isFinite(value)) largest = Math.max(largest, Math.abs(value));
  return describeDifference(
    actual,
    expected,
    partType(dtype).name === "float32" ? 1e-4 : 1e-9,
    largest / 100,
  );
}
