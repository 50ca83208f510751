import { findFunction } from "@warploom/graph";
import { CircleCheck, Wrench } from "lucide-react";
import { type ReactNode, useState } from "react";
import { revealNodes } from "../canvas/camera.ts";
import { currentDocument } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import type { Problem } from "../state/marks.ts";
import { nodesOfProblem, useProblems } from "../state/problems.ts";
import { hover, useView } from "../state/view.ts";
import { Button } from "../ui/Button.tsx";
import { Empty } from "../ui/layout.tsx";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";

const mostShown = 200;

export function Fixes({ problem: { fixes = [] } }: { problem: Problem }): ReactNode {
  return fixes.length === 0 ? null : (
    <div className="row wrap fixes">
      {fixes.map(({ title, run }) => (
        <Button
          key={title}
          icon={Wrench}
          onClick={() => {
            hover([]);
            run();
          }}
        >
          {title}
        </Button>
      ))}
    </div>
  );
}

function placeOf({ node = "" }: Problem): string | undefined {
  const fn = findFunction(currentDocument(), node);
  const type = fn?.nodes[node]?.type;
  return type === undefined ? fn?.name : `${currentCatalog().get(type)?.title ?? type} in ${fn?.name}`;
}

export function ProblemsPanel(): ReactNode {
  const all = useProblems((problems) => problems.all);
  const selection = useView((view) => view.selection);
  const [clicked, setClicked] = useState<Problem>();
  if (all.length === 0) return <Empty icon={CircleCheck}>No problems found.</Empty>;
  const isSelected = (problem: Problem): boolean => nodesOfProblem(problem).some((id) => selection.has(id));
  const chosen =
    all.find((problem) => problem === clicked && isSelected(problem)) ?? all.find(isSelected) ?? all[0];
  return (
    <ul className="scroll problems" aria-label="Problems" onPointerLeave={() => hover([])}>
      {all.slice(0, mostShown).map((problem, n) => (
        <li
          key={n}
          aria-current={problem === chosen && isSelected(problem)}
          onPointerEnter={() => hover(nodesOfProblem(problem))}
        >
          <button
            type="button"
            className="problem"
            onClick={() => {
              setClicked(problem);
              revealNodes(nodesOfProblem(problem));
            }}
          >
            <SeverityIcon severity={problem.severity} />
            <span className="grow">
              {problem.message}{" "}
              <span className="problem-place">
                {[placeOf(problem), problem.code].filter(Boolean).join(" · ")}
              </span>
            </span>
          </button>
          <Fixes problem={problem} />
          {problem === chosen && problem.figure && <div className="problem-figure">{problem.figure}</div>}
        </li>
      ))}
      {all.length > mostShown && <li className="padded soft">And {all.length - mostShown} more.</li>}
    </ul>
  );
}
