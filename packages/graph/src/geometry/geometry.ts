import { builtinCatalog, stackSpecsOf } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import {
  consumers,
  functionOf,
  nodeOf,
  own,
  postOrder,
  stackOf,
  statementPlaces,
  valueSources,
} from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id } from "../document/types.ts";
import { printParameters } from "../formula/parameters.ts";
import { widthForPreviews } from "./previews.ts";
import { METRICS, wrap } from "./metrics.ts";
import { outlineOf, shapeOf } from "./shape.ts";
import type { FunctionGeometry, NodeBox, Point, Rect, SlotLine, StackBox } from "./types.ts";

/** Where everything in a function is drawn. It needs no DOM, so the editor and the automatic layout agree. */
export function geometryOf(
  document: GraphDocument,
  functionId: Id,
  catalog: Catalog = builtinCatalog,
): FunctionGeometry {
  const fn = functionOf(document, functionId);
  const stack = new StackLayout(document, fn, catalog);
  const { x = 0, y = 0 } = own(document.layout, fn.id) ?? {};
  const needed = Math.max(stack.widthOf(fn.body), widthForPreviews(document, fn, catalog));
  const width = Math.max(METRICS.minBodyWidth, needed + 2 * METRICS.inset);
  const signatureLines = wrap(signatureOf(fn), width - 2 * METRICS.padding);
  const top = y + METRICS.header + (signatureLines.length - 1) * METRICS.noteLine;
  const bottom = stack.place(fn.id, "body", { x: x + METRICS.inset, y: top }, width - 2 * METRICS.inset, 0);
  // There is always room to drop one more statement at the end.
  const body = { x, y, width, height: bottom + METRICS.emptyStack - y };

  const { boxes, slots } = stack;
  const places = statementPlaces(fn);
  const hidden = boxes.size < places.size ? hiddenValues(fn, boxes) : undefined;
  for (const [id, node] of Object.entries(fn.nodes)) {
    if (places.has(id) || hidden?.has(id)) continue;
    const shape = shapeOf(outlineOf(document, node, catalog));
    const placement = own(document.layout, id);
    boxes.set(id, {
      x: placement?.x ?? x - shape.width - METRICS.columnGap,
      y: placement?.y ?? y,
      width: shape.width,
      height: shape.height,
      role: catalog.get(node.type)?.role === "note" ? "note" : "value",
      shape,
      depth: 0,
      stacks: [],
    });
  }
  return { body, signatureLines, boxes, slots, bounds: enclose([body, ...boxes.values()]) };
}

/** Where a wire meets a node: on its left edge for an input, on its right edge for an output. */
export function portPoint(box: NodeBox, side: "input" | "output", name: string): Point {
  const { rows } = box.shape;
  const row =
    rows.find(({ cells }) => cells.some((cell) => cell.kind === side && cell.name === name)) ?? rows[0];
  return { x: side === "input" ? box.x : box.x + box.width, y: box.y + (row ? row.y + row.height / 2 : 0) };
}

export function enclose(rects: readonly Rect[]): Rect {
  let [left, top, right, bottom] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width, height } of rects) {
    [left, top] = [Math.min(left, x), Math.min(top, y)];
    [right, bottom] = [Math.max(right, x + width), Math.max(bottom, y + height)];
  }
  return { x: left, y: top, width: right - left, height: bottom - top };
}

function signatureOf({ name, methodOf, parameters, returns }: GraphFunction): string {
  return `${methodOf ? `${methodOf}.` : ""}${name}(${printParameters(parameters)})${returns ? ` -> ${returns}` : ""}`;
}

/** The values that feed only statements inside collapsed frames. */
function hiddenValues(fn: GraphFunction, shown: ReadonlyMap<Id, NodeBox>): Set<Id> {
  const places = statementPlaces(fn);
  const needed = new Set<Id>();
  const hidden = new Set<Id>();
  const sources = (id: Id): Id[] => valueSources(fn, id);
  for (const id of Object.keys(fn.nodes)) {
    if (places.has(id) ? shown.has(id) : !consumers(fn).has(id)) postOrder(id, sources, needed);
  }
  for (const id of places.keys()) if (!shown.has(id)) postOrder(id, sources, hidden);
  return new Set([...hidden].filter((id) => !needed.has(id)));
}

class StackLayout {
  readonly boxes = new Map<Id, NodeBox>();
  readonly slots: SlotLine[] = [];
  private readonly document: GraphDocument;
  private readonly fn: GraphFunction;
  private readonly catalog: Catalog;

  constructor(document: GraphDocument, fn: GraphFunction, catalog: Catalog) {
    this.document = document;
    this.fn = fn;
    this.catalog = catalog;
  }

  /** The width that a stack needs. Collapsing a frame does not change it. */
  widthOf(ids: readonly Id[]): number {
    return ids.reduce((widest, id) => {
      const node = nodeOf(this.fn, id);
      const inner = Object.values(node.stacks ?? {}).map(
        (stack) => this.widthOf(stack) + METRICS.indent + METRICS.inset,
      );
      return Math.max(widest, outlineOf(this.document, node, this.catalog).width, ...inner);
    }, 0);
  }

  /** Places a stack's statements, and gives the y at which it ends. */
  place(parent: Id, stack: string, { x, y: top }: Point, width: number, depth: number): number {
    const ids = stackOf(this.fn, parent, stack);
    let y = top;
    for (const [index, id] of ids.entries()) {
      const gap = METRICS.statementGap + Math.max(0, own(this.document.layout, id)?.gap ?? 0);
      this.slots.push({ parent, stack, index, x, y: y + gap / 2, width });
      y = this.placeStatement(id, { x, y: y + gap }, width, depth);
    }
    this.slots.push({ parent, stack, index: ids.length, x, y: y + METRICS.statementGap / 2, width });
    return y;
  }

  private placeStatement(id: Id, { x, y }: Point, width: number, depth: number): number {
    const node = nodeOf(this.fn, id);
    const shape = shapeOf(outlineOf(this.document, node, this.catalog), width);
    const stacks: StackBox[] = [];
    const box = { x, y, width, height: shape.height, role: "statement" as const, shape, depth, stacks };
    this.boxes.set(id, box);
    const specs = own(this.document.layout, id)?.collapsed ? [] : stackSpecsOf(node, this.catalog);
    for (const spec of specs) {
      const corner = { x: x + METRICS.indent, y: y + box.height + (spec.label ? METRICS.stackLabel : 0) };
      const innerWidth = width - METRICS.indent - METRICS.inset;
      const used = this.place(id, spec.name, corner, innerWidth, depth + 1) - corner.y;
      const empty = spec.label ? METRICS.emptyLabelledStack : METRICS.emptyStack;
      const height = used === 0 ? empty : used + METRICS.statementGap;
      stacks.push({ ...spec, ...corner, width: innerWidth, height });
      box.height = corner.y + height - y;
    }
    if (specs.length > 0) box.height += METRICS.inset;
    return y + box.height;
  }
}
