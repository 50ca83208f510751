/** Adding nodes: from the palette, from a search, and at the loose end of a wire. */
import {
  addStatement,
  addValue,
  type CatalogEntry,
  connect,
  type Created,
  entriesThatFit,
  geometryOf,
  type GraphDocument,
  type InputRef,
  isIdentifier,
  METRICS,
  moveNodes,
  namesInScope,
  type Point,
  portPoint,
  type Preset,
  type Rect,
  type Wire,
  whyCannotConnect,
} from "@warploom/graph";
import { refuse } from "@warploom/ir";
import { bringIntoView, pointOfInterest, toCanvas, toScreen } from "../canvas/camera.ts";
import { spliceInto } from "../canvas/dragging.ts";
import { boxOf } from "../canvas/scene.ts";
import { type DropTarget, slotNear } from "../canvas/targets.ts";
import { useAnalysis } from "../state/analysis.ts";
import { currentDocument, editFor } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { closeOverlay, currentFunction, openOverlay, select } from "../state/view.ts";
import { Picker, type PickerItem } from "../ui/Picker.tsx";
import type { Searchable } from "../ui/search.ts";
import { openBlankField } from "./fields.ts";
import { insertionSlot } from "./statements.ts";
import { addStatementText, isStatementText } from "./typed.ts";

/** Something that can be added: a catalog entry, perhaps filled in already. */
export interface Offer extends Searchable {
  readonly id: string;
  readonly category: string;
  readonly entry: CatalogEntry;
  readonly preset?: Preset;
}

function offerOf(entry: CatalogEntry): Offer {
  const { type, title, category, keywords = [], help } = entry;
  return { id: type, title, category, keywords: [...keywords, category], detail: help, entry };
}

function filledIn(type: string, title: string, preset: Preset, detail: string): Offer[] {
  const entry = currentCatalog().get(type);
  return entry
    ? [{ id: `${type} ${title}`, title, category: "In this function", detail, entry, preset }]
    : [];
}

/** The catalog, then the document's own names. */
export function offers(): Offer[] {
  const document = currentDocument();
  const ownNames = namesInScope(document, currentFunction().id).flatMap((name) => {
    const call = { inputs: { function: name } };
    if (document.structs.some((struct) => struct.name === name))
      return filledIn("construct", `Make ${name}`, call, "A struct of this type.");
    if (!document.functions.some((fn) => fn.name === name)) {
      return filledIn(
        "variable",
        name,
        { settings: { name } },
        `The value of ${name} when the statement runs.`,
      );
    }
    return [
      ...filledIn("call", `${name}()`, call, "The result of this device function."),
      ...filledIn("callStatement", `Call ${name}`, call, "Runs this device function as a statement."),
    ];
  });
  return [...[...currentCatalog().values()].map(offerOf), ...ownNames];
}

/** What was typed into a search, taken as a number or a formula. */
function typedOffers(text: string): Offer[] {
  if (text === "" || isIdentifier(text)) return [];
  return /^-?[\d.]+(e-?\d+)?j?$/.test(text)
    ? filledIn("number", text, { settings: { value: text } }, "As a Number")
    : filledIn("formula", text, { settings: { text } }, "As a Formula");
}

interface Place extends DropTarget {
  readonly point: Point;
  /** The end of a wire that the new node takes, and its port that does. */
  readonly join?: { readonly end: Wire | InputRef; readonly port: string };
}

function create(document: GraphDocument, { entry, preset }: Offer, { point, slot, join }: Place): Created {
  const catalog = currentCatalog();
  if (entry.role === "statement")
    return addStatement(document, slot ?? insertionSlot(), entry.type, preset, catalog);
  const fn = currentFunction().id;
  const made = addValue(document, fn, entry.type, point, preset, catalog);
  const { boxes, body } = geometryOf(made.document, fn, catalog);
  const box = boxes.get(made.id);
  if (!box) return made;
  const port = join && portPoint(box, "from" in join.end ? "input" : "output", join.port);
  const grip = port ?? { x: box.x + box.width / 2, y: box.y + METRICS.header / 2 };
  const wanted = { ...box, x: 2 * point.x - grip.x, y: 2 * point.y - grip.y };
  const others = [...boxes].flatMap(([id, other]) =>
    id === made.id || other.role === "statement" ? [] : [other],
  );
  return { ...made, document: moveNodes(made.document, { [made.id]: clearOf(wanted, body, others) }) };
}

