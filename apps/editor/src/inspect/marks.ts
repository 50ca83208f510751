/** Draws the worker's answers on the canvas. */
import { findFunction } from "@warploom/graph";
import { currentDocument } from "../state/document.ts";
import { outputKey, useMarks } from "../state/marks.ts";
import { costsOf } from "./costs.ts";
import { problemOf } from "./findings.tsx";
import { useFocus } from "./focus.ts";
import { momentOf } from "./moment.ts";
import { useAnswers } from "./questions.ts";

const mostValuesOnWire = 3;

function markFindings(): void {
  useMarks.setState({ findings: useAnswers.getState().check.answer?.findings.map(problemOf) ?? [] });
}

/** Until the next check, the findings of the last stay on those of their nodes that are left. */
export function dropOrphanedFindings(): void {
  const { findings } = useMarks.getState();
  const left = findings.filter(({ node }) => node === undefined || findFunction(currentDocument(), node));
  if (left.length < findings.length) useMarks.setState({ findings: left });
}

function markCosts(): void {
  const { overlay } = useFocus.getState();
  const costs = overlay ? costsOf(useAnswers.getState().check.answer?.counts ?? [], overlay) : [];
  useMarks.setState({ badges: new Map(costs.map((cost) => [cost.node, cost])) });
}

function markValues(): void {
  const trace = useAnswers.getState().trace.answer;
  const values = trace ? momentOf(trace, useFocus.getState().iterations).values : [];
  const print = (texts: readonly string[]): string =>
    (texts.length > mostValuesOnWire ? [...texts.slice(0, mostValuesOnWire), "…"] : texts).join(" · ");
  useMarks.setState({ values: new Map(values.map(({ wire, texts }) => [outputKey(wire), print(texts)])) });
}

export function keepMarks(): void {
  useAnswers.subscribe((now, before) => {
    if (now.trace.answer !== before.trace.answer) markValues();
    if (now.check.answer === before.check.answer) return;
    markFindings();
    markCosts();
  });
  useFocus.subscribe((now, before) => {
    if (now.overlay !== before.overlay) markCosts();
    if (now.iterations !== before.iterations) markValues();
  });
}
