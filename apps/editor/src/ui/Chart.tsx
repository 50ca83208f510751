import { type ReactNode, useEffect, useEffectEvent, useRef } from "react";
import UPlot from "uplot";
import "uplot/dist/uPlot.min.css";
import { useWorkspace } from "../state/workspace.ts";
import { brief } from "./numbers.ts";
import { useSize } from "./useSize.ts";

interface ChartProps {
  readonly label: string;
  readonly look: "line" | "bars";
  readonly x: readonly number[];
  /** Null leaves a gap. */
  readonly y: readonly (number | null)[];
  /** Both are given a position in `x`. */
  readonly onHover: (position: number | undefined) => void;
  readonly onPick?: (position: number) => void;
}

/** A canvas cannot read tokens, so this asks the page what one comes to in the present theme. */
function colourOf(token: string, element: HTMLElement): string {
  element.style.color = `var(${token})`;
  return getComputedStyle(element).color;
}

export function Chart(props: ChartProps): ReactNode {
  const { label, look, x, y } = props;
  const [measure, { width, height }] = useSize();
  const host = useRef<HTMLDivElement>(null);
  const plot = useRef<UPlot>(undefined);
  const theme = useWorkspace((workspace) => workspace.theme);
  const latest = useEffectEvent(() => props);

  useEffect(() => {
    const element = host.current;
    if (!element || width === 0) return;
    const stroke = colourOf("--type-float32", element);
    const axis: UPlot.Axis = {
      stroke: colourOf("--ink-soft", element),
      grid: { stroke: colourOf("--line", element), width: 1 },
      ticks: { show: false },
      font: `10.5px ${getComputedStyle(element).getPropertyValue("--font-code")}`,
      values: (_, ticks) => ticks.map(brief),
    };
    const bars = {
      fill: stroke,
      width: 0,
      paths: UPlot.paths.bars?.({ size: [0.85] }),
      points: { show: false },
    };
    const created = new UPlot(
      {
        width,
        height,
        padding: [10, 18, 0, 0],
        legend: { show: false },
        cursor: { y: false },
        scales: { x: { time: false }, y: look === "bars" ? { range: (_, __, max) => [0, max * 1.05] } : {} },
        axes: [
          { ...axis, size: 26, space: 64 },
          { ...axis, size: 62 },
        ],
        series: [{}, look === "bars" ? bars : { stroke, width: 1.25 }],
        hooks: { setCursor: [({ cursor }) => latest().onHover(cursor.idx ?? undefined)] },
      },
      [[...latest().x], [...latest().y]],
      element,
    );
    created.over.addEventListener("click", () => {
      if (typeof created.cursor.idx === "number") latest().onPick?.(created.cursor.idx);
    });
    plot.current = created;
    return () => created.destroy();
  }, [look, width, height, theme]);

  useEffect(() => plot.current?.setData([[...x], [...y]]), [x, y]);

  return (
    <div ref={measure} className="chart" role="img" aria-label={label}>
      <div ref={host} />
    </div>
  );
}
