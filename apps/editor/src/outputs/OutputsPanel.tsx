import { type OutputFormat, outputFormats, writeDataFile } from "@warploom/data";
import { own, type View } from "@warploom/graph";
import { printType } from "@warploom/ir";
import {
  ChartColumn,
  ChartLine,
  Download,
  Grid3x3,
  Image,
  LoaderCircle,
  type LucideIcon,
  Play,
  SquareDashed,
  Table2,
} from "lucide-react";
import { type ReactNode, useState } from "react";
import { revealNodes } from "../canvas/camera.ts";
import { printKeys } from "../commands/command.ts";
import { updateRun } from "../panels/PlanForm.tsx";
import type { NamedArray } from "../runner/connection.ts";
import { useRuns } from "../runner/runs.ts";
import { useAnalysis } from "../state/analysis.ts";
import { currentDocument, sameMeaning } from "../state/document.ts";
import { usePicks } from "../state/marks.ts";
import { nodesOfProblem } from "../state/problems.ts";
import { RunTimes } from "../timings/TimingsPanel.tsx";
import { IconButton } from "../ui/Button.tsx";
import { Select } from "../ui/fields.tsx";
import { Empty } from "../ui/layout.tsx";
import { Menu } from "../ui/Menu.tsx";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import { attempt } from "../ui/toasts.tsx";
import { download } from "../ui/transfer.ts";
import { ArrayViewer, naturalView } from "./ArrayViewer.tsx";

const views: readonly (readonly [View, string, LucideIcon])[] = [
  ["table", "Table", Table2],
  ["plot", "Line plot", ChartLine],
  ["histogram", "Histogram", ChartColumn],
  ["heatmap", "Heat map", Grid3x3],
  ["image", "Image", Image],
];

async function downloadArray({ name, array }: NamedArray, format: OutputFormat): Promise<void> {
  download(`${name}.${format}`, await writeDataFile(format, array, name));
}

export function OutputsPanel(): ReactNode {
  const outputs = useRuns((runs) => runs.outputs);
  const outcome = useRuns((runs) => runs.outcome);
  const busy = useRuns(({ phase }) => phase !== "idle");
  const { description } = useAnalysis(({ document }) => document);
  return (
    <>
      <Failure />
      {outputs?.arrays.length ? (
        <Arrays arrays={outputs.arrays} preferred={outputs.document.run.views} />
      ) : outputs ? (
        <Empty icon={SquareDashed}>The kernel ran, and wrote to no array.</Empty>
      ) : busy ? (
        <Empty icon={LoaderCircle}>Running…</Empty>
      ) : outcome === "failed" ? null : (
        <Empty icon={Play}>
          {description && <p className="about">{description}</p>}
          <p>
            Press Run or <kbd>{printKeys("Mod+Enter")}</kbd> to see the results.
          </p>
        </Empty>
      )}
      <RunTimes />
    </>
  );
}

function Failure(): ReactNode {
  const diagnostics = useRuns((runs) => runs.diagnostics);
  const [error, ...others] = diagnostics.filter(({ severity }) => severity === "error");
  if (!error) return null;
  return (
    <div className="failure" role="alert">
      <button type="button" className="problem" onClick={() => revealNodes(nodesOfProblem(error))}>
        <SeverityIcon severity="error" />
        <span>
          {error.message} {others.length > 0 && `And ${others.length} more.`}
        </span>
      </button>
    </div>
  );
}

function Arrays({
  arrays,
  preferred,
}: {
  arrays: readonly NamedArray[];
  preferred: Readonly<Record<string, View>> | undefined;
}): ReactNode {
  const [chosenName, setChosenName] = useState<string>();
  const [chosenViews, setChosenViews] = useState<Readonly<Record<string, View>>>({});
  const shown =
    arrays.find(({ name }) => name === chosenName) ??
    arrays.find(({ name }) => own(preferred, name)) ??
    arrays[0];
  if (!shown) return null;
  const { name, array } = shown;
  const view = own(chosenViews, name) ?? own(preferred, name) ?? naturalView(array);
  const keep = {
    title: "Keep this view in the file",
    run: () => updateRun({ views: { ...currentDocument().run.views, [name]: view } }),
  };
  const formats = outputFormats.map((format) => ({
    title: `${name}.${format}`,
    run: () => attempt(downloadArray(shown, format)),
  }));
  return (
    <>
      <div className="toolbar snug">
        {arrays.length > 1 ? (
          <Select
            label="Array shown"
            value={name}
            choices={arrays.map((each) => each.name)}
            onChange={setChosenName}
          />
        ) : (
          <b className="mono array-name">{name}</b>
        )}
        <span className="grow clip mono soft array-name">
          {printType(array.dtype)}[{array.shape.join(", ")}]
        </span>
        {views.map(([id, label, icon]) => (
          <IconButton
            key={id}
            icon={icon}
            label={label}
            aria-pressed={view === id}
            onClick={() => setChosenViews({ ...chosenViews, [name]: id })}
          />
        ))}
        <Menu groups={() => [formats, [keep]]}>
          <IconButton icon={Download} label={`Download ${name}`} />
        </Menu>
      </div>
      <ArrayViewer
        key={`${name} ${array.shape.join()}`}
        name={name}
        array={array}
        view={view}
        onPick={(index) => usePicks.setState({ clickedCell: { array: name, index } })}
      />
    </>
  );
}

/** Says when the arrays on show are not those of the graph as it stands. */
export function OutputsNotice(): ReactNode {
  const { outputs, outcome, live, phase } = useRuns();
  const stale = useAnalysis(
    ({ document }) => outputs !== undefined && !sameMeaning(outputs.document, document),
  );
  const notice =
    outcome === "stopped"
      ? "Stopped"
      : stale && phase === "idle" && (!live || outcome === "failed")
        ? "Out of date"
        : undefined;
  const text = notice ?? (outputs?.round === undefined ? undefined : `Round ${outputs.round}`);
  return (
    text && (
      <span className="chip" data-severity={notice ? "warning" : "hint"} role="status">
        {text}
      </span>
    )
  );
}