/** A new value never hides another node: it goes left of the body, and down past other values. */
function clearOf(wanted: Rect, body: Rect, others: readonly Rect[]): Point {
  const overlap = (a: Rect, b: Rect): boolean =>
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
  return others
    .toSorted((a, b) => a.y - b.y)
    .reduce(
      (rect, other) =>
        overlap(rect, other) ? { ...rect, y: other.y + other.height + METRICS.valueGap } : rect,
      overlap(wanted, body) ? { ...wanted, x: body.x - METRICS.columnGap - wanted.width } : wanted,
    );
}

/** Makes a wire, or refuses it with the reason. */
export function wired(document: GraphDocument, wire: Wire, to: InputRef): GraphDocument {
  const reason = whyCannotConnect(document, wire, to, useAnalysis.getState(), currentCatalog());
  return reason === undefined ? connect(document, wire, to) : refuse("refused-wire", reason);
}

export function addNode(offer: Offer, place: Place): Created | undefined {
  const made = editFor((before) => {
    const { document, id } = create(before, offer, place);
    if (!place.join) return { id, document: spliceInto(document, place.wire, id) };
    const { end, port } = place.join;
    return {
      id,
      document:
        "from" in end
          ? wired(document, end, { node: id, input: port })
          : wired(document, { from: id, output: port }, end),
    };
  });
  if (made) select([made.id]);
  return made;
}

/** Adds a node and hands it the keyboard. */
export function addAndFill(offer: Offer, place: Place = { point: toCanvas(pointOfInterest()) }): void {
  const made = addNode(offer, place);
  if (!made) return;
  bringIntoView([made.id]);
  openBlankField(made.id);
}

function itemsOf(list: readonly Offer[], placeOf: (offer: Offer) => Place): PickerItem[] {
  return list.map((offer) => ({
    ...offer,
    tag: offer.preset ? undefined : offer.category,
    run: () => addAndFill(offer, placeOf(offer)),
  }));
}

/** With a point on the screen, the node goes there. Without, a statement follows the selection. */
export function searchNodes(at?: Point): void {
  const near = at ?? pointOfInterest();
  const point = toCanvas(near);
  const placeOf = (): Place => ({ point, slot: at && slotNear(point) });
  const typed = (text: string): PickerItem[] =>
    isStatementText(text)
      ? [
          {
            id: "typed",
            title: text,
            detail: "As a statement",
            run: () => addStatementText(text, placeOf().slot),
          },
        ]
      : itemsOf(typedOffers(text), placeOf);
  openOverlay(
    <Picker
      title="Add a node, or type a line of Python"
      near={near}
      items={itemsOf(offers(), placeOf)}
      itemsFrom={typed}
      onClose={closeOverlay}
    />,
  );
}

/** Offers what fits the loose end of a wire. */
export function searchToJoin(end: Wire | InputRef, at?: Point): void {
  const isOutput = "from" in end;
  const point = at ? toCanvas(at) : besidePort(end);
  const fits = entriesThatFit(currentDocument(), end, useAnalysis.getState(), currentCatalog());
  const ports = new Map(fits.map(({ entry, port }) => [entry, port]));
  const list = offers().filter(({ entry, preset }) => ports.has(entry) && !(isOutput && preset));
  const slot = at && slotNear(point);
  const placeOf = ({ entry }: Offer): Place => ({
    point,
    slot,
    join: { end, port: ports.get(entry) ?? "value" },
  });
  openOverlay(
    <Picker
      title={isOutput ? "Add a node that takes this" : "Add a node that gives this"}
      near={at ?? toScreen(point)}
      items={itemsOf(list, placeOf)}
      itemsFrom={(text) => itemsOf(isOutput ? [] : typedOffers(text), placeOf)}
      onClose={closeOverlay}
    />,
  );
}

function besidePort(end: Wire | InputRef): Point {
  const box = boxOf("from" in end ? end.from : end.node);
  if (!box) return toCanvas(pointOfInterest());
  const { x, y } = "from" in end ? portPoint(box, "output", end.output) : portPoint(box, "input", end.input);
  return { x: x + ("from" in end ? 1 : -1) * METRICS.columnGap, y };
}
