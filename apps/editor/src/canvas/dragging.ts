/** Dragging nodes. Only the scene changes on the way; the document changes once, on the drop. */
import {
  consumers,
  type GraphDocument,
  type Id,
  insertOnWire,
  type InputRef,
  moveNodes,
  own,
  type Point,
  wiresOf,
  withContents,
} from "@warploom/graph";
import { moveStatements } from "../editing/statements.ts";
import { useAnalysis } from "../state/analysis.ts";
import { edit } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { currentFunction } from "../state/view.ts";
import { notify } from "../ui/toasts.tsx";
import { toCanvas } from "./camera.ts";
import { boxOf, type FlowNode, layers, rebuildScene, useScene } from "./scene.ts";
import { aimAt, slotNear, useDrop, wireUnder } from "./targets.ts";

interface Drag {
  readonly ofStatements: boolean;
  readonly moving: ReadonlySet<Id>;
  /** It is one value with no wires, which a wire can take in. */
  readonly loose: boolean;
}

let drag: Drag | undefined;

export function screenPoint(event: MouseEvent | TouchEvent): Point {
  const { clientX = 0, clientY = 0 } = ("changedTouches" in event ? event.changedTouches[0] : event) ?? {};
  return { x: clientX, y: clientY };
}

/** Of a mixed selection, only the nodes of the same kind as the one in hand move. */
export function startDrag(_: unknown, held: FlowNode, selected: FlowNode[]): void {
  const fn = currentFunction();
  const isStatement = (id: Id): boolean => boxOf(id)?.role === "statement";
  const ofStatements = isStatement(held.id);
  const ids = selected.map(({ id }) => id).filter((id) => isStatement(id) === ofStatements);
  const node = own(fn.nodes, held.id);
  const unwired = node !== undefined && wiresOf(node).length === 0 && !consumers(fn).has(held.id);
  const takesInput = held.type === "node" && held.data.ports.inputs.length > 0;
  drag = {
    ofStatements,
    moving: new Set(withContents(fn, ids)),
    loose: ids.length === 1 && unwired && takesInput,
  };
}

function shifted(id: Id, held: FlowNode): Point {
  const [box, origin] = [boxOf(id), boxOf(held.id)];
  if (!box || !origin) return held.position;
  return { x: box.x + held.position.x - origin.x, y: box.y + held.position.y - origin.y };
}

export function continueDrag(event: MouseEvent | TouchEvent, held: FlowNode): void {
  if (!drag) return;
  const { moving, ofStatements, loose } = drag;
  const lift = (node: FlowNode): FlowNode => ({
    ...node,
    position: shifted(node.id, held),
    zIndex: layers.lifted + (boxOf(node.id)?.depth ?? 0),
    className: "lifted",
    dragging: true,
  });
  useScene.setState(({ nodes }) => ({
    nodes: nodes.map((node) => (moving.has(node.id) ? lift(node) : node)),
  }));
  const box = boxOf(held.id);
  if (ofStatements) aimAt({ slot: slotNear(toCanvas(screenPoint(event)), moving) });
  else aimAt({ wire: loose && box ? wireUnder({ ...box, ...held.position }) : undefined });
}

export function endDrag(_: unknown, held: FlowNode): void {
  const { slot, wire } = useDrop.getState().target ?? {};
  const ids = [...(drag?.moving ?? [])];
  if (slot) edit((document) => moveStatements(document, ids, slot));
  else if (drag && !drag.ofStatements) {
    const points = Object.fromEntries(ids.map((id) => [id, shifted(id, held)]));
    edit((document) => spliceInto(moveNodes(document, points), wire, held.id));
  }
  drag = undefined;
  aimAt(undefined);
  rebuildScene();
}

/** Puts a value into a wire, if there is one. A value that does not fit stays where it was dropped. */
export function spliceInto(document: GraphDocument, wire: InputRef | undefined, id: Id): GraphDocument {
  if (!wire) return document;
  const outcome = insertOnWire(document, wire, id, useAnalysis.getState(), currentCatalog());
  if ("document" in outcome) return outcome.document;
  notify("warning", outcome.refused);
  return document;
}
