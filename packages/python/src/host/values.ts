/**
 * What the importer knows of a module's values. It never runs the module: it folds the constant expressions that
 * it understands, within a budget, and everything else is `unknown`.
 */
import type { ElementType, RealValue, Type } from "@warploom/ir";
import type { SourceFile } from "../source/file.ts";
import type { Expr, StmtOf } from "../syntax/tree.ts";

export interface Complex {
  readonly kind: "complex";
  readonly real: number;
  readonly imag: number;
}

export type PythonNumber = RealValue | Complex;

/** Something that code can change in place. Once it may have changed in an unknown way, it is `spoiled`. */
export interface Mutable {
  spoiled?: boolean;
}

export interface Sequence extends Mutable {
  readonly kind: "tuple" | "list";
  readonly items: Value[];
}

export interface Dictionary extends Mutable {
  readonly kind: "dict";
  readonly entries: [Value, Value][];
}

/** A record is the list of the numbers in it. */
export type Element = PythonNumber | readonly PythonNumber[];

/** With no axes it is a NumPy scalar. Views share `memory`; `places` are their elements' indices in it, in C order. */
export interface NumpyArray {
  readonly kind: "array";
  readonly dtype: ElementType;
  readonly shape: readonly number[];
  readonly memory: Mutable & { readonly elements: Element[] };
  readonly places: readonly number[];
}

/** A name from a module that is not read, in its short canonical form: `cuda.jit`, `np.sqrt`, `len`. */
export interface External {
  readonly kind: "external";
  readonly path: string;
}

export interface Jit {
  /** Whether it may be launched. Numba lets a kernel be called as a device function too. */
  readonly kernel: boolean;
  /** Each is a type, or text in Numba's syntax. */
  readonly signatures: readonly Value[];
  readonly fastmath: boolean;
}

export interface UserFunction {
  readonly kind: "function";
  readonly definition: StmtOf<"def">;
  readonly scope: Scope;
  /** The parameters' default values, by name. */
  readonly defaults: ReadonlyMap<string, Binding>;
  readonly jit?: Jit;
}

/** A neighbouring module, a class, or an instance of a class that has only `fields`. */
export interface Namespace {
  readonly kind: "namespace";
  readonly name: string;
  readonly scope: Scope;
  readonly fields?: readonly string[];
  readonly definition?: StmtOf<"class">;
}

export interface Arguments {
  readonly args: readonly Value[];
  readonly keywords: ReadonlyMap<string, Value>;
}

export type Value =
  | PythonNumber
  | string
  | null
  | Sequence
  | Dictionary
  | NumpyArray
  | External
  | UserFunction
  | Namespace
  | { readonly kind: "type"; readonly type: Type }
  | { readonly kind: "slice"; readonly start: Value; readonly stop: Value; readonly step: Value }
  | ({ readonly kind: "partial"; readonly callee: Value } & Arguments)
  | { readonly kind: "method"; readonly object: Value; readonly name: string }
  /** Inside a kernel, the element type of an array, as in `x.dtype`. */
  | { readonly kind: "dtypeOf"; readonly array: string }
  /** Inside a kernel, one of its variables. `inner` is a function defined there, `first` the value first assigned. */
  | { readonly kind: "variable"; readonly inner?: UserFunction; readonly first?: Expr }
  | { readonly kind: "unknown" };

type ValueOf<Kind> = Extract<Value, { kind: string }> & { readonly kind: Kind };

export const unknown: Value = { kind: "unknown" };

/** One value that a name has had. */
export interface Binding {
  readonly name: string;
  readonly value: Value;
  /** Set for a plain `name = expression`, so that the constant can keep its formula and its comment. */
  readonly source?: {
    readonly expression: Expr;
    readonly comment?: string;
    readonly scope: Scope;
    readonly time: number;
  };
}

export interface Scope {
  readonly file: SourceFile;
  readonly parent?: Scope;
  /** Every binding of each name, oldest first, since a kernel freezes its globals when it is compiled. */
  readonly history: Map<string, { readonly binding: Binding; readonly time: number }[]>;
  /** The modules of each `from … import *`. */
  readonly stars: Binding[];
}

export function is<Kind extends Extract<Value, { kind: string }>["kind"]>(
  value: Value | undefined,
  ...kinds: Kind[]
): value is ValueOf<Kind> {
  return typeof value === "object" && value !== null && (kinds as string[]).includes(value.kind);
}

export function isNumber(value: Value | undefined): value is PythonNumber {
  return ["bigint", "number", "boolean"].includes(typeof value) || is(value, "complex");
}

export function external(path: string): External {
  return { kind: "external", path };
}

export function tuple(items: Value[]): Sequence {
  return { kind: "tuple", items };
}

export function mutablePart(value: Value): Mutable | undefined {
  return is(value, "array") ? value.memory : is(value, "list", "dict") ? value : undefined;
}

/** The value, unless it has been changed in a way that is not known. */
export function settled(value: Value): Value {
  return mutablePart(value)?.spoiled ? unknown : value;
}

export function spoil(value: Value): void {
  const part = mutablePart(value);
  if (!part || part.spoiled || (is(value, "array") && value.shape.length === 0)) return;
  part.spoiled = true;
  if (is(value, "list")) value.items.forEach(spoil);
}

/** Thrown where Python would raise, or where a result is not known. The enclosing expression becomes `unknown`. */
class NotKnown extends Error {}

const notKnown = new NotKnown();

export function giveUp(): never {
  throw notKnown;
}

export function attempt<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof NotKnown) return undefined;
    throw error;
  }
}
