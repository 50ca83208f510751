import { type ReactNode, useMemo, useState } from "react";
import { Chart } from "../ui/Chart.tsx";
import { brief, plural } from "../ui/numbers.ts";
import { heatPainter, imagePainter, rampGradient } from "./colours.ts";
import { histogramOf, lineOf, type Plane, type Summary } from "./plane.ts";
import { type CellPosition, Raster } from "./Raster.tsx";

interface ViewProps {
  readonly name: string;
  readonly plane: Plane;
  readonly summary: Summary;
  readonly onPick: (index: readonly number[]) => void;
}

function describe(name: string, plane: Plane, cell: CellPosition | undefined): string | undefined {
  const text = cell && cell[0] < plane.rows && cell[1] < plane.columns ? plane.text(...cell) : "";
  return cell && text !== "" ? `${name}[${plane.index(...cell).join(", ")}] = ${text}` : undefined;
}

/** The line under a view: what the pointer is on, or else the figures of the whole. */
export function Readout(props: { summary: Summary; pointed?: string; ramp?: boolean }): ReactNode {
  const { min, max, mean, notFinite } = props.summary;
  return (
    <div className="readout row mono">
      {props.pointed ?? (
        <>
          <span>min {brief(min)}</span>
          {props.ramp && <span className="ramp" style={{ background: rampGradient }} />}
          <span>max {brief(max)}</span>
          <span className="clip">mean {brief(mean)}</span>
          {notFinite > 0 && (
            <span className="chip" data-severity="warning">
              {notFinite.toLocaleString("en")} nan or inf
            </span>
          )}
        </>
      )}
    </div>
  );
}

export function HeatMap({ name, plane, summary, onPick }: ViewProps): ReactNode {
  const [hovered, setHovered] = useState<CellPosition>();
  const paint = useMemo(() => heatPainter(plane, summary), [plane, summary]);
  return (
    <>
      <Raster
        label={`Heat map of ${name}`}
        rows={plane.rows}
        columns={plane.columns}
        paint={paint}
        onHover={setHovered}
        onPick={(cell) => plane.text(...cell) !== "" && onPick(plane.index(...cell))}
      />
      <Readout summary={summary} pointed={describe(name, plane, hovered)} ramp />
    </>
  );
}

export function Picture({
  name,
  plane,
  summary,
  colours,
  onPick,
}: ViewProps & { colours?: Plane[] }): ReactNode {
  const [hovered, setHovered] = useState<CellPosition>();
  // Pictures come as fractions or as bytes, and a filter may overshoot either a little.
  const white = summary.max <= 2 ? 1 : summary.max <= 512 ? 255 : summary.max;
  const paint = useMemo(() => imagePainter(colours ?? [plane], white), [colours, plane, white]);
  const shown = colours?.[0] ?? plane;
  const pointed =
    hovered && colours
      ? `${name}[${hovered.join(", ")}] = ${colours.map((colour) => brief(colour.value(...hovered))).join(", ")}`
      : describe(name, plane, hovered);
  return (
    <>
      <Raster
        label={`Image of ${name}`}
        rows={shown.rows}
        columns={shown.columns}
        paint={paint}
        onHover={setHovered}
        onPick={(cell) => onPick(shown.index(...cell))}
      />
      <Readout summary={summary} pointed={pointed} />
    </>
  );
}

export function LinePlot({ name, plane, summary, onPick }: ViewProps): ReactNode {
  const [hovered, setHovered] = useState<number>();
  const { x, y } = useMemo(() => lineOf(plane), [plane]);
  const cellAt = (position: number): CellPosition => {
    const flat = x[position] ?? 0;
    return [Math.floor(flat / plane.columns), flat % plane.columns];
  };
  return (
    <>
      <Chart
        label={`Line plot of ${name}`}
        look="line"
        x={x}
        y={y}
        onHover={setHovered}
        onPick={(position) => onPick(plane.index(...cellAt(position)))}
      />
      <Readout
        summary={summary}
        pointed={hovered === undefined ? undefined : describe(name, plane, cellAt(hovered))}
      />
    </>
  );
}

export function Histogram({ name, plane, summary }: ViewProps): ReactNode {
  const [bin, setBin] = useState<number>();
  const { x, y } = useMemo(() => histogramOf(plane, summary), [plane, summary]);
  return (
    <>
      <Chart label={`Histogram of ${name}`} look="bars" x={x} y={y} onHover={setBin} />
      <Readout
        summary={summary}
        pointed={
          bin === undefined ? undefined : `${plural(y[bin] ?? 0, "value")} near ${brief(x[bin] ?? NaN)}`
        }
      />
    </>
  );
}
