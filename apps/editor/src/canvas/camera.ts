import {
  enclose,
  framesAround,
  type Id,
  own,
  type Point,
  type Rect,
  setCollapsed,
  statementOf,
} from "@warploom/graph";
import type { ReactFlowInstance, Viewport } from "@xyflow/react";
import { edit } from "../state/document.ts";
import { currentFunction, select, showFunctionOf } from "../state/view.ts";
import { clamp } from "../ui/numbers.ts";
import type { Size } from "../ui/useSize.ts";
import { boxOf, type FlowNode, type FlowWire, useScene } from "./scene.ts";

export const zoomRange = { min: 0.08, max: 2 };
/** Below this, the text on nodes is hard to read. */
const readableZoom = 0.62;
/** Wider than the band along the edge in which a drag pans the canvas. */
const margin = { side: 48, top: 52, bottom: 52 };
const glide = { duration: 160, interpolate: "linear" } as const;

let flow: ReactFlowInstance<FlowNode, FlowWire> | undefined;
let pointer: Point | undefined;

export function attachCamera(instance: typeof flow): void {
  flow = instance;
}

export function trackPointer(at: Point | undefined): void {
  pointer = at;
}

function frame(): DOMRect {
  return document.querySelector(".canvas")?.getBoundingClientRect() ?? new DOMRect();
}

export function toCanvas(screen: Point): Point {
  return flow?.screenToFlowPosition(screen) ?? screen;
}

export function toScreen(point: Point): Point {
  return flow?.flowToScreenPosition(point) ?? point;
}

/** Where on the screen a new thing goes: under the pointer if that is over the canvas. */
export function pointOfInterest(): Point {
  const { x, y, width, height } = frame();
  return pointer ?? { x: x + width / 5, y: y + height / 3 };
}

/** Centres `rect`. What does not fit at `leastZoom` is cut off on the left and below, away from the first statements. */
function viewportFor(rect: Rect, { width, height }: Size, leastZoom: number): Viewport {
  const room = { x: width - 2 * margin.side, y: height - margin.top - margin.bottom };
  const zoom = clamp(Math.min(room.x / rect.width, room.y / rect.height), leastZoom, 1);
  const spare = { x: room.x - rect.width * zoom, y: room.y - rect.height * zoom };
  return {
    zoom,
    x: Math.round(margin.side + Math.min(spare.x, spare.x / 2) - rect.x * zoom),
    y: Math.round(margin.top + Math.max(0, spare.y * 0.4) - rect.y * zoom),
  };
}

export function firstViewport(size: Size): Viewport {
  const { bounds, boxes } = useScene.getState().geometry;
  // An empty function needs room on its left for values, and below for statements.
  const rect =
    boxes.size > 0 ? bounds : { ...bounds, x: bounds.x - 400, width: bounds.width + 470, height: 420 };
  return viewportFor(rect, size, readableZoom);
}

/** A panel that opens must not cover a graph that was all in view. */
export function keepInView(before: Size, now: Size): void {
  if (!flow) return;
  const { bounds } = useScene.getState().geometry;
  const { x, y, zoom } = flow.getViewport();
  const [left, top] = [x + bounds.x * zoom, y + bounds.y * zoom];
  const showsAll = ({ width, height }: Size): boolean =>
    left >= 0 && top >= 0 && left + bounds.width * zoom <= width && top + bounds.height * zoom <= height;
  if (showsAll(before) && !showsAll(now))
    void flow.setViewport(viewportFor(bounds, now, Math.min(zoom, readableZoom)));
}

export function zoomToFit(ids: readonly Id[] = []): void {
  const boxes = ids.flatMap((id) => boxOf(id) ?? []);
  const rect = boxes.length > 0 ? enclose(boxes) : useScene.getState().geometry.bounds;
  void flow?.setViewport(viewportFor(rect, frame(), zoomRange.min), glide);
}

export function zoomBy(factor: number): void {
  void flow?.zoomTo(flow.getZoom() * factor, glide);
}

export function centreOn({ x, y }: Point): void {
  void flow?.setCenter(x, y, { zoom: flow.getZoom() });
}

/**
 * Pans just far enough to show the rows of some nodes, and zooms out if they need more room. It does not glide, so
 * that a field of theirs can open at once.
 */
export function bringIntoView(ids: readonly Id[]): void {
  const rows = ids.flatMap((id) => boxOf(id) ?? []).map((box) => ({ ...box, height: box.shape.height }));
  if (rows.length === 0 || !flow) return;
  const rect = enclose(rows);
  const size = frame();
  const { x, y, zoom } = flow.getViewport();
  const fitted = viewportFor(rect, size, Math.min(readableZoom, Math.max(zoom, readableZoom / 2)));
  if (fitted.zoom < Math.min(1, zoom) || zoom < readableZoom / 2) return void flow.setViewport(fitted);
  const shift = (start: number, length: number, from: number, to: number): number =>
    Math.max(from - start, Math.min(0, to - start - length));
  void flow.setViewport({
    zoom,
    x: x + shift(x + rect.x * zoom, rect.width * zoom, margin.side, size.width - margin.side),
    y: y + shift(y + rect.y * zoom, rect.height * zoom, margin.top, size.height - margin.bottom),
  });
}

/** Selects nodes and shows the first, wherever it is: in another function, or inside a collapsed frame. */
export function revealNodes(ids: readonly Id[]): void {
  const [first] = ids;
  if (first === undefined) return;
  showFunctionOf(first);
  const fn = currentFunction();
  const statement = boxOf(first) ? undefined : statementOf(fn, first);
  if (statement !== undefined) {
    edit((document) =>
      framesAround(fn, statement)
        .filter((id) => own(document.layout, id)?.collapsed)
        .reduce((opened, id) => setCollapsed(opened, id, false), document),
    );
  }
  select(ids);
  // Another function gets a new canvas, which is there two frames later.
  requestAnimationFrame(() => requestAnimationFrame(() => bringIntoView(ids)));
}
