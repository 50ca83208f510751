import { required } from "@warploom/ir";
import { consumers, isWire, nodeOf, own, postOrder } from "../document/queries.ts";
import type { GraphFunction, Id } from "../document/types.ts";
import { portPoint } from "../geometry/geometry.ts";
import { METRICS } from "../geometry/metrics.ts";
import type { NodeBox } from "../geometry/types.ts";
import { Skyline } from "./skyline.ts";

/**
 * Lays out the values that feed `root`, among those that `belongs` accepts, to the left of `right`. Each stands
 * level with the port that it feeds, or else as little below it as its earlier siblings allow, so the wires of a
 * tree are short and do not cross.
 */
export function layOutTree(
  fn: GraphFunction,
  boxes: ReadonlyMap<Id, NodeBox>,
  root: Id,
  right: number,
  belongs: (id: Id) => boolean,
): Map<Id, NodeBox> {
  const sourcesBottomUp = (id: Id): Id[] =>
    required(boxes.get(id))
      .shape.rows.flatMap(({ cells }) => cells)
      .flatMap((cell) => (cell.kind === "input" ? [own(nodeOf(fn, id).inputs, cell.name)] : []))
      .flatMap((source) => (isWire(source) && belongs(source.from) ? [source.from] : []))
      .reverse();
  const placed = new Map([[root, { ...required(boxes.get(root)), x: right }]]);
  const skyline = new Skyline();
  for (const id of postOrder(root, sourcesBottomUp).reverse().slice(1)) {
    const box = required(boxes.get(id));
    const ports = (consumers(fn).get(id) ?? []).flatMap(({ node, input }) => {
      const consumer = placed.get(node);
      return consumer ? [portPoint(consumer, "input", input)] : [];
    });
    const x = Math.round(
      ports.reduce((least, port) => Math.min(least, port.x), right) - METRICS.columnGap - box.width,
    );
    const level =
      ports.reduce((least, port) => Math.min(least, port.y), Infinity) -
      (portPoint(box, "output", "value").y - box.y);
    // The gap on its right is kept free too, because its wire runs there.
    const y = Math.round(
      Math.max(level, skyline.floor(x, box.width + METRICS.columnGap / 2) + METRICS.valueGap),
    );
    placed.set(id, { ...box, x, y });
    skyline.take({ ...box, x, y });
  }
  placed.delete(root);
  return placed;
}
