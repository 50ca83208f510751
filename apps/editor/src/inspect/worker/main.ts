/** The checker's worker. Open questions take turns, so a quick one never waits for a slow one. */
import { required } from "@warploom/ir";
import { importPlugin, languageWith } from "../../state/plugins.ts";
import type { Answers, FromWorker, Question, Setup, ToWorker } from "../messages.ts";
import { check } from "./check.ts";
import { probe, trace, writer } from "./record.ts";
import { type Pause, Workbench } from "./workbench.ts";

const turnMs = 40;
const heldMs = 50;

const open = new Map<Question["kind"], AbortController>();
let files: NonNullable<Setup["files"]> = new Map();
let bench: Promise<Workbench> | undefined;
let held = false;

const post = (message: FromWorker): void => postMessage(message);
const sleep = (ms: number): Promise<void> => new Promise((wake) => setTimeout(wake, ms));

async function prepare(setup: Setup): Promise<Workbench> {
  const given = (files = setup.files ?? files);
  return new Workbench(
    setup.document,
    languageWith(await Promise.all(setup.pluginSources.map(importPlugin))),
    given,
  );
}

function answer(on: Workbench, question: Question, pause: Pause): Promise<Answers[keyof Answers]> {
  switch (question.kind) {
    case "check":
      return check(on, pause);
    case "trace":
      return trace(on, question.launch, question.thread, pause);
    case "probe":
      return probe(on, question.launch, question.wire, question.occurrence, pause);
    case "writer":
      return writer(on, question.cell, pause);
  }
}

async function serve(id: number, question: Question, signal: AbortSignal): Promise<void> {
  let turnEnds = -Infinity;
  const pause: Pause = async (fraction) => {
    if (performance.now() < turnEnds) return;
    post({ id, type: "progress", fraction });
    do await sleep(held ? heldMs : 0);
    while (held && !signal.aborted);
    signal.throwIfAborted();
    turnEnds = performance.now() + turnMs;
  };
  try {
    const on = await required(bench, "a set-up");
    await pause(0);
    post({ id, type: "answer", answer: await answer(on, question, pause) });
  } catch (error) {
    if (!signal.aborted)
      post({ id, type: "failure", message: error instanceof Error ? error.message : String(error) });
  }
}

addEventListener("message", ({ data: message }: MessageEvent<ToWorker>) => {
  switch (message.type) {
    case "setup":
      bench = prepare(message.setup);
      return;
    case "hold":
      held = message.held;
      return;
    case "cancel":
      return open.get(message.kind)?.abort();
    case "ask": {
      const { id, question } = message;
      const controller = new AbortController();
      open.get(question.kind)?.abort();
      open.set(question.kind, controller);
      void serve(id, question, controller.signal);
    }
  }
});
