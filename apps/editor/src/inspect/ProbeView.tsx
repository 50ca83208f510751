import type { Probe } from "@warploom/simulator";
import { X } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { folded, type Plane, summarise } from "../outputs/plane.ts";
import { HeatMap } from "../outputs/views.tsx";
import { useAnalysis } from "../state/analysis.ts";
import { IconButton } from "../ui/Button.tsx";
import { TextField } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { brief } from "../ui/numbers.ts";
import { followThread, useFocus } from "./focus.ts";
import { InquiryStatus } from "./InquiryStatus.tsx";
import { labelOf } from "./labels.ts";
import { launchesToSimulate, threadAt } from "./launches.ts";
import { useAnswers } from "./questions.ts";

/** The grid as a picture, with its z layers one under the other. A cell's index is its thread's x, y and z. */
function planeOf({ shape: [depth, height, width], values, present }: Probe): Plane {
  const isLine = depth * height === 1;
  const flat = (row: number, column: number): number => (isLine ? row : row * width + column);
  const plane: Plane = {
    rows: isLine ? width : depth * height,
    columns: isLine ? 1 : width,
    value: (row, column) => (present[flat(row, column)] ? (values[flat(row, column)] ?? NaN) : NaN),
    text: (row, column) => (present[flat(row, column)] ? brief(plane.value(row, column)) : ""),
    index: (row, column) =>
      isLine ? [row] : [column, row % height, Math.floor(row / height)].slice(0, depth > 1 ? 3 : 2),
  };
  // A picture much wider than high suits the panel.
  return isLine ? folded(plane, Math.min(width, 2 ** Math.ceil(Math.log2(width) / 2 + 0.5))) : plane;
}

/** One output's value in every thread of the grid. */
export function ProbeView(): ReactNode {
  const document = useAnalysis((analysis) => analysis.document);
  const { probed, occurrence } = useFocus();
  const inquiry = useAnswers(({ probe }) => probe);
  if (!probed) {
    return (
      <Section title="Probe">
        <p className="soft">
          Double-click a wire, or select a node and press <kbd>P</kbd>, to see its value in every thread.
        </p>
      </Section>
    );
  }
  const actions = (
    <>
      <TextField
        label="Which evaluation, counting from 1"
        value={occurrence === undefined ? "" : String(occurrence + 1)}
        placeholder="last"
        check={(text) => (/^([1-9]\d{0,8})?$/.test(text) ? undefined : "Count from 1.")}
        onCommit={(text) => useFocus.setState({ occurrence: text === "" ? undefined : Number(text) - 1 })}
      />
      <IconButton
        icon={X}
        label="Remove the probe"
        onClick={() => useFocus.setState({ probed: undefined })}
      />
    </>
  );
  const hasValues = inquiry.answer?.present.includes(1);
  return (
    <Section title="Probe" actions={actions}>
      <b className="mono clip">{labelOf(document, probed.from)}</b>
      <InquiryStatus inquiry={inquiry} doing="Running every thread" />
      {inquiry.answer && hasValues && <ProbeMap probe={inquiry.answer} />}
      {inquiry.status === "answered" && !hasValues && (
        <p className="soft">No thread of this launch gives a number here.</p>
      )}
    </Section>
  );
}

function ProbeMap({ probe }: { probe: Probe }): ReactNode {
  const plane = useMemo(() => planeOf(probe), [probe]);
  const summary = useMemo(() => {
    const all = summarise(plane);
    const present = probe.present.reduce((count, each) => count + each, 0);
    return { ...all, notFinite: all.notFinite - (plane.rows * plane.columns - present) };
  }, [plane, probe]);
  const pick = (position: readonly number[]): void => {
    const shape = launchesToSimulate(useAnalysis.getState().document)[useFocus.getState().launch]?.shape;
    if (shape) followThread(threadAt(position, shape));
  };
  return <HeatMap name="threads" plane={plane} summary={summary} onPick={pick} />;
}
