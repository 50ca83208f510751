import { launchesOf } from "../document/queries.ts";
import type { GraphDocument, LaunchStep, RunStep } from "../document/types.ts";
import { changed, patched, type Changes } from "../document/update.ts";

const DEFAULT_LAUNCH = { grid: [1], block: [64] };

/** Sets a named array or scalar to a VALUE, or removes it. */
export function setData(document: GraphDocument, name: string, value: string | undefined): GraphDocument {
  const data = patched(document.run.data, { [name]: value?.trim() || undefined });
  return { ...document, run: { ...document.run, data } };
}

/** Changes the first launch of a kernel, adding one at the end if there is none. */
export function setLaunch(
  document: GraphDocument,
  kernel: string,
  changes: Changes<Omit<LaunchStep, "kind" | "kernel">>,
): GraphDocument {
  const { run } = document;
  const first = launchesOf(run.steps).find((launch) => launch.kernel === kernel);
  const launch = changed<LaunchStep>(first ?? { kind: "launch", kernel, ...DEFAULT_LAUNCH }, changes);
  if (!first) return { ...document, run: { ...run, steps: [...run.steps, launch] } };
  return mapLaunches(document, (step) => (step === first ? launch : step));
}

/** Replaces each launch, or drops it where `map` gives nothing. */
export function mapLaunches(
  document: GraphDocument,
  map: (launch: LaunchStep) => LaunchStep | undefined,
): GraphDocument {
  const visit = (steps: readonly RunStep[]): RunStep[] =>
    steps.flatMap((step): RunStep | [] =>
      step.kind === "launch"
        ? (map(step) ?? [])
        : step.kind === "repeat"
          ? { ...step, steps: visit(step.steps) }
          : step,
    );
  return { ...document, run: { ...document.run, steps: visit(document.run.steps) } };
}
