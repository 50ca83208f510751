/** Where something that is being dragged would land. */
import { type Id, type InputRef, type Point, portPoint, type Rect, type SlotLine } from "@warploom/graph";
import { create } from "zustand";
import { pointsAlong } from "./paths.ts";
import { boxOf, useScene } from "./scene.ts";

export interface DropTarget {
  readonly slot?: SlotLine;
  readonly wire?: InputRef;
}

/** Undefined while nothing is being dragged. */
export const useDrop = create<{ readonly target?: DropTarget }>(() => ({}));

export function aimAt(target: DropTarget | undefined): void {
  const old = useDrop.getState().target;
  if (!old !== !target || old?.slot !== target?.slot || old?.wire !== target?.wire)
    useDrop.setState({ target });
}

/** `moving` holds the statements that are being dragged, which cannot go inside themselves. */
export function slotNear({ y }: Point, moving: ReadonlySet<Id> = new Set()): SlotLine | undefined {
  let nearest: SlotLine | undefined;
  for (const slot of useScene.getState().geometry.slots) {
    if (!moving.has(slot.parent) && (!nearest || Math.abs(slot.y - y) < Math.abs(nearest.y - y)))
      nearest = slot;
  }
  return nearest;
}

/** The wire that passes through a rectangle, nearest to its middle. */
export function wireUnder({ x, y, width, height }: Rect): InputRef | undefined {
  let best: { to: InputRef; distance: number } | undefined;
  for (const { data } of useScene.getState().wires) {
    const [source, target] = [data && boxOf(data.wire.from), data && boxOf(data.to.node)];
    if (!data || !source || !target) continue;
    if (
      Math.min(source.y, target.y) > y + height ||
      Math.max(source.y + source.height, target.y + target.height) < y
    )
      continue;
    const [from, to] = [
      portPoint(source, "output", data.wire.output),
      portPoint(target, "input", data.to.input),
    ];
    for (const point of to.x > from.x ? pointsAlong(from, to, 32) : []) {
      const [across, down] = [Math.abs(point.x - x - width / 2), Math.abs(point.y - y - height / 2)];
      const distance = Math.hypot(across, down);
      if (across < width / 2 && down < height / 2 && distance < (best?.distance ?? Infinity))
        best = { to: data.to, distance };
    }
  }
  return best?.to;
}
