import { previewOf } from "../analysis/describe.ts";
import type { Catalog } from "../catalog/types.ts";
import { framesAround, isWire, nodeOf, own, statementPlaces } from "../document/queries.ts";
import type { GraphDocument, GraphFunction } from "../document/types.ts";
import { METRICS, textWidth } from "./metrics.ts";
import { outlineOf, rowWidth } from "./shape.ts";

/** A longer function is as wide as they get, which spares every edit of it the measuring. */
const MAX_MEASURED_STATEMENTS = 60;
const widths = new WeakMap<GraphFunction, number>();

/** The width at which a function's statements can be read without following their wires, within a limit. */
export function widthForPreviews(document: GraphDocument, fn: GraphFunction, catalog: Catalog): number {
  if (statementPlaces(fn).size > MAX_MEASURED_STATEMENTS) return METRICS.previewWidth;
  const known = widths.get(fn);
  if (known !== undefined) return known;
  let widest = 0;
  for (const id of statementPlaces(fn).keys()) {
    if (widest >= METRICS.previewWidth) break;
    const node = nodeOf(fn, id);
    for (const row of outlineOf(document, node, catalog).rows) {
      for (const { content, width } of row) {
        if (content.kind !== "input" || !isWire(own(node.inputs, content.name))) continue;
        const text = previewOf(document, { node: id, input: content.name }, catalog);
        const frames = framesAround(fn, id).length * (METRICS.indent + METRICS.inset);
        widest = Math.max(widest, frames + rowWidth(row) - width + textWidth(text) + METRICS.fieldPadding);
      }
    }
  }
  const width = Math.min(widest, METRICS.previewWidth);
  widths.set(fn, width);
  return width;
}
