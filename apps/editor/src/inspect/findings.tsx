/** Turns what the checker found into problems with fixes and figures. */
import { fixesFor } from "@warploom/graph";
import type { Finding } from "@warploom/simulator";
import { useAnalysis } from "../state/analysis.ts";
import { currentDocument, edit } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { type Problem, useMarks } from "../state/marks.ts";
import { notify } from "../ui/toasts.tsx";
import { FindingFigure } from "./FindingFigure.tsx";
import { labelOf } from "./labels.ts";
import type { CheckedFinding } from "./messages.ts";

/** The fix is worked out again, since the graph may have changed since the check. */
function applyFix(finding: Finding, title: string): void {
  const options = { analysis: useAnalysis.getState(), catalog: currentCatalog() };
  const fix = fixesFor(currentDocument(), finding, options).find((each) => each.title === title);
  if (!fix) return notify("warning", "The graph has changed, and that fix no longer applies.");
  // Findings often share a cause, and a second click must not mend it twice.
  if (edit(() => fix.apply())) useMarks.setState({ findings: [] });
}

export function problemOf({ finding, fixes, launch }: CheckedFinding): Problem {
  return {
    ...finding,
    // The canvas shows no ids.
    message: finding.message.replace(
      / in node (\w+)/g,
      (_, id: string) => ` in “${labelOf(currentDocument(), id)}”`,
    ),
    fixes: fixes.map((title) => ({ title, run: () => applyFix(finding, title) })),
    figure: launch && (finding.thread || finding.detail) && (
      <FindingFigure finding={finding} launch={launch} />
    ),
  };
}
