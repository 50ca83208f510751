/** Text that is being typed into the text view, and how the graph follows it. */
import { type GraphDocument, updateFromText } from "@warploom/graph";
import type { Diagnostic } from "@warploom/ir";
import { create } from "zustand";
import { currentDocument, edit, useDocument } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";

interface Typing {
  /** While there is any, it is shown as it was typed, in place of the graph's own text. */
  readonly text?: string;
  /** Why the graph cannot follow it. */
  readonly errors: readonly Diagnostic[];
}

/** Each pause is merged into the graph as it was when typing began, so a line that is retyped keeps its nodes. */
interface Burst {
  readonly base: GraphDocument;
  readonly gesture: symbol;
  result: GraphDocument;
}

const pauseMs = 350;
let burst: Burst | undefined;
let timer: ReturnType<typeof setTimeout> | undefined;

export const useTyping = create<Typing>(() => ({ errors: [] }));

export function type(text: string): void {
  useTyping.setState({ text });
  clearTimeout(timer);
  timer = setTimeout(follow, pauseMs);
}

function follow(): void {
  const { text } = useTyping.getState();
  clearTimeout(timer);
  timer = undefined;
  if (text === undefined) return;
  burst ??= { base: currentDocument(), gesture: Symbol("typing"), result: currentDocument() };
  const { document, diagnostics } = updateFromText(burst.base, text, currentCatalog());
  useTyping.setState({ errors: document ? [] : diagnostics.filter(({ severity }) => severity === "error") });
  if (!document) return;
  burst.result = document;
  edit(() => document, burst.gesture);
}

/** Text with a mistake stays, so that nothing typed is lost. */
export function finishTyping(): void {
  if (timer !== undefined) follow();
  if (useTyping.getState().errors.length === 0) discardTyping();
}

export function discardTyping(): void {
  clearTimeout(timer);
  timer = burst = undefined;
  useTyping.setState({ errors: [] }, true);
}

useDocument.subscribe(({ document, opened }, before) => {
  if (document === before.document || document === burst?.result) return;
  burst = undefined;
  const unapplied = timer !== undefined || useTyping.getState().errors.length > 0;
  if (opened !== before.opened || !unapplied) discardTyping();
});
