import { diagnostic, required, type Diagnostic } from "@warploom/ir";
import { ifSet } from "../catalog/define.ts";
import { framesAround, nodeOf, statementPlaces, valueSources } from "../document/queries.ts";
import type { Id } from "../document/types.ts";
import { arrayNameOf } from "./access.ts";
import type { Flow } from "./flow.ts";

/** The numbers of the first and last statements that a value feeds. */
interface Span {
  readonly first: number;
  readonly last: number;
}

/** Warns of each read that is wired to two statements with a write between them: it gives two values. */
export function findRereads(flow: Flow): Diagnostic[] {
  if (!flow.sharesValues) return [];
  const { fn } = flow;
  const statements = [...statementPlaces(fn).keys()];
  const memoryWrites = statements.flatMap((id, order) => {
    const entry = flow.catalog.get(nodeOf(fn, id).type);
    return entry?.role === "statement" && entry.writes === "memory" ? [order] : [];
  });
  return [...spansOf(flow)].flatMap(([id, span]) => {
    if (span.first === span.last) return [];
    const node = nodeOf(fn, id);
    const { reads, volatile } = flow.accessOf(id);
    const array = volatile ? arrayNameOf(fn, node) : undefined;
    const end = endOfSpan(flow, statements, span);
    const names = array === undefined ? reads : [...reads, array];
    const readsMemory = volatile && node.type !== "tuple";
    const writer = [
      ...names.map((name) => flow.assignments.get(name)),
      ...(readsMemory ? [memoryWrites, ...names.map((name) => flow.stores.get(name))] : []),
    ]
      .map((orders) => firstBetween(orders ?? [], span.first, end))
      .find((order) => order !== undefined);
    if (writer === undefined) return [];
    const message =
      "This value is wired to several statements, and a write between them can change it. Each reads it anew. Pin it in a variable if they should all get the same value.";
    const at = { node: id, ...ifSet("line", node.line) };
    return [
      {
        ...diagnostic("warning", "changeable-read", message, at),
        related: [{ node: required(statements[writer]) }],
      },
    ];
  });
}

function spansOf(flow: Flow): Map<Id, Span> {
  const spans = new Map<Id, Span>();
  const spread = (id: Id, { first, last }: Span): void => {
    for (const source of valueSources(flow.fn, id)) {
      const old = spans.get(source) ?? { first, last };
      spans.set(source, { first: Math.min(first, old.first), last: Math.max(last, old.last) });
    }
  };
  for (const [id, { order }] of statementPlaces(flow.fn)) spread(id, { first: order, last: order });
  for (const id of [...flow.values.keys()].reverse()) {
    const span = spans.get(id);
    if (span) spread(id, span);
  }
  return spans;
}

/** A use in a loop comes again after the loop's later statements, unless the first use comes again with it. */
function endOfSpan(flow: Flow, statements: readonly Id[], { first, last }: Span): number {
  const places = statementPlaces(flow.fn);
  const id = required(statements[last]);
  const loop = [id, ...framesAround(flow.fn, id)].findLast((frame) => {
    const { type } = nodeOf(flow.fn, frame);
    return (
      (type === "while" || (type === "for" && frame !== id)) && required(places.get(frame)).order > first
    );
  });
  return loop === undefined ? last : required(places.get(loop)).end + 1;
}

/** The first of the sorted numbers that is at least `start` and less than `end`. */
function firstBetween(sorted: readonly number[], start: number, end: number): number | undefined {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (required(sorted[middle]) < start) low = middle + 1;
    else high = middle;
  }
  const found = sorted[low];
  return found !== undefined && found < end ? found : undefined;
}
