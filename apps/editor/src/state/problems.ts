import type { Id } from "@warploom/graph";
import { create } from "zustand";
import { useRuns } from "../runner/runs.ts";
import { useAnalysis } from "./analysis.ts";
import { sameMeaning } from "./document.ts";
import { type Problem, useMarks } from "./marks.ts";

interface Problems {
  /** Of typing, the checker and the last run, worst first. */
  readonly all: readonly Problem[];
  readonly byNode: ReadonlyMap<Id, readonly Problem[]>;
}

const severities = ["error", "warning", "hint"];

export function nodesOfProblem(problem: Problem): Id[] {
  return [...new Set([problem, ...(problem.related ?? [])].flatMap(({ node }) => node ?? []))];
}

function gather(): Problems {
  const { diagnostics, document } = useAnalysis.getState();
  const run = useRuns.getState();
  const ofRun = run.document && sameMeaning(run.document, document) ? run.diagnostics : [];
  // The checker's version of a problem comes first, since it may have a fix.
  const all = [useMarks.getState().findings, diagnostics, ofRun]
    .reduce((kept: Problem[], next: readonly Problem[]) => {
      const keyOf = ({ code, node, message }: Problem): string => `${code} ${node ?? message}`;
      const known = new Set(kept.map(keyOf));
      return [...kept, ...next.filter((problem) => !known.has(keyOf(problem)))];
    }, [])
    .sort((a, b) => severities.indexOf(a.severity) - severities.indexOf(b.severity));
  const byNode = new Map<Id, Problem[]>();
  for (const problem of all) {
    for (const id of nodesOfProblem(problem)) byNode.set(id, [...(byNode.get(id) ?? []), problem]);
  }
  return { all, byNode };
}

export const useProblems = create<Problems>(gather);

const refresh = (): void => useProblems.setState(gather());

useAnalysis.subscribe(refresh);
useMarks.subscribe((now, before) => now.findings !== before.findings && refresh());
useRuns.subscribe((now, before) => now.diagnostics !== before.diagnostics && refresh());
