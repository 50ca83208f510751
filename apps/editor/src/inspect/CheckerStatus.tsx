import type { ReactNode } from "react";
import { plural } from "../ui/numbers.ts";
import type { Check } from "./messages.ts";
import { type Inquiry, useAnswers } from "./questions.ts";

function describe({ status, answer, failure }: Inquiry<Check>): readonly [text: string, help?: string] {
  if (status === "idle") return ["Not checked", "The checker runs once the graph has no type errors."];
  if (status === "working") return ["Checking…"];
  if (!answer || answer.obstacle) return [`Not simulated: ${answer?.obstacle ?? failure}`];
  const within = answer.firstLaunches ? ` in the first ${answer.firstLaunches} launches` : "";
  if (answer.blocksDone === answer.blocks) return [`Checked ${plural(answer.blocks, "block")}${within}`];
  return [
    `Checked ${answer.blocksDone.toLocaleString("en")} of ${plural(answer.blocks, "block")}${within}`,
    "A fault in another block would go unseen. To check every thread, use smaller data.",
  ];
}

/** How much of the launch the findings are about. */
export function CheckerStatus(): ReactNode {
  const [text, help = text] = describe(useAnswers(({ check }) => check));
  return (
    <span className="clip" role="status" aria-label="Checker" aria-live="off" title={help}>
      {text}
    </span>
  );
}
