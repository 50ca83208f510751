import type { ast, Origin } from "@warploom/ir";
import type { GraphDocument, GraphNode, Setting } from "../document/types.ts";

/** What an input takes or an output gives, as far as is known without inference. */
export type PortKind = "any" | "number" | "integer" | "array" | "index" | "function";

export interface InputSpec {
  readonly name: string;
  readonly label: string;
  readonly kind: PortKind;
  /** It may be left empty. */
  readonly optional?: boolean;
  /** Shown in the empty field: an example, or what leaving it empty means. */
  readonly placeholder?: string;
  /** The formula that a new node starts with. */
  readonly initial?: string;
  /** A setting whose field is drawn in place of the label. */
  readonly labelSetting?: string;
  /** It is evaluated only on a condition, or again and again, so nothing may be computed ahead for it. */
  readonly lazy?: boolean;
  /** The node reads it more than once. */
  readonly reused?: boolean;
}

export interface OutputSpec {
  readonly name: string;
  readonly label: string;
  readonly kind: PortKind;
}

export type SettingSpec = {
  readonly name: string;
  readonly label: string;
  /** The value of a node that does not store this setting. */
  readonly default: Setting;
  /** What a new node stores, where that differs. */
  readonly initial?: Setting;
  readonly placeholder?: string;
} & (
  | { readonly kind: "choice"; readonly choices: readonly string[] }
  /** `target` names what a statement assigns to; `count` is a whole number; the rest are text. */
  | { readonly kind: "target" | "formula" | "type" | "text" | "count" }
);

/** A word of the header row, or the field of a setting or an input. */
export type HeaderPart = string | { readonly setting: string } | { readonly input: string };

export interface Ports {
  readonly settings: readonly SettingSpec[];
  /** In the order in which they are drawn. */
  readonly inputs: readonly InputSpec[];
  readonly outputs: readonly OutputSpec[];
  /** The header row, with at most one input. Without it, the header is the title. The rest get a row each. */
  readonly header?: readonly HeaderPart[];
}

/** What an entry's `lower` reads its node through. A mistake is reported, and stands as a BadValue. */
export interface NodeReader {
  readonly at: Origin;
  readonly ports: Ports;
  input(name: string): ast.Expr;
  optional(name: string): ast.Expr | undefined;
  /** An input that stands between square brackets. */
  indices(name: string): readonly (ast.Expr | ast.Slice)[];
  setting(name: string): string;
  /** A setting that is a formula. In it, the name of one of `inputs` means that input. */
  formula(name: string, inputs?: readonly string[]): ast.Expr;
  /** A setting that must be one plain name. */
  identifier(name: string): string;
  refuse(message: string, port?: string): ast.BadValue;
}

export interface StatementReader extends NodeReader {
  stack(name: string): readonly ast.Stmt[];
  /** Evaluates `value`, and keeps it for the output's wires and for the target in the given setting. */
  yields(value: ast.Expr, setting: string): ast.Stmt[];
}

export const categories = [
  "Statements",
  "Control",
  "Position",
  "Values",
  "Arrays",
  "Arithmetic",
  "Comparison",
  "Logic",
  "Bits",
  "Math",
  "Complex",
  "Functions and structs",
  "Synchronisation",
  "Atomics",
  "Warp",
  "Debugging",
] as const;

interface EntryBase extends Ports {
  /** Stored in files, so it never changes. */
  readonly type: string;
  readonly title: string;
  /** One of `categories`, or an extension's own. */
  readonly category: string;
  readonly help: string;
  /** Further words that find it in a search, such as its symbol or its name in CUDA. */
  readonly keywords?: readonly string[];
  /** For a node whose ports depend on its settings, or on the function that it calls. */
  refine?(node: GraphNode, document: GraphDocument): Partial<Ports>;
}

/** A value has one output, named `value`. */
export interface ValueEntry extends EntryBase {
  readonly role: "value";
  /** Its result depends on its inputs alone: it reads no memory and no other thread. */
  readonly pure?: boolean;
  lower(node: NodeReader): ast.Expr;
}

/** A statement has at most one output, which is the value of its `target` setting if that is set. */
export interface StatementEntry extends EntryBase {
  readonly role: "statement";
  readonly stacks?: readonly { readonly name: string; readonly label?: string }[];
  /** Its stack runs repeatedly, or is the body of an inner function. */
  readonly frame?: "loop" | "function";
  /** What may hold other values after it has run: its input `array`, or any memory. */
  readonly writes?: "array" | "memory";
  lower(node: StatementReader): ast.Stmt | ast.Stmt[];
}

export interface NoteEntry extends EntryBase {
  readonly role: "note";
}

export type CatalogEntry = ValueEntry | StatementEntry | NoteEntry;

/** By type, in the order of the palette. */
export type Catalog = ReadonlyMap<string, CatalogEntry>;
