import {
  findFunction,
  framesAround,
  type GraphDocument,
  type Id,
  moveStatement,
  own,
  type Slot,
  statementOf,
  statementPlaces,
  withContents,
} from "@warploom/graph";
import { boxOf, useScene } from "../canvas/scene.ts";
import { edit } from "../state/document.ts";
import { currentFunction, selectedNodes } from "../state/view.ts";

/** Moves statements to a slot, in their order. Those inside a frame that moves go with it. */
export function moveStatements(document: GraphDocument, ids: readonly Id[], slot: Slot): GraphDocument {
  const fn = findFunction(document, slot.parent);
  if (!fn) return document;
  const chosen = new Set(ids);
  const outermost = [...statementPlaces(fn).keys()].filter(
    (id) => chosen.has(id) && !framesAround(fn, id).some((frame) => chosen.has(frame)),
  );
  let next = slot;
  for (const id of outermost) {
    document = moveStatement(document, id, next);
    const place = statementPlaces(findFunction(document, id) ?? fn).get(id);
    if (place) next = { ...place, index: place.index + 1 };
  }
  return document;
}

export function selectedStatements(): Id[] {
  const chosen = new Set(selectedNodes());
  return [...statementPlaces(currentFunction()).keys()].filter((id) => chosen.has(id));
}

/** Moves the selected statements one place up or down, into and out of the frames on the way. */
export function shiftStatements(direction: -1 | 1): void {
  const ids = selectedStatements();
  const moving = new Set(withContents(currentFunction(), ids));
  const boxes = ids.flatMap((id) => boxOf(id) ?? []);
  const slots = useScene.getState().geometry.slots.filter(({ parent }) => !moving.has(parent));
  // The nearest slot on either side is where the statements already are.
  const slot =
    direction < 0
      ? slots.filter(({ y }) => boxes.every((box) => y < box.y)).at(-2)
      : slots.filter(({ y }) => boxes.every((box) => y > box.y + box.height))[1];
  if (slot && ids.length > 0) edit((document) => moveStatements(document, ids, slot));
}

/** Where a new statement goes: into the selected frame if that is empty, else below the selection, else last. */
export function insertionSlot(): Slot {
  const fn = currentFunction();
  const id = selectedStatements().at(-1) ?? statementOf(fn, selectedNodes()[0] ?? "");
  const place = id === undefined ? undefined : statementPlaces(fn).get(id);
  if (id === undefined || !place) return { parent: fn.id, stack: "body", index: fn.body.length };
  const stack = boxOf(id)?.stacks[0]?.name;
  const isEmpty = stack !== undefined && own(own(fn.nodes, id)?.stacks, stack) === undefined;
  return isEmpty ? { parent: id, stack, index: 0 } : { ...place, index: place.index + 1 };
}
