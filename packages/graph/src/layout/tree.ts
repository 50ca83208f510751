import { required } from "@warploom/ir";
import { isWire, nodeOf, own, postOrder } from "../document/queries.ts";
import type { GraphFunction, Id } from "../document/types.ts";
import { portPoint } from "../geometry/geometry.ts";
import { METRICS } from "../geometry/metrics.ts";
import type { NodeBox } from "../geometry/types.ts";

/**
 * Lays out the values that feed `root`, among those that `belongs` accepts, in columns to the left of `right`. A
 * node's sources stand in the order of its inputs and centred on them, as far as those above allow, so the wires of
 * a tree are short and do not cross.
 */
export function layOutTree(
  fn: GraphFunction,
  boxes: ReadonlyMap<Id, NodeBox>,
  root: Id,
  right: number,
  belongs: (id: Id) => boolean,
): Map<Id, NodeBox> {
  const boxOf = (id: Id): NodeBox => required(boxes.get(id));
  const sourcesOf = (id: Id): { from: Id; input: string }[] =>
    boxOf(id)
      .shape.rows.flatMap(({ cells }) => cells)
      .flatMap((cell) => {
        const source = cell.kind === "input" ? own(nodeOf(fn, id).inputs, cell.name) : undefined;
        return cell.kind === "input" && isWire(source) && belongs(source.from)
          ? [{ from: source.from, input: cell.name }]
          : [];
      });
  const order = postOrder(root, (id) =>
    sourcesOf(id)
      .map(({ from }) => from)
      .reverse(),
  ).reverse();

  // A value's column is the one after that of its farthest consumer, which also decides its height.
  const columns = new Map([[root, 0]]);
  const parents = new Map<Id, Id>();
  const done = new Set<Id>();
  const widths: number[] = [];
  for (const id of order) {
    const column = required(columns.get(id));
    widths[column] = Math.max(widths[column] ?? 0, id === root ? 0 : boxOf(id).width);
    done.add(id);
    for (const { from } of sourcesOf(id)) {
      if (done.has(from) || (columns.get(from) ?? 0) > column) continue;
      columns.set(from, column + 1);
      parents.set(from, id);
    }
  }
  let edge = right + METRICS.columnGap;
  const rightEdges = widths.map((_, column) => (edge -= (widths[column - 1] ?? 0) + METRICS.columnGap));

  const placed = new Map([[root, boxOf(root)]]);
  const floors: number[] = [];
  for (const id of order) {
    const parent = required(placed.get(id));
    const column = required(columns.get(id)) + 1;
    const sources = sourcesOf(id).filter(
      ({ from }, n, all) => parents.get(from) === id && all.findIndex((other) => other.from === from) === n,
    );
    const wanted = sources.map(({ from, input }) => ({
      y: portPoint(parent, "input", input).y - (portPoint(boxOf(from), "output", "value").y - boxOf(from).y),
      height: boxOf(from).height,
    }));
    for (const [n, y] of spread(wanted, floors[column] ?? -Infinity).entries()) {
      const { from } = required(sources[n]);
      const box = boxOf(from);
      placed.set(from, { ...box, x: Math.round(required(rightEdges[column]) - box.width), y });
      floors[column] = y + box.height + METRICS.valueGap;
    }
  }
  placed.delete(root);
  return placed;
}

/** Moves spans apart until they are clear of each other, upwards as much as downwards, but not above `floor`. */
function spread(wanted: readonly { y: number; height: number }[], floor: number): number[] {
  const stack = (lift: number, top: number): number[] =>
    wanted.map(({ y, height }) => {
      const at = Math.round(Math.max(y - lift, top));
      top = at + height + METRICS.valueGap;
      return at;
    });
  const pushed = stack(0, -Infinity).reduce((sum, y, n) => sum + y - required(wanted[n]).y, 0);
  return stack(pushed / wanted.length, floor);
}
