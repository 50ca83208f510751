import { partType, required, type ArrayType, type ScalarName, type Type } from "@warploom/ir";
import { constant, plain } from "../build.ts";
import type { Buffer, Expr } from "../ir.ts";

/** An array. `selector` holds the id of the one of `buffers` that it names at run time. */
export interface View {
  readonly kind: "view";
  readonly buffers: readonly Buffer[];
  readonly selector: Expr;
  readonly offset: Expr;
  readonly extents: readonly Expr[];
  readonly strides: readonly Expr[];
}

/** A complex number, a tuple, a struct or a closure; with no items, void. */
export interface Aggregate {
  readonly kind: "aggregate";
  readonly items: readonly Value[];
}

/** A typed value, taken apart into scalars. A function value is the int32 index of its function. */
export type Value = Expr | Aggregate | View;

export function aggregate(items: readonly Value[]): Aggregate {
  return { kind: "aggregate", items };
}

export function scalar(value: Value | undefined): Expr {
  if (!value || value.kind === "aggregate" || value.kind === "view") {
    throw new Error("Internal error: expected a scalar.");
  }
  return value;
}

export function itemsOf(value: Value | undefined): readonly Value[] {
  return required(value?.kind === "aggregate" ? value.items : undefined, "an aggregate");
}

export function viewOf(value: Value | undefined): View {
  return required(value?.kind === "view" ? value : undefined, "a view");
}

export function leavesOf(value: Value): Expr[] {
  if (value.kind === "aggregate") return value.items.flatMap(leavesOf);
  return value.kind === "view" ? [value.selector, value.offset, ...value.extents, ...value.strides] : [value];
}

export function viewsOf(value: Value): View[] {
  return value.kind === "aggregate" ? value.items.flatMap(viewsOf) : value.kind === "view" ? [value] : [];
}

/** Visits the leaves in the order of `leavesOf`. */
export function mapLeaves(value: Value, change: (leaf: Expr) => Expr): Value {
  if (value.kind === "aggregate") return aggregate(value.items.map((item) => mapLeaves(item, change)));
  if (value.kind !== "view") return change(value);
  return {
    ...value,
    selector: change(value.selector),
    offset: change(value.offset),
    extents: value.extents.map((leaf) => change(leaf)),
    strides: value.strides.map((leaf) => change(leaf)),
  };
}

export function mapViews(value: Value, change: (view: View) => View): Value {
  if (value.kind === "aggregate") return aggregate(value.items.map((item) => mapViews(item, change)));
  return value.kind === "view" ? change(value) : value;
}

interface Member {
  readonly name: string;
  readonly type: Type;
}

/** The parts of a type that lowers to an Aggregate. */
export function membersOf(type: Type): readonly Member[] | undefined {
  const numbered = (list: readonly Type[]): Member[] => list.map((item, i) => ({ name: `${i}`, type: item }));
  switch (type.kind) {
    case "number": {
      const part = partType(type);
      return part.name === type.name ? undefined : ["real", "imag"].map((name) => ({ name, type: part }));
    }
    case "struct":
      return type.fields;
    case "tuple":
      return numbered(type.items);
    case "closure":
      return numbered(type.captures);
    case "void":
      return [];
    case "array":
    case "function":
      return undefined;
  }
}

export function scalarName(type: Type): ScalarName {
  return type.kind === "number" ? (type.name as ScalarName) : "int32";
}

interface ValueMaker {
  scalar(name: string, type: ScalarName, path: readonly number[]): Expr;
  view(name: string, type: ArrayType): View;
}

/** Builds a value of a type part by part. Parts are named after the whole: `z_real`, `p_pos_x`. */
export function makeValue(type: Type, name: string, maker: ValueMaker, path: readonly number[] = []): Value {
  if (type.kind === "array") return maker.view(name, type);
  const members = membersOf(type);
  if (!members) return maker.scalar(name, scalarName(type), path);
  return aggregate(
    members.map((part, i) => makeValue(part.type, `${name}_${part.name}`, maker, [...path, i])),
  );
}

export function extentName(array: string, axis: number, ndim: number): string {
  return ndim === 1 ? `${array}_size` : `${array}_shape${axis}`;
}

export function product(factors: readonly Expr[], type: ScalarName): Expr {
  return factors.reduce((total, factor) => plain("mul", total, factor), constant(1, type));
}

/** The whole of a buffer in C or Fortran order. */
export function contiguousView(
  buffer: Buffer,
  extents: readonly Expr[],
  order: "C" | "F",
  type: ScalarName,
): View {
  return {
    kind: "view",
    buffers: [buffer],
    selector: constant(buffer.id, "int32"),
    offset: constant(0, type),
    extents,
    strides: extents.map((_, axis) =>
      product(order === "C" ? extents.slice(axis + 1) : extents.slice(0, axis), type),
    ),
  };
}
