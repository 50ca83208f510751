/** Work of many runs: the tuning sweep, and the comparison of devices. */
import { describeDifference } from "@warploom/data";
import type { GraphDocument } from "@warploom/graph";
import type { Diagnostic } from "@warploom/ir";
import type { Trial } from "@warploom/protocol";
import { create } from "zustand";
import { currentDocument, useDocument } from "../state/document.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { median } from "../ui/numbers.ts";
import { attempt } from "../ui/toasts.tsx";
import { type Job, type NamedArray, send, useRunner } from "./connection.ts";
import { chosenDevice, currentWork } from "./work.ts";

interface Sweep {
  readonly document: GraphDocument;
  readonly device: string;
  readonly trials: readonly Trial[];
  readonly best?: Trial;
  readonly failure?: string;
}

export interface DeviceResult {
  readonly device: string;
  readonly kernelMs?: number;
  readonly failure?: string;
  /** How its arrays differ from those of the first device that ran. */
  readonly difference?: string;
}

interface Studies {
  readonly busy?: { readonly title: string; readonly progress?: number };
  readonly sweep?: Sweep;
  readonly comparison?: readonly DeviceResult[];
}

export const useStudies = create<Studies>(() => ({}));

/** Devices round differently, and add in different orders. */
export const comparisonTolerance = 1e-4;

let job: Job | undefined;

export function stopStudy(): void {
  job?.stop();
  job = undefined;
  useStudies.setState({ busy: undefined });
}

function failureOf(diagnostics: readonly Diagnostic[]): string | undefined {
  return diagnostics.find(({ severity }) => severity === "error")?.message;
}

function begin(study: () => Promise<void>): void {
  stopStudy();
  arrange({ rightOpen: true, resultsTab: "timings" });
  attempt(study());
}

export function tune(): void {
  begin(async () => {
    let sweep: Sweep = { document: currentDocument(), device: chosenDevice(), trials: [] };
    const mine = send({ type: "tune", ...currentWork(), device: sweep.device }, (reply) => {
      if (reply.type !== "trial" || job !== mine) return;
      sweep = { ...sweep, trials: [...sweep.trials, reply.trial] };
      useStudies.setState({ sweep, busy: { title: "Tuning", progress: sweep.trials.length / reply.total } });
    });
    job = mine;
    useStudies.setState({ sweep, busy: { title: "Tuning" } });
    const { best, diagnostics } = await mine.done;
    if (job === mine)
      useStudies.setState({ sweep: { ...sweep, best, failure: failureOf(diagnostics) }, busy: undefined });
  });
}

function differenceOf(arrays: readonly NamedArray[], reference: readonly NamedArray[]): string | undefined {
  for (const { name, array } of arrays) {
    const expected = reference.find((each) => each.name === name);
    const difference = expected && describeDifference(array, expected.array, comparisonTolerance);
    if (difference) return `${name}: ${difference}`;
  }
  return undefined;
}

/** One device at a time, so that they do not slow each other. The simulator is the slowest, and goes last. */
export function compareDevices(): void {
  begin(async () => {
    const work = currentWork();
    const devices = useRunner
      .getState()
      .devices.filter(({ available }) => available)
      .map(({ id }) => id);
    devices.sort((a, b) => Number(a === "sim") - Number(b === "sim"));
    let comparison: DeviceResult[] = devices.map((device) => ({ device }));
    let reference: readonly NamedArray[] | undefined;
    for (const [index, device] of devices.entries()) {
      useStudies.setState({
        comparison,
        busy: { title: `Running on ${device}`, progress: index / devices.length },
      });
      let arrays: readonly NamedArray[] | undefined;
      const repeat = device === "sim" ? 0 : useWorkspace.getState().repeats;
      const mine = send({ type: "run", ...work, device, repeat }, (reply) => {
        if (reply.type === "results") arrays = reply.arrays;
      });
      job = mine;
      const { timings, diagnostics } = await mine.done;
      if (job !== mine) return;
      reference ??= arrays;
      comparison = comparison.with(index, {
        device,
        kernelMs: timings && median(timings.kernelMs),
        failure: failureOf(diagnostics),
        difference: arrays && reference && differenceOf(arrays, reference),
      });
    }
    useStudies.setState({ comparison, busy: undefined });
  });
}

useDocument.subscribe((now, before) => {
  if (now.opened === before.opened) return;
  stopStudy();
  useStudies.setState({}, true);
});
