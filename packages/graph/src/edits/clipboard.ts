import { required } from "@warploom/ir";
import type { Catalog } from "../catalog/types.ts";
import { idSource, type IdSource } from "../document/ids.ts";
import { findFunction, functionOf, nodeOf, own, postOrder, statementPlaces } from "../document/queries.ts";
import { readDocument, validateDocument } from "../document/read.ts";
import type { GraphDocument, GraphFunction, Id, Input, Placement, Slot, Wire } from "../document/types.ts";
import { spliceStack, withFunction, withLayout, withNodes } from "../document/update.ts";
import { writeDocument } from "../document/write.ts";
import { WORD } from "../formula/read.ts";
import { globalNames } from "../formula/scope.ts";
import { enclose, geometryOf } from "../geometry/geometry.ts";
import type { Point } from "../geometry/types.ts";
import { keepBeside } from "../layout/follow.ts";
import { placeNewValues } from "../layout/place.ts";
import type { Attempt } from "./attempt.ts";
import { withContents } from "./nodes.ts";
import { mapWires, textFor, withNewIds, withSources } from "./rewire.ts";

const DUPLICATE_OFFSET = 24;

interface Pasted {
  readonly document: GraphDocument;
  readonly ids: readonly Id[];
}

interface PasteTarget {
  readonly functionId: Id;
  /** Where statements go; by default, at the end of the body. */
  readonly slot?: Slot;
  /** The top left corner of the values that feed no pasted statement; by default, near where they were. */
  readonly point?: Point;
}

/**
 * Text for the clipboard: a graph file whose first function holds the nodes, followed by the functions, structs and
 * constants that they name. A statement brings what its frames hold and the values that feed it.
 */
export function copyNodes(document: GraphDocument, ids: readonly Id[]): string {
  const fn = findFunction(document, ids[0] ?? "");
  const part = fn ? [excerpt(fn, ids, (wire) => textFor(fn, wire))] : [];
  const definitions = [...document.functions, ...document.structs, ...document.constants];
  const mentions = (user: object): object[] => {
    const words = new Set(
      JSON.stringify("nodes" in user ? [user.nodes, { ...user, nodes: 0, name: 0 }] : user).match(WORD),
    );
    return definitions.filter((other) =>
      "methodOf" in other
        ? "fields" in user && words.has(other.methodOf ?? "")
        : words.has(other.name) && !("kind" in other && other.kind === "kernel"),
    );
  };
  const needed = new Set<object>(part.flatMap((root) => postOrder<object>(root, mentions)));
  const functions = [...part, ...document.functions.filter((other) => other !== fn && needed.has(other))];
  const placed = functions
    .flatMap(({ nodes }) => Object.keys(nodes))
    .flatMap((id) => {
      const placement = own(document.layout, id);
      return placement ? [[id, placement] as const] : [];
    });
  return writeDocument({
    format: document.format,
    version: document.version,
    rules: document.rules,
    constants: document.constants.filter((constant) => needed.has(constant)),
    structs: document.structs.filter((struct) => needed.has(struct)),
    functions,
    run: { data: {}, steps: [] },
    layout: Object.fromEntries(placed),
  });
}

export function pasteNodes(
  document: GraphDocument,
  text: string,
  target: PasteTarget,
  catalog?: Catalog,
): Attempt<Pasted> {
  const { document: source } = readDocument(text);
  const [part, ...helpers] = source?.functions ?? [];
  if (!source || !part) return { refused: "The clipboard holds no nodes." };
  const nextId = idSource(document);
  const known = globalNames(document);
  const isNew = ({ name, methodOf }: { name: string; methodOf?: string }): boolean =>
    !known.has(methodOf ?? name);
  let extended: GraphDocument = {
    ...document,
    constants: [...document.constants, ...source.constants.filter(isNew)],
    structs: [...document.structs, ...source.structs.filter(isNew)],
  };
  for (const helper of helpers.filter(isNew)) {
    const { fn, ids } = renumbered(helper, nextId, () => undefined);
    const layout = [...ids].map(([old, id]) => [id, own(source.layout, old)] as const);
    const functions = [...extended.functions, { ...fn, id: nextId("function") }];
    extended = withLayout({ ...extended, functions }, Object.fromEntries(layout));
  }
  const pasted = insert(
    extended,
    source,
    part,
    target,
    renumbered(part, nextId, () => undefined),
    catalog,
  );
  const [problem] = validateDocument(pasted.document).diagnostics;
  return problem ? { refused: problem.message } : pasted;
}

