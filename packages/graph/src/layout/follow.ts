import type { Catalog } from "../catalog/types.ts";
import { framesAround, functionOf, own, owners } from "../document/queries.ts";
import type { GraphDocument, Id, Placement } from "../document/types.ts";
import { withLayout } from "../document/update.ts";
import { geometryOf } from "../geometry/geometry.ts";

/** After an edit that moved statements up or down, moves each value along with the statement that it feeds. */
export function keepBeside(
  before: GraphDocument,
  after: GraphDocument,
  functionId: Id,
  catalog?: Catalog,
): GraphDocument {
  const fn = functionOf(after, functionId);
  const old = geometryOf(before, functionId, catalog).boxes;
  const now = geometryOf(after, functionId, catalog).boxes;
  const moved: Record<Id, Placement> = {};
  for (const [id, owner] of owners(fn)) {
    // A statement inside a collapsed frame moves with that frame.
    const anchor = [owner, ...framesAround(fn, owner)].find((at) => old.has(at) && now.has(at));
    const shift = anchor === undefined ? 0 : (now.get(anchor)?.y ?? 0) - (old.get(anchor)?.y ?? 0);
    const placement = own(after.layout, id);
    if (shift !== 0 && placement?.y !== undefined) moved[id] = { ...placement, y: placement.y + shift };
  }
  return Object.keys(moved).length === 0 ? after : withLayout(after, moved);
}
