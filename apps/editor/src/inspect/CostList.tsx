import type { ReactNode } from "react";
import { revealNodes } from "../canvas/camera.ts";
import { useAnalysis } from "../state/analysis.ts";
import { hover } from "../state/view.ts";
import { Select } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { type CostKind, costKinds, costsOf } from "./costs.ts";
import { useFocus } from "./focus.ts";
import { InquiryStatus } from "./InquiryStatus.tsx";
import { labelOf } from "./labels.ts";
import { useAnswers } from "./questions.ts";

const mostShown = 50;
const choices = [
  { value: "none" as const, label: "None" },
  ...Object.entries(costKinds).map(([kind, { title }]) => ({ value: kind as CostKind, label: title })),
];

/** Chooses the overlay, and lists its nodes from the worst on. */
export function CostList(): ReactNode {
  const document = useAnalysis((analysis) => analysis.document);
  const overlay = useFocus((focus) => focus.overlay);
  const check = useAnswers((answers) => answers.check);
  const costs = overlay && check.answer ? costsOf(check.answer.counts, overlay) : [];
  return (
    <Section title="Overlay">
      <Select
        label="Overlay"
        value={overlay ?? "none"}
        choices={choices}
        onChange={(kind) => useFocus.setState({ overlay: kind === "none" ? undefined : kind })}
      />
      <p className="soft">
        {overlay
          ? costKinds[overlay].about
          : "Marks the nodes with what they would cost a GPU's warps of 32 threads."}
      </p>
      {overlay && !check.answer && <InquiryStatus inquiry={check} doing="Counting" />}
      {overlay && check.answer && costs.length === 0 && (
        <p>{check.answer.obstacle ?? costKinds[overlay].none}</p>
      )}
      <div onPointerLeave={() => hover([])}>
        {costs.slice(0, mostShown).map(({ node, text, tone, help }) => (
          <button
            key={node}
            type="button"
            className="cost row"
            title={help}
            onPointerEnter={() => hover([node])}
            onClick={() => revealNodes([node])}
          >
            <span className="grow clip mono">{labelOf(document, node)}</span>
            <span className="chip" data-severity={tone}>
              {text}
            </span>
          </button>
        ))}
      </div>
    </Section>
  );
}
