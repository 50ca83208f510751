import type { GraphDocument } from "@warploom/graph";
import { type Diagnostic, hasErrors } from "@warploom/ir";
import type { Reply, Timings } from "@warploom/protocol";
import { create } from "zustand";
import { useAnalysis } from "../state/analysis.ts";
import { currentDocument, sameMeaning, useDocument } from "../state/document.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { median } from "../ui/numbers.ts";
import { attempt } from "../ui/toasts.tsx";
import { isConnected, type Job, type NamedArray, send, useRunner } from "./connection.ts";
import { stopStudy, useStudies } from "./studies.ts";
import { chosenDevice, currentWork } from "./work.ts";

interface TimedRun {
  readonly number: number;
  readonly document: GraphDocument;
  readonly device: string;
  readonly kernelMs: number;
}

interface RunState {
  readonly phase: "idle" | "compiling" | "running" | "timing";
  readonly live: boolean;
  /** How far the phase has come, from 0 to 1, where that is known. */
  readonly progress?: number;
  readonly outcome?: "done" | "failed" | "stopped";
  /** The document that was last run, which `diagnostics` are about. */
  readonly document?: GraphDocument;
  readonly diagnostics: readonly Diagnostic[];
  readonly printed: readonly string[];
  /** They stay until newer ones come, so that a rerun does not flicker. */
  readonly outputs?: {
    readonly arrays: readonly NamedArray[];
    readonly document: GraphDocument;
    readonly round?: number;
  };
  /** Only a single launch has `bytes`, since a plan goes over its arrays many times. */
  readonly timings?: Timings & { readonly device: string; readonly bytes?: number };
  readonly history: readonly TimedRun[];
}

export const useRuns = create<RunState>(() => ({
  phase: "idle",
  live: false,
  diagnostics: [],
  printed: [],
  history: [],
}));

const historyLength = 30;
let running: { readonly job: Job; readonly since: number } | undefined;

export function isBusy(): boolean {
  return running !== undefined || useStudies.getState().busy !== undefined;
}

export function stopAll(): void {
  stopStudy();
  useRuns.setState({ live: false });
  running?.job.stop();
}

async function run(): Promise<void> {
  running?.job.stop();
  const document = currentDocument();
  // Until the runner has listed its devices, only it knows its default.
  let device = useRunner.getState().devices.length > 0 ? chosenDevice() : useWorkspace.getState().device;
  const repeat = useRuns.getState().live || isPlan(document) ? 0 : useWorkspace.getState().repeats;
  let bytes: number | undefined;

  const follow = (reply: Reply): Partial<RunState> => {
    switch (reply.type) {
      case "compiling":
        device = reply.device;
        return {};
      case "launched":
        return { phase: "running" };
      case "printed":
        return { printed: [...useRuns.getState().printed, ...reply.lines] };
      case "progress":
        return { progress: reply.launches / reply.total };
      case "frame":
        return { outputs: { arrays: reply.arrays, document, round: reply.round } };
      case "results":
        if (document.run.steps.length === 1 && !isPlan(document)) bytes = reply.bytes;
        return { outputs: { arrays: reply.arrays, document } };
      case "timing":
        return repeat > 0 ? { phase: "timing", progress: reply.run / repeat } : {};
      default:
        return {};
    }
  };
  const job: Job = send({ type: "run", ...currentWork(), device, repeat }, (reply) => {
    if (running?.job === job) useRuns.setState(follow(reply));
  });
  running = { job, since: performance.now() };
  useRuns.setState({
    phase: "compiling",
    progress: undefined,
    outcome: undefined,
    document,
    diagnostics: [],
    printed: [],
  });

  const { ok, stopped, diagnostics, timings } = await job.done;
  if (running?.job !== job) return;
  running = undefined;
  const outcome = stopped ? "stopped" : ok ? "done" : "failed";
  useRuns.setState({ phase: "idle", progress: undefined, outcome, diagnostics: stopped ? [] : diagnostics });
  if (timings) record({ ...timings, device: device ?? chosenDevice(), bytes }, document);
  if (!sameMeaning(document, currentDocument())) rerunIfLive();
}

/** Repeating a plan for its time would only make people wait. */
function isPlan({ run: { steps } }: GraphDocument): boolean {
  return steps.some(({ kind }) => kind === "repeat");
}

function record(timings: NonNullable<RunState["timings"]>, document: GraphDocument): void {
  const { history } = useRuns.getState();
  const number = (history.at(-1)?.number ?? 0) + 1;
  const entry = { number, document, device: timings.device, kernelMs: median(timings.kernelMs) };
  useRuns.setState({ timings, history: [...history.slice(1 - historyLength), entry] });
}

/** Runs, with the results in sight. */
export function startRun(): void {
  arrange({ rightOpen: true });
  attempt(run());
}

export function setLive(live: boolean): void {
  useRuns.setState({ live });
  if (live) startRun();
}

/** Stopping a kernel costs its process, so a run that is likely to end soon is let finish. */
const patienceMs = 1000;
let impatience: ReturnType<typeof setTimeout> | undefined;

function rerunIfLive(): void {
  clearTimeout(impatience);
  const ready = isConnected() && !hasErrors(useAnalysis.getState().diagnostics);
  if (!useRuns.getState().live || !ready) return;
  const waitMs = running ? running.since + patienceMs - performance.now() : 0;
  if (waitMs > 0) impatience = setTimeout(rerunIfLive, waitMs);
  else attempt(run());
}

useAnalysis.subscribe(rerunIfLive);
useWorkspace.subscribe((now, before) => now.device !== before.device && rerunIfLive());
useDocument.subscribe((now, before) => {
  if (now.opened === before.opened) return;
  clearTimeout(impatience);
  running?.job.stop();
  running = undefined;
  useRuns.setState(useRuns.getInitialState(), true);
});
