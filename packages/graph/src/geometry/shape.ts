import { portsOf, settingOf } from "../catalog/catalog.ts";
import type { Catalog, HeaderPart, Ports } from "../catalog/types.ts";
import { isWire, own } from "../document/queries.ts";
import type { GraphDocument, GraphNode } from "../document/types.ts";
import { METRICS, textWidth, wrap } from "./metrics.ts";
import type { Cell, CellContent, NodeShape, Row } from "./types.ts";

interface Piece {
  readonly content: CellContent;
  readonly width: number;
}

/** A node's rows before they are fitted to a width. */
interface Outline {
  readonly node: GraphNode;
  readonly rows: readonly (readonly Piece[])[];
  readonly width: number;
  /** What it was made from, besides the node. */
  readonly key: string;
  fitted?: NodeShape;
}

const outlines = new WeakMap<GraphNode, Outline>();

export function outlineOf(document: GraphDocument, node: GraphNode, catalog: Catalog): Outline {
  const entry = catalog.get(node.type);
  const ports = portsOf(document, node, catalog);
  const key = entry?.refine
    ? [...ports.inputs, ...ports.settings].map(({ label }) => label).join()
    : (entry?.title ?? "");
  const cached = outlines.get(node);
  if (cached?.key === key) return cached;
  const rows =
    entry?.role === "note" ? [] : rowsOf(node, ports, entry?.title ?? node.type, entry?.role === "statement");
  const widest = Math.max(node.note || entry?.role === "note" ? METRICS.noteWidth : 0, ...rows.map(rowWidth));
  const outline = { node, rows, width: widest, key };
  outlines.set(node, outline);
  return outline;
}

export function shapeOf(outline: Outline, width = outline.width): NodeShape {
  if (outline.fitted?.width === width) return outline.fitted;
  const { node } = outline;
  const isNote = outline.rows.length === 0;
  const noteLines = node.note || isNote ? wrap(node.note ?? "", width - 2 * METRICS.padding) : [];
  let y =
    noteLines.length === 0
      ? 0
      : noteLines.length * METRICS.noteLine + (isNote ? 2 * METRICS.padding : METRICS.inset);
  const rows = outline.rows.map((pieces, n): Row => {
    const row = { y, height: n === 0 ? METRICS.header : METRICS.row, cells: fit(pieces, width) };
    y += row.height;
    return row;
  });
  return (outline.fitted = { width, height: y, noteLines, rows });
}

export function rowWidth(pieces: readonly Piece[]): number {
  return pieces.reduce(
    (sum, { width }) => sum + width + METRICS.cellGap,
    2 * METRICS.padding - METRICS.cellGap,
  );
}

/** The row's input, or else its last setting that is typed in, takes up the room that is left. */
function fit(pieces: readonly Piece[], width: number): Cell[] {
  const input = pieces.findIndex(({ content }) => content.kind === "input");
  const stretched =
    input >= 0
      ? input
      : pieces.findLastIndex(({ content }) => content.kind === "setting" && pieces.length <= 2);
  const spare = width - rowWidth(pieces);
  let x: number = METRICS.padding;
  return pieces.map(({ content, width: natural }, n) => {
    const own = natural + (n === stretched ? spare : 0);
    const cell = { ...content, x: content.kind === "output" ? width - METRICS.padding - own : x, width: own };
    x += own + METRICS.cellGap;
    return cell;
  });
}

function rowsOf(node: GraphNode, ports: Ports, title: string, isStatement: boolean): Piece[][] {
  const field = (text: string): number =>
    Math.min(METRICS.maxField, Math.max(METRICS.minField, textWidth(text) + METRICS.fieldPadding));
  const word = (kind: "title" | "keyword" | "label", text: string): Piece => ({
    content: { kind, text },
    width: textWidth(text),
  });
  const settingField = (name: string): Piece[] =>
    ports.settings
      .filter((spec) => spec.name === name)
      .map((spec) => ({
        content: { kind: "setting", name },
        width:
          field(String(settingOf(node, spec)) || (spec.placeholder ?? "")) +
          (spec.kind === "choice" ? METRICS.choiceArrow : 0),
      }));
  const inputField = (name: string): Piece => {
    const source = own(node.inputs, name) ?? "";
    const placeholder = ports.inputs.find((spec) => spec.name === name)?.placeholder ?? "";
    return { content: { kind: "input", name }, width: field(isWire(source) ? "" : source || placeholder) };
  };
  const headerPiece = (part: HeaderPart): Piece[] =>
    typeof part === "string"
      ? [word(isStatement ? "keyword" : "title", part)]
      : "setting" in part
        ? settingField(part.setting)
        : [inputField(part.input)];

  const header = (ports.header ?? [title]).flatMap(headerPiece);
  const inHeader = (kind: "input" | "setting", name: string): boolean =>
    header.some(({ content }) => content.kind === kind && content.name === name);
  const inputs = ports.inputs.filter(({ name }) => !inHeader("input", name));
  const settings = ports.settings.filter(
    ({ name }) => !inHeader("setting", name) && !inputs.some(({ labelSetting }) => labelSetting === name),
  );
  const labelWidth = Math.max(0, ...[...inputs, ...settings].map((spec) => textWidth(spec.label)));
  const label = (text: string): Piece[] =>
    text === "" ? [] : [{ ...word("label", text), width: labelWidth }];
  const outputs = ports.outputs.map(({ name, label: text }): Piece => ({
    content: { kind: "output", name, label: text },
    width: textWidth(text) + METRICS.typeLabel,
  }));
  return [
    [...header, ...outputs],
    ...inputs.map((spec) => [
      ...(spec.labelSetting ? settingField(spec.labelSetting) : label(spec.label)),
      inputField(spec.name),
    ]),
    ...settings.map((spec) => [...label(spec.label), ...settingField(spec.name)]),
  ];
}
