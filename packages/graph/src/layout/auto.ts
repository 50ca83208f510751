import { required } from "@warploom/ir";
import type { Catalog } from "../catalog/types.ts";
import { consumers, functionOf, own, statementPlaces } from "../document/queries.ts";
import type { GraphDocument, Id, Placement } from "../document/types.ts";
import { withLayout } from "../document/update.ts";
import { geometryOf } from "../geometry/geometry.ts";
import { METRICS } from "../geometry/metrics.ts";
import type { NodeBox } from "../geometry/types.ts";
import { keepBeside } from "./follow.ts";
import { Skyline } from "./skyline.ts";
import { layOutTree } from "./tree.ts";

/**
 * Lays out one function, or all. Each statement has its values on its left, and moves down just far enough for
 * them to clear those above. Floating values follow below, and notes stand on the right. Nothing overlaps.
 */
export function autoLayout(document: GraphDocument, functionId?: Id, catalog?: Catalog): GraphDocument {
  const ids = functionId === undefined ? document.functions.map(({ id }) => id) : [functionId];
  return ids.reduce((current, id) => layOutFunction(current, id, catalog), document);
}

/** What collapsed frames hide is laid out too, for when they open. */
function layOutFunction(document: GraphDocument, functionId: Id, catalog?: Catalog): GraphDocument {
  const ids = Object.keys(functionOf(document, functionId).nodes);
  const cleared = withLayout(document, Object.fromEntries(ids.map((id) => [id, undefined])));
  const open = withLayout(cleared, placeVisible(cleared, functionId, catalog));
  const collapsed = ids.filter((id) => own(document.layout, id)?.collapsed);
  if (collapsed.length === 0) return open;
  const marks = Object.fromEntries(collapsed.map((id) => [id, { collapsed: true }]));
  const closed = withLayout(cleared, marks);
  const { boxes } = geometryOf(closed, functionId, catalog);
  const visible = placeVisible(closed, functionId, catalog);
  const placementOf = (id: Id): Placement | undefined =>
    own(marks, id) ? { ...own(visible, id), collapsed: true } : own(visible, id);
  const shown = Object.fromEntries([...boxes.keys()].map((id) => [id, placementOf(id)]));
  return withLayout(keepBeside(open, withLayout(withLayout(open, marks), shown), functionId, catalog), shown);
}

function placeVisible(document: GraphDocument, functionId: Id, catalog?: Catalog): Record<Id, Placement> {
  const fn = functionOf(document, functionId);
  const ids = Object.keys(fn.nodes);
  const { body, boxes } = geometryOf(document, functionId, catalog);
  const layout: Record<Id, Placement> = {};
  const skyline = new Skyline();
  const placed = new Set<Id>();

  /** Moves a tree down by at least `least`, and gives how far it went. */
  const settle = (tree: ReadonlyMap<Id, NodeBox>, least: number): number => {
    const shift = [...tree.values()].reduce(
      (most, { x, y, width }) =>
        Math.max(
          most,
          skyline.floor(x - METRICS.columnGap / 2, width + METRICS.columnGap) + METRICS.valueGap - y,
        ),
      least,
    );
    for (const [id, box] of tree) {
      layout[id] = { x: box.x, y: box.y + shift };
      skyline.take({ ...box, y: box.y + shift });
      placed.add(id);
    }
    return shift;
  };

  const places = statementPlaces(fn);
  const isLeft = (id: Id): boolean => boxes.has(id) && !places.has(id) && !placed.has(id);
  let pushed = 0;
  for (const statement of [...places.keys()].filter((id) => boxes.has(id))) {
    const shift = settle(layOutTree(fn, boxes, statement, body.x, isLeft), pushed);
    const gap = shift - pushed - METRICS.slack;
    if (gap <= 0) continue;
    layout[statement] = { gap };
    pushed += gap;
  }

  const ends = ids.filter((id) => !consumers(fn).has(id));
  for (const id of [...ends, ...ids]) {
    if (!isLeft(id)) continue;
    const box = required(boxes.get(id));
    const isNote = box.role === "note";
    const x = isNote ? body.x + body.width + METRICS.columnGap : body.x - METRICS.columnGap - box.width;
    const root = { ...box, x, y: body.y };
    settle(new Map([[id, root], ...layOutTree(fn, boxes, id, x, isLeft)]), isNote ? 0 : body.height + pushed);
  }
  return layout;
}
