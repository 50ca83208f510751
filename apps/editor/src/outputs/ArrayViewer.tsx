import type { View } from "@warploom/graph";
import { type HostArray, required, volume } from "@warploom/ir";
import { SquareDashed } from "lucide-react";
import { type ReactNode, useMemo, useState } from "react";
import { Select } from "../ui/fields.tsx";
import { Empty } from "../ui/layout.tsx";
import { channelsOf } from "./channels.ts";
import { colourPlanes, folded, planeOf, summarise } from "./plane.ts";
import { Table } from "./Table.tsx";
import { HeatMap, Histogram, LinePlot, Picture, Readout } from "./views.tsx";

interface ArrayViewerProps {
  readonly name: string;
  readonly array: HostArray;
  readonly view: View;
  readonly onPick: (index: readonly number[]) => void;
}

export function naturalView({ shape }: HostArray): View {
  if (shape.length === 3 && (shape[2] === 3 || shape[2] === 4)) return "image";
  return shape.length < 2 || volume(shape) <= 64 ? "table" : "heatmap";
}

export function ArrayViewer(props: ArrayViewerProps): ReactNode {
  if (volume(props.array.shape) > 0) return <FilledViewer {...props} />;
  return <Empty icon={SquareDashed}>{props.name} has no elements.</Empty>;
}

function FilledViewer({ name, array, view, onPick }: ArrayViewerProps): ReactNode {
  const [channelName, setChannelName] = useState<string>();
  const [position, setPosition] = useState<Readonly<Record<number, number>>>({});
  const channels = useMemo(() => channelsOf(array), [array]);
  const channel = required(channels.find((each) => each.name === channelName) ?? channels[0], "a channel");
  const leading = useMemo(
    () => array.shape.slice(0, -2).map((extent, axis) => Math.min(position[axis] ?? 0, extent - 1)),
    [array, position],
  );
  const colours = useMemo(
    () => (view === "image" ? colourPlanes(array, channel) : undefined),
    [array, channel, view],
  );
  const plane = useMemo(() => planeOf(array, channel, leading), [array, channel, leading]);
  const summary = useMemo(() => summarise(colours?.[0] ?? plane), [colours, plane]);
  const picture = useMemo(() => folded(plane), [plane]);
  // With one axis there is room for every channel side by side.
  const sideBySide = view === "table" && array.shape.length < 2;
  const shown = { name, plane, summary, onPick };

  const views: Record<View, ReactNode> = {
    table: (
      <>
        <Table
          label={`Values of ${name}`}
          rows={plane.rows}
          columns={sideBySide ? channels.length : plane.columns}
          heading={(column) => (sideBySide ? (channels[column]?.name ?? "") : String(column))}
          text={(row, column) =>
            sideBySide
              ? planeOf(array, channels[column] ?? channel, []).text(row, 0)
              : plane.text(row, column)
          }
          onPick={(cell) => onPick(plane.index(...cell))}
        />
        {(channels.length === 1 || !sideBySide) && <Readout summary={summary} />}
      </>
    ),
    plot: <LinePlot {...shown} />,
    histogram: <Histogram {...shown} />,
    heatmap: <HeatMap {...shown} plane={picture} />,
    image: <Picture {...shown} plane={picture} colours={colours} />,
  };

  return (
    <>
      <div className="toolbar slicer">
        {channels.length > 1 && !sideBySide && (
          <Select
            label="Part shown"
            value={channel.name}
            choices={channels.map((c) => c.name)}
            onChange={setChannelName}
          />
        )}
        {!colours &&
          leading.map((at, axis) => (
            <label key={axis} className="row grow mono">
              axis {axis}
              <input
                className="grow"
                type="range"
                max={(array.shape[axis] ?? 1) - 1}
                value={at}
                onChange={(event) => setPosition({ ...position, [axis]: event.target.valueAsNumber })}
              />
              {at}
            </label>
          ))}
      </div>
      {views[view]}
    </>
  );
}
