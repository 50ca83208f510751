/** The fields of a node on the canvas: what they hold, and how the keyboard moves through them. */
import {
  findNode,
  type GraphDocument,
  type Id,
  isWire,
  own,
  portsOf,
  setFormula,
  setNote,
  setSetting,
  settingOf,
  type SettingSpec,
} from "@warploom/graph";
import { refuse } from "@warploom/ir";
import { boxOf } from "../canvas/scene.ts";
import { currentDocument } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { type FieldRef, useView } from "../state/view.ts";

export function settingSpecOf(document: GraphDocument, field: FieldRef): SettingSpec | undefined {
  const node = field.kind === "setting" ? findNode(document, field.node) : undefined;
  return node && portsOf(document, node, currentCatalog()).settings.find(({ name }) => name === field.name);
}

/** A wired input has no text. */
export function textOfField(document: GraphDocument, field: FieldRef): string {
  const node = findNode(document, field.node);
  if (field.kind === "note") return node?.note ?? "";
  const spec = settingSpecOf(document, field);
  const content = node && spec ? settingOf(node, spec) : own(node?.inputs, field.name);
  return content === undefined || typeof content === "object" ? "" : String(content);
}

export function withFieldText(document: GraphDocument, field: FieldRef, typed: string): GraphDocument {
  const { node, kind, name } = field;
  const text = typed.trim();
  if (!findNode(document, node) || text === textOfField(document, field)) return document;
  if (kind === "note") return setNote(document, node, text);
  if (kind === "input") return setFormula(document, { node, input: name }, text, currentCatalog());
  const isCount = settingSpecOf(document, field)?.kind === "count";
  if (isCount && !/^\d+$/.test(text)) refuse("bad-value", "A count is a whole number, such as 2.");
  return setSetting(document, node, name, isCount ? Number(text) : text, currentCatalog());
}

/** In reading order. */
export function fieldsOf(node: Id): FieldRef[] {
  const box = boxOf(node);
  if (box?.role === "note") return [{ node, kind: "note", name: "note" }];
  const cells = box?.shape.rows.flatMap((row) => row.cells) ?? [];
  return cells.flatMap((cell) =>
    cell.kind === "input" || cell.kind === "setting" ? { node, kind: cell.kind, name: cell.name } : [],
  );
}

export function sameField(a: FieldRef | undefined, b: FieldRef): boolean {
  return a?.node === b.node && a.kind === b.kind && a.name === b.name;
}

export function openField(editing: FieldRef | undefined): void {
  useView.setState({ editing });
}

/** Opens the field after or before this one. Beyond the node's last, the canvas has the keyboard again. */
export function openNextField(field: FieldRef, step: -1 | 1): void {
  const fields = fieldsOf(field.node);
  openField(fields[fields.findIndex((each) => sameField(each, field)) + step]);
}

/** Opens the first field of a new node that has nothing in it. */
export function openBlankField(id: Id): void {
  const document = currentDocument();
  const isWired = ({ kind, name }: FieldRef): boolean =>
    kind === "input" && isWire(own(findNode(document, id)?.inputs, name));
  openField(fieldsOf(id).find((field) => !isWired(field) && textOfField(document, field) === ""));
}
