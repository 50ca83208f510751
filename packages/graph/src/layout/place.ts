import type { Catalog } from "../catalog/types.ts";
import { functionOf, own, postOrder, statementPlaces, valueSources } from "../document/queries.ts";
import type { GraphDocument, Id, Placement } from "../document/types.ts";
import { withLayout } from "../document/update.ts";
import { enclose, geometryOf } from "../geometry/geometry.ts";
import { METRICS } from "../geometry/metrics.ts";
import type { Rect } from "../geometry/types.ts";
import { layOutTree } from "./tree.ts";

/** Gives each value that has no position one near what it feeds, clear of the others. Nothing else moves. */
export function placeNewValues(document: GraphDocument, functionId: Id, catalog?: Catalog): GraphDocument {
  const fn = functionOf(document, functionId);
  const places = statementPlaces(fn);
  const geometry = geometryOf(document, functionId, catalog);
  const boxes = new Map(geometry.boxes);
  const waiting = new Set(
    [...boxes.keys()].filter((id) => !places.has(id) && own(document.layout, id)?.x === undefined),
  );
  if (waiting.size === 0) return document;
  const taken: Rect[] = [
    geometry.body,
    ...[...boxes].flatMap(([id, box]) => (waiting.has(id) || places.has(id) ? [] : [box])),
  ];
  const layout: Record<Id, Placement> = {};

  const seen = new Set<Id>();
  const consumersFirst = [...boxes.keys()].flatMap((id) =>
    postOrder(id, (at) => valueSources(fn, at), seen).reverse(),
  );
  for (const root of consumersFirst) {
    const box = boxes.get(root);
    if (!box) continue;
    const tree = layOutTree(fn, boxes, root, places.has(root) ? geometry.body.x : box.x, (id) =>
      waiting.has(id),
    );
    if (waiting.has(root)) tree.set(root, box);
    if (tree.size === 0) continue;
    const shift = clearance([...tree.values()], taken);
    for (const [id, { x, y, ...rest }] of tree) {
      const moved = { ...rest, x: Math.round(x + shift), y };
      layout[id] = { x: moved.x, y };
      boxes.set(id, moved);
      taken.push(moved);
      waiting.delete(id);
    }
  }
  return withLayout(document, layout);
}

/** How far left a tree must go to be clear. Going sideways keeps it level with what it feeds. */
export function clearance(tree: readonly Rect[], taken: readonly Rect[]): number {
  const { x, y, width, height } = enclose(tree);
  const level = taken
    .filter((other) => other.y < y + height && y < other.y + other.height)
    .sort((a, b) => b.x - a.x);
  let shift = 0;
  for (const other of level) {
    if (other.x < x + shift + width && x + shift < other.x + other.width)
      shift = other.x - METRICS.columnGap - width - x;
  }
  return shift;
}
