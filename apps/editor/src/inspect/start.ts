/** Keeps the worker's questions in step with the document and with what is being inspected. */
import { findFunction, findNode, type Wire } from "@warploom/graph";
import { hasErrors } from "@warploom/ir";
import { revealNodes } from "../canvas/camera.ts";
import { useRuns } from "../runner/runs.ts";
import { useStudies } from "../runner/studies.ts";
import { useAnalysis } from "../state/analysis.ts";
import { readFile, useFileFacts } from "../state/data.ts";
import { currentDocument, useDocument } from "../state/document.ts";
import { filesNamedBy } from "../state/file.ts";
import { useLanguage } from "../state/language.ts";
import { usePicks } from "../state/marks.ts";
import { fitFocus, showInspector, useFocus } from "./focus.ts";
import { launchesToSimulate } from "./launches.ts";
import { dropOrphanedFindings, keepMarks } from "./marks.ts";
import type { Setup } from "./messages.ts";
import { ask, forget, suspend, tell, useAnswers } from "./questions.ts";

/** Edits come in bursts, and the canvas should answer each first. */
const pauseMs = 200;
const kinds = ["check", "trace", "probe", "writer"] as const;

let pending: ReturnType<typeof setTimeout> | undefined;
/** Whether the worker has the document as it stands. */
let ready = false;
let filesSent: { readonly names: string; readonly facts: unknown } | undefined;

/** The data files, unless the worker has them already. It reports one that is missing. */
async function changedFiles(): Promise<Setup["files"]> {
  const names = filesNamedBy(currentDocument());
  const wanted = { names: JSON.stringify(names), facts: useFileFacts.getState() };
  if (filesSent?.names === wanted.names && filesSent.facts === wanted.facts) return undefined;
  const files = await Promise.allSettled(names.map(async (name) => [name, await readFile(name)] as const));
  filesSent = wanted;
  return new Map(files.flatMap((file) => (file.status === "fulfilled" ? [file.value] : [])));
}

async function sendSetup(): Promise<void> {
  const timer = pending;
  const files = await changedFiles();
  const { document } = useAnalysis.getState();
  tell({ type: "setup", setup: { document, files, pluginSources: useLanguage.getState().pluginSources } });
  if (timer !== pending) return;
  ready = true;
  ask({ kind: "check" });
  askTrace();
  askProbe();
  askWriter();
}

function askTrace(): void {
  const { launch, thread } = useFocus.getState();
  if (!thread) forget("trace");
  else if (ready) ask({ kind: "trace", launch, thread });
}

function askProbe(): void {
  const { launch, probed, occurrence } = useFocus.getState();
  if (!probed) forget("probe");
  else if (ready) ask({ kind: "probe", launch, wire: probed, occurrence });
}

function askWriter(): void {
  const { cell } = useFocus.getState();
  if (!cell) forget("writer");
  else if (ready) ask({ kind: "writer", cell });
}

function followEdit(): void {
  clearTimeout(pending);
  pending = undefined;
  ready = false;
  const { document, diagnostics } = useAnalysis.getState();
  const { probed, cell } = useFocus.getState();
  if (cell) useFocus.setState({ cell: undefined });
  if (probed && !findNode(document, probed.from)) useFocus.setState({ probed: undefined });
  fitFocus();
  if (hasErrors(diagnostics)) return kinds.forEach(forget);
  kinds.forEach(suspend);
  dropOrphanedFindings();
  pending = setTimeout(() => void sendSetup(), pauseMs);
}

/** Moves to a launch of the wire's own kernel, if the chosen one is of another. */
function probe(probed: Wire): void {
  const document = currentDocument();
  const launches = launchesToSimulate(document);
  const kernel = findFunction(document, probed.from)?.name;
  const { launch } = useFocus.getState();
  const own =
    launches[launch]?.step.kernel === kernel
      ? launch
      : launches.findIndex(({ step }) => step.kernel === kernel);
  forget("probe");
  useFocus.setState({ probed, occurrence: undefined, launch: own < 0 ? launch : own });
  fitFocus();
  showInspector();
}

function holdWhileTiming(): void {
  let held = false;
  const update = (): void => {
    const timing = useRuns.getState().phase === "timing" || useStudies.getState().busy !== undefined;
    if (timing !== held) tell({ type: "hold", held: (held = timing) });
  };
  useRuns.subscribe(update);
  useStudies.subscribe(update);
}

export function startInspector(): void {
  keepMarks();
  holdWhileTiming();
  useAnalysis.subscribe(followEdit);
  useDocument.subscribe((now, before) => {
    if (now.opened === before.opened) return;
    useFocus.setState(useFocus.getInitialState(), true);
    kinds.forEach(forget);
    followEdit();
  });
  useFocus.subscribe((now, before) => {
    const moved = now.launch !== before.launch;
    if (moved || now.thread !== before.thread) askTrace();
    if (moved || now.probed !== before.probed || now.occurrence !== before.occurrence) askProbe();
    if (now.cell !== before.cell) askWriter();
  });
  usePicks.subscribe(({ probed, clickedCell }, before) => {
    if (probed && probed !== before.probed) probe(probed);
    if (!clickedCell || clickedCell === before.clickedCell) return;
    useFocus.setState({ cell: clickedCell });
    showInspector();
  });
  useAnswers.subscribe(({ writer }, before) => {
    if (writer === before.writer || writer.status !== "answered") return;
    const { launch = useFocus.getState().launch, thread, node } = writer.answer ?? {};
    useFocus.setState({ launch, thread });
    if (node !== undefined) revealNodes([node]);
  });
  followEdit();
}
