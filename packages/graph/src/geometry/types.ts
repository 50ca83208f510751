import type { Id, Slot } from "../document/types.ts";

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rect extends Point {
  readonly width: number;
  readonly height: number;
}

/** One piece of a row. `x` counts from the node's left edge. */
export type Cell = CellContent & { readonly x: number; readonly width: number };

export type CellContent =
  /** `title` and `keyword` say what the node does; `label` names the field after it. */
  | { readonly kind: "title" | "keyword" | "label"; readonly text: string }
  | { readonly kind: "setting"; readonly name: string }
  /** A formula field or, when wired, a preview of what flows in. Its port is on the row's left edge. */
  | { readonly kind: "input"; readonly name: string }
  /** A label, which may be empty, and room for the type. Its port is on the row's right edge. */
  | { readonly kind: "output"; readonly name: string; readonly label: string };

/** A line of a node, with at most one input and one output. `y` counts from the node's top edge. */
export interface Row {
  readonly y: number;
  readonly height: number;
  readonly cells: readonly Cell[];
}

/** The inside of a node. It keeps its identity for as long as the node and its width do. */
export interface NodeShape {
  readonly width: number;
  /** Of the note and rows alone, without a frame's stacks. */
  readonly height: number;
  /** The node's note, wrapped. Its lines stand above the first row. */
  readonly noteLines: readonly string[];
  /** The first row is the header. */
  readonly rows: readonly Row[];
}

/** Where a node is on the canvas. A frame's rect encloses its stacks. */
export interface NodeBox extends Rect {
  readonly role: "value" | "statement" | "note";
  readonly shape: NodeShape;
  /** How many frames enclose a statement. */
  readonly depth: number;
  readonly stacks: readonly StackBox[];
}

export interface StackBox extends Rect {
  readonly name: string;
  /** Drawn in a row just above the rect, as for `else`. */
  readonly label?: string;
}

/** A slot, and the horizontal line that marks it. */
export interface SlotLine extends Slot, Point {
  readonly width: number;
}

export interface FunctionGeometry {
  /** The function's own frame: a header with its signature, then its statements. */
  readonly body: Rect;
  /** The signature, wrapped to the frame's width. */
  readonly signatureLines: readonly string[];
  /** Frames come before their contents. What a collapsed frame hides is left out. */
  readonly boxes: ReadonlyMap<Id, NodeBox>;
  readonly slots: readonly SlotLine[];
  readonly bounds: Rect;
}
