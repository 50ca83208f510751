/** The page's end of the checker's worker: one open question of each kind, and the last answer to it. */
import { create } from "zustand";
import type { Answers, FromWorker, Question, ToWorker } from "./messages.ts";
// Inline, because the runner that served the page may be gone by the first question.
import CheckerWorker from "./worker/main.ts?worker&inline";

type Kind = Question["kind"];

export interface Inquiry<Answer> {
  readonly status: "idle" | "working" | "answered" | "failed";
  readonly fraction?: number;
  /** It stays while a newer one is on its way, so that nothing flickers. */
  readonly answer?: Answer;
  readonly failure?: string;
}

const idle = { status: "idle" } as const;

export const useAnswers = create<{ readonly [K in Kind]: Inquiry<Answers[K]> }>(() => ({
  check: idle,
  trace: idle,
  probe: idle,
  writer: idle,
}));

const openIds = new Map<Kind, number>();
let lastId = 0;
let worker: Worker | undefined;
let breakdown: string | undefined;

function update(kind: Kind, change: Partial<Inquiry<unknown>>): void {
  useAnswers.setState((all) => ({ [kind]: { ...all[kind], ...change } }));
}

function fail(kind: Kind, failure: string): void {
  update(kind, { status: "failed", answer: undefined, failure });
}

function receive({ data: reply }: MessageEvent<FromWorker>): void {
  const [kind] = [...openIds].find(([, id]) => id === reply.id) ?? [];
  if (!kind) return;
  if (reply.type === "progress") update(kind, { fraction: reply.fraction });
  else if (reply.type === "answer") update(kind, { status: "answered", answer: reply.answer });
  else fail(kind, reply.message);
}

export function tell(message: ToWorker): void {
  if (!worker) {
    worker = new CheckerWorker();
    worker.addEventListener("message", receive);
    worker.addEventListener("error", () => {
      breakdown = "The checker has stopped working. Reload the page to start it again.";
      for (const kind of openIds.keys()) fail(kind, breakdown);
    });
  }
  worker.postMessage(message);
}

export function ask(question: Question): void {
  if (breakdown) return fail(question.kind, breakdown);
  openIds.set(question.kind, ++lastId);
  update(question.kind, { status: "working", fraction: 0, failure: undefined });
  tell({ type: "ask", id: lastId, question });
}

/** Drops an open question, but keeps the last answer until the question is asked again. */
export function suspend(kind: Kind): void {
  if (openIds.delete(kind)) tell({ type: "cancel", kind });
  update(kind, { status: "working", fraction: 0 });
}

export function forget(kind: Kind): void {
  if (openIds.delete(kind)) tell({ type: "cancel", kind });
  if (useAnswers.getState()[kind] !== idle) useAnswers.setState({ [kind]: idle });
}
