/** The graph document. docs/file-format.md describes its file; all of it is plain, readonly JSON. */

export const FORMAT_VERSION = 1;

/** Names one node or function, uniquely in its document. */
export type Id = string;

export interface GraphDocument {
  readonly format: "warploom";
  readonly version: typeof FORMAT_VERSION;
  readonly title?: string;
  readonly description?: string;
  /** Marks an exercise: the kernel has a bug on purpose. */
  readonly broken?: boolean;
  readonly rules: "gpu" | "numba";
  readonly constants: readonly GraphConstant[];
  readonly structs: readonly GraphStruct[];
  readonly functions: readonly GraphFunction[];
  readonly run: RunSetup;
  /** Where things are drawn, by id. It never affects what they mean. */
  readonly layout: Readonly<Record<Id, Placement>>;
}

/** A compile-time value. One without `value` is a parameter that must be given at launch. */
export interface GraphConstant {
  readonly name: string;
  /** A formula. */
  readonly value?: string;
  /** Formulas that tuning tries in place of `value`. */
  readonly choices?: readonly string[];
  readonly note?: string;
  readonly line?: number;
}

export interface GraphStruct {
  readonly name: string;
  /** A field's type is a number's, a struct's name, or a fixed array such as `float32[3]`. */
  readonly fields: readonly { readonly name: string; readonly type: string }[];
  readonly line?: number;
}

export interface GraphParameter {
  readonly name: string;
  /** Without a type, the parameter takes that of its argument. */
  readonly type?: string;
}

export interface GraphFunction {
  readonly id: Id;
  readonly name: string;
  readonly kind: "kernel" | "device";
  /** The struct that this device function is a method of. Its first parameter is the struct. */
  readonly methodOf?: string;
  readonly parameters: readonly GraphParameter[];
  readonly returns?: string;
  /** Further signatures that a kernel accepts, besides its parameters' types. */
  readonly overloads?: readonly string[];
  readonly fastmath?: boolean;
  readonly note?: string;
  /** Set when the function was imported from a neighbour of the file that the user opened. */
  readonly file?: string;
  readonly line?: number;
  /** The statements that run, top to bottom. */
  readonly body: readonly Id[];
  /** Every statement, value and note of the function. */
  readonly nodes: Readonly<Record<Id, GraphNode>>;
}

export interface GraphNode {
  /** The catalog entry. A node of an unknown type is kept as it is. */
  readonly type: string;
  readonly settings?: Readonly<Record<string, Setting>>;
  readonly inputs?: Readonly<Record<string, Input>>;
  /** The statements inside a frame, by stack: `then` and `else`, or `body`. */
  readonly stacks?: Readonly<Record<string, readonly Id[]>>;
  readonly note?: string;
  /** The line of the source file that the node was imported from. */
  readonly line?: number;
}

export type Setting = string | number | boolean;

/** A formula in Python's expression syntax, or a wire. */
export type Input = string | Wire;

export interface Wire {
  readonly from: Id;
  readonly output: string;
}

export interface InputRef {
  readonly node: Id;
  readonly input: string;
}

/** A place between statements. `parent` is a frame, or the function with the stack `body`. */
export interface Slot {
  readonly parent: Id;
  readonly stack: string;
  readonly index: number;
}

export interface Placement {
  /** The top left corner of a value node, a note or a function's body. */
  readonly x?: number;
  readonly y?: number;
  /** Space above a statement, which makes room for the values beside it. */
  readonly gap?: number;
  readonly collapsed?: boolean;
}

export interface RunSetup {
  /** Named arrays and scalars in the command line's VALUE syntax: `random(f4,64)`, `float32:2.5`, `x.npy`. */
  readonly data: Readonly<Record<string, string>>;
  readonly steps: readonly RunStep[];
  readonly expect?: readonly Expectation[];
  /** How the editor first shows each array. */
  readonly views?: Readonly<Record<string, View>>;
}

export type View = "table" | "plot" | "histogram" | "heatmap" | "image";

export type RunStep = LaunchStep | SwapStep | RepeatStep;

export interface LaunchStep {
  readonly kind: "launch";
  readonly kernel: string;
  /** Blocks along x, then optionally y and z. */
  readonly grid: readonly number[];
  readonly block: readonly number[];
  readonly sharedBytes?: number;
  /** Parameter to data name. A parameter that is not listed takes the data of its own name. */
  readonly args?: Readonly<Record<string, string>>;
}

/** Exchanges the arrays behind two data names. */
export interface SwapStep {
  readonly kind: "swap";
  readonly arrays: readonly [string, string];
}

export interface RepeatStep {
  readonly kind: "repeat";
  readonly times: number;
  /** Report the arrays as a frame after every so many rounds. */
  readonly frameEvery?: number;
  readonly steps: readonly RunStep[];
}

/** After the last step, `|actual - value| <= tolerance * max(1, |value|)` in every element. */
export interface Expectation {
  readonly array: string;
  /** A VALUE of the same shape, or one number for every element. */
  readonly value: string;
  readonly tolerance?: number;
}
