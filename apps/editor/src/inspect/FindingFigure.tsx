import type { LaunchShape } from "@warploom/ir";
import type { Access, ElementDetail, Finding, RaceDetail, ThreadId } from "@warploom/simulator";
import { Crosshair } from "lucide-react";
import type { ReactNode } from "react";
import { revealNodes } from "../canvas/camera.ts";
import { useAnalysis } from "../state/analysis.ts";
import { Button } from "../ui/Button.tsx";
import { followThread, showInspector } from "./focus.ts";
import { labelOf } from "./labels.ts";
import { printThread } from "./launches.ts";
import type { CheckedFinding } from "./messages.ts";

type Launch = NonNullable<CheckedFinding["launch"]>;

const verbs = { read: "reads", write: "writes", atomic: "updates" };
const neighbours = [-2, -1, 0, 1, 2];

function follow(thread: ThreadId, { index }: Launch, node: string | undefined): void {
  followThread(thread, index);
  showInspector();
  if (node !== undefined) revealNodes([node]);
}

/** Draws who met a finding, and where in memory. */
export function FindingFigure({ finding, launch }: { finding: Finding; launch: Launch }): ReactNode {
  const { detail, thread, node } = finding;
  if (detail?.kind === "race") return <Race race={detail} launch={launch} />;
  const threads = [thread, detail?.kind === "barrier" ? detail.absent : undefined].filter(
    (each) => each !== undefined,
  );
  return (
    <div className="row wrap">
      {detail?.kind === "element" && <Cells {...detail} />}
      {threads.map((each, n) => (
        <Button key={n} look="quiet" icon={Crosshair} onClick={() => follow(each, launch, node)}>
          Follow {printThread(each, launch.shape)}
        </Button>
      ))}
    </div>
  );
}

/** An element and its neighbours along one axis. Those outside the array are drawn as gaps. */
function Cells({ array, index, shape, axis = index.length - 1 }: Omit<ElementDetail, "kind">): ReactNode {
  const at = index[axis] ?? 0;
  const isInside = (position: number): boolean => position >= 0 && position < (shape[axis] ?? Infinity);
  return (
    <div className="cells mono">
      <div aria-hidden>
        {neighbours.map((step) => (
          <span
            key={step}
            data-hit={step === 0 || undefined}
            data-outside={!isInside(at + step) || undefined}
          >
            {step === 0 || isInside(at + step) ? at + step : ""}
          </span>
        ))}
      </div>
      <b>
        {array}[{index.join(", ")}]
      </b>
    </div>
  );
}

function describe({ thread, kind }: Access, shape: LaunchShape): string {
  return `${printThread(thread, shape)} ${verbs[kind]}`;
}

function Race({ race, launch }: { race: RaceDetail; launch: Launch }): ReactNode {
  const { array, index, first, second } = race;
  const document = useAnalysis((analysis) => analysis.document);
  const racer = ({ thread, at }: Access): ReactNode => (
    <button
      type="button"
      className="racer"
      title="Follow this thread"
      onClick={() => follow(thread, launch, at.node)}
    >
      <b>{printThread(thread, launch.shape)}</b>
      <span className="mono soft clip">{labelOf(document, at.node ?? "")}</span>
    </button>
  );
  // An arrow points the way that the value goes.
  const arrow = ({ kind }: Access, towardsCell: "right" | "left", away: "right" | "left"): ReactNode => (
    <span className="access" data-points={kind === "read" ? away : towardsCell}>
      {verbs[kind]}
    </span>
  );
  return (
    <figure
      className="race"
      aria-label={`A race on ${array}[${index.join(", ")}]: ${describe(first, launch.shape)}, and ${describe(second, launch.shape)}`}
    >
      {racer(first)}
      {arrow(first, "right", "left")}
      <div className="shared-cell mono">
        <b>
          {array}[{index.join(", ")}]
        </b>
        <span className="soft">{race.space} memory</span>
      </div>
      {arrow(second, "left", "right")}
      {racer(second)}
    </figure>
  );
}
