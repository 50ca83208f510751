import type { Point } from "@warploom/graph";
import { getSmoothStepPath, Position } from "@xyflow/react";

/** From an output's port to the gap under its row, through which a wire can pass back to the left. */
const underRow = 17;

function reach(from: Point, to: Point): number {
  return Math.max(18, Math.abs(to.x - from.x) / 2);
}

/** A curve, or for a wire that must run from right to left, a route that keeps off the text of its own row. */
export function wirePath(from: Point, to: Point): string {
  if (to.x < from.x - 24) {
    return getSmoothStepPath({
      sourceX: from.x,
      sourceY: from.y,
      sourcePosition: Position.Right,
      targetX: to.x,
      targetY: to.y,
      targetPosition: Position.Left,
      centerY: from.y + underRow,
      offset: 10,
      borderRadius: 8,
    })[0];
  }
  const bend = reach(from, to);
  return `M${from.x},${from.y} C${from.x + bend},${from.y} ${to.x - bend},${to.y} ${to.x},${to.y}`;
}

/** Points along the curve that `wirePath` draws from left to right. */
export function pointsAlong(from: Point, to: Point, count: number): Point[] {
  const bend = reach(from, to);
  return Array.from({ length: count }, (_, n) => {
    const t = (n + 0.5) / count;
    const mix = (a: number, b: number, c: number, d: number): number =>
      (1 - t) ** 3 * a + 3 * (1 - t) * t * ((1 - t) * b + t * c) + t ** 3 * d;
    return { x: mix(from.x, from.x + bend, to.x - bend, to.x), y: mix(from.y, from.y, to.y, to.y) };
  });
}