/** Copies of statements go below the last of them. Copies of values keep their wires from nodes that stay. */
export function duplicateNodes(
  document: GraphDocument,
  ids: readonly Id[],
  catalog?: Catalog,
): Attempt<Pasted> {
  const fn = findFunction(document, ids[0] ?? "");
  if (!fn) return { refused: "Select some nodes first." };
  const part = excerpt(fn, ids, (wire) => wire);
  const last = statementPlaces(fn).get(part.body.at(-1) ?? "");
  const target = { functionId: fn.id, ...(last && { slot: { ...last, index: last.index + 1 } }) };
  return insert(
    document,
    document,
    part,
    target,
    renumbered(part, idSource(document), (wire) => wire),
    catalog,
  );
}

function excerpt(
  fn: GraphFunction,
  ids: readonly Id[],
  outside: (wire: Wire) => Input | undefined,
): GraphFunction {
  const places = statementPlaces(fn);
  const present = ids.filter((id) => Object.hasOwn(fn.nodes, id));
  const statements = new Set(
    withContents(
      fn,
      present.filter((id) => places.has(id)),
    ),
  );
  const taken = new Set([...withSources(fn, [...statements]), ...present]);
  const nodes = [...taken].map(
    (id) => [id, mapWires(nodeOf(fn, id), (wire) => (taken.has(wire.from) ? wire : outside(wire)))] as const,
  );
  const body = [...places].flatMap(([id, { parent }]) =>
    statements.has(id) && !statements.has(parent) ? [id] : [],
  );
  return { id: fn.id, name: fn.name, kind: "device", parameters: [], body, nodes: Object.fromEntries(nodes) };
}

interface Renumbered {
  readonly fn: GraphFunction;
  readonly ids: ReadonlyMap<Id, Id>;
}

function renumbered(
  fn: GraphFunction,
  nextId: IdSource,
  outside: (wire: Wire) => Input | undefined,
): Renumbered {
  const ids = new Map(Object.entries(fn.nodes).map(([id, { type }]) => [id, nextId(type)]));
  const nodes = [...ids].map(([old, id]) => {
    const { line, ...node } = withNewIds(nodeOf(fn, old), ids, outside);
    return [id, node] as const;
  });
  return {
    fn: { ...fn, body: fn.body.map((id) => required(ids.get(id))), nodes: Object.fromEntries(nodes) },
    ids,
  };
}

function insert(
  document: GraphDocument,
  source: GraphDocument,
  part: GraphFunction,
  { functionId, slot, point }: PasteTarget,
  copy: Renumbered,
  catalog?: Catalog,
): Pasted {
  const fn = functionOf(document, functionId);
  const end = { parent: fn.id, stack: "body", index: fn.body.length };
  const filled = spliceStack(withNodes(fn, copy.fn.nodes), slot ?? end, 0, copy.fn.body);
  const statements = [...statementPlaces(part).keys()];
  const feeding = new Set(withSources(part, statements));
  const { boxes } = geometryOf(withFunction(source, part), part.id, catalog);
  const loose = [...boxes].filter(([id]) => !feeding.has(id));
  const corner = enclose(loose.map(([, box]) => box));
  const [dx, dy] = point ? [point.x - corner.x, point.y - corner.y] : [DUPLICATE_OFFSET, DUPLICATE_OFFSET];
  const layout: Record<Id, Placement | undefined> = {};
  for (const [id, { x, y }] of loose)
    layout[required(copy.ids.get(id))] = { x: Math.round(x + dx), y: Math.round(y + dy) };
  for (const id of statements) layout[required(copy.ids.get(id))] = own(source.layout, id);
  const moved = keepBeside(document, withLayout(withFunction(document, filled), layout), fn.id, catalog);
  return { document: placeNewValues(moved, fn.id, catalog), ids: [...copy.ids.values()] };
}
