import { BaseEdge, type ConnectionLineComponentProps, type EdgeProps } from "@xyflow/react";
import type { ReactNode } from "react";
import { useAnalysis } from "../state/analysis.ts";
import { useView } from "../state/view.ts";
import { wirePath } from "./paths.ts";
import { type FlowNode, type FlowWire, wireId } from "./scene.ts";
import { useDrop } from "./targets.ts";
import { hueOf } from "./typeLook.ts";

export function WireView({
  id,
  source,
  sourceHandleId,
  target,
  sourceX,
  sourceY,
  targetX,
  targetY,
}: EdgeProps<FlowWire>): ReactNode {
  const hue = useAnalysis(({ typeOf }) => hueOf(typeOf(source, sourceHandleId ?? "", "output")));
  const aimedAt = useDrop((drop) => drop.target?.wire !== undefined && wireId(drop.target.wire) === id);
  const lit = useView(({ hovered }) => hovered.includes(source) || hovered.includes(target));
  return (
    <g className={`wire${aimedAt ? " aimed-at" : ""}${lit ? " lit" : ""}`} data-hue={hue}>
      <BaseEdge
        path={wirePath({ x: sourceX, y: sourceY }, { x: targetX, y: targetY })}
        interactionWidth={10}
      />
    </g>
  );
}

export function WireInHand({
  fromX,
  fromY,
  toX,
  toY,
  fromHandle,
  connectionStatus,
}: ConnectionLineComponentProps<FlowNode>): ReactNode {
  const ends = [
    { x: fromX, y: fromY },
    { x: toX, y: toY },
  ] as const;
  const path = fromHandle.type === "source" ? wirePath(...ends) : wirePath(ends[1], ends[0]);
  return <path className="wire-in-hand" data-status={connectionStatus} d={path} />;
}
