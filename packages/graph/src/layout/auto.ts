import { required } from "@warploom/ir";
import type { Catalog } from "../catalog/types.ts";
import { consumers, functionOf, own, owners, statementPlaces } from "../document/queries.ts";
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

function layOutFunction(document: GraphDocument, functionId: Id, catalog?: Catalog): GraphDocument {
  const fn = functionOf(document, functionId);
  const ids = Object.keys(fn.nodes);
  const cleared = withLayout(document, Object.fromEntries(ids.map((id) => [id, undefined])));
  const { body, boxes } = geometryOf(cleared, functionId, catalog);
  const layout: Record<Id, Placement> = {};
  const skyline = new Skyline();
  const placed = new Set<Id>();

  /** Moves a tree down by at least `least`, and gives how far it went. */
  const settle = (tree: ReadonlyMap<Id, NodeBox>, least: number): number => {
    const shift = [...tree.values()].reduce(
      (most, { x, y, width }) => Math.max(most, skyline.floor(x, width) + METRICS.valueGap - y),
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
  let pushed = 0;
  for (const statement of places.keys()) {
    const shift = settle(
      layOutTree(fn, boxes, statement, body.x, (id) => owners(fn).get(id) === statement),
      pushed,
    );
    if (shift > pushed) layout[statement] = { gap: shift - pushed };
    pushed = shift;
  }

  const isLeft = (id: Id): boolean => boxes.has(id) && !places.has(id) && !placed.has(id);
  const ends = ids.filter((id) => !consumers(fn).has(id));
  for (const id of [...ends, ...ids]) {
    if (!isLeft(id)) continue;
    const box = required(boxes.get(id));
    const isNote = box.role === "note";
    const x = isNote ? body.x + body.width + METRICS.columnGap : body.x - METRICS.columnGap - box.width;
    const root = { ...box, x, y: body.y };
    settle(new Map([[id, root], ...layOutTree(fn, boxes, id, x, isLeft)]), isNote ? 0 : body.height + pushed);
  }

  const open = withLayout(cleared, layout);
  const collapsed = ids.filter((id) => own(document.layout, id)?.collapsed);
  if (collapsed.length === 0) return open;
  const closed = withLayout(
    open,
    Object.fromEntries(collapsed.map((id) => [id, { ...layout[id], collapsed: true }])),
  );
  return keepBeside(open, closed, functionId, catalog);
}
