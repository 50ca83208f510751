/** Subscripts and attributes. */
import type * as ast from "../ast.ts";
import { makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import { volume } from "../launch.ts";
import { sizeOf } from "../layout.ts";
import { bytesOf, integerType, isComplex, isUnsigned } from "../rules.ts";
import { fixedArrayShape } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import {
  arrayType,
  itemTypeOf,
  partType,
  type ArrayType,
  type Layout,
  type NumberType,
  type TupleType,
} from "../types.ts";
import {
  elementOf,
  extentOf,
  isRepeatable,
  itemOf,
  itemsOf,
  knownValue,
  operation,
  reusing,
  tupleOf,
} from "./build.ts";
import { convert, describe, requireInteger, settle, unifyAll, truncated } from "./convert.ts";
import { integerOf } from "./literals.ts";
import { withoutPorts } from "./liveness.ts";
import type { Scope } from "./scope.ts";
import type { Operand } from "./session.ts";

type Index = typed.Expr | typed.Slice;

export function inferSubscript(scope: Scope, node: ast.Subscript, at: Origin): typed.Expr {
  const [first] = node.indices;
  const key = first && first.kind !== "Slice" && node.indices.length === 1 ? withoutPorts(first) : undefined;
  if (key?.kind === "Text") return attributeOf(scope, scope.infer(node.value), key.text, at);
  const [[value] = [], indices = []] = scope.session.attemptAll<() => Index[], Index[]>(
    [() => [settle(scope, scope.infer(node.value))], () => inferIndices(scope, node.indices, at)],
    (work) => work(),
  );
  return subscript(scope, required(value) as typed.Expr, indices, at);
}

export function inferIndices(
  scope: Scope,
  nodes: readonly (ast.Expr | ast.Slice)[],
  at: Origin,
  { truncates = false } = {},
): Index[] {
  const lists = scope.session.attemptAll(nodes, (node): readonly Index[] => {
    if (node.kind === "Slice") return [inferSlice(scope, node)];
    const operand = scope.infer(node);
    const items = operand.type.kind === "tuple" ? itemsOf(scope, settle(scope, operand), at) : [operand];
    return items.map((item) => asIndex(scope, truncates ? truncated(scope, item) : item));
  });
  return lists.flat();
}

function asIndex(scope: Scope, operand: Operand): typed.Expr {
  const { type } = requireInteger(scope, operand, "An index");
  return convert(scope, operand, integerType(isUnsigned(type), Math.max(4, bytesOf(type))));
}

function inferSlice(scope: Scope, node: ast.Slice): typed.Slice {
  const bounds: { start?: typed.Expr; stop?: typed.Expr; step?: typed.Expr } = {};
  for (const name of ["start", "stop", "step"] as const) {
    const bound = node[name];
    if (!bound) continue;
    const value = convert(
      scope,
      requireInteger(scope, truncated(scope, scope.infer(bound)), "A slice's bound"),
      scope.session.indexType,
    );
    if (name !== "step" || integerOf(value) !== 1) bounds[name] = value;
  }
  return { kind: "Slice", ...bounds, at: scope.originOf(node) };
}

function subscript(scope: Scope, value: typed.Expr, indices: readonly Index[], at: Origin): typed.Expr {
  const { type } = value;
  if (type.kind === "array") return arraySubscript(scope, value, type, indices, at);
  const [index, ...rest] = indices;
  if (!index) return value;
  if (type.kind === "tuple") return subscript(scope, tupleSubscript(scope, value, type, index, at), rest, at);
  const field =
    type.kind === "struct" && index.kind !== "Slice"
      ? type.fields[integerOf(knownValue(scope, index)) ?? -1]
      : undefined;
  if (field) return subscript(scope, attributeOf(scope, value, field.name, at), rest, at);
  return scope.mismatch(value, `Only an array or a tuple takes an index, and this is ${describe(type)}.`);
}

export function countIndices(type: ArrayType, count: number): string {
  return `The array has ${type.ndim} ${type.ndim === 1 ? "axis" : "axes"}, and ${count} ${count === 1 ? "index is" : "indices are"} given.`;
}

const isWhole = (axis: Index): boolean => axis.kind === "Slice" && !axis.start && !axis.stop && !axis.step;

function arraySubscript(
  scope: Scope,
  array: typed.Expr,
  type: ArrayType,
  indices: readonly Index[],
  at: Origin,
): typed.Expr {
  const extra = indices[type.ndim];
  if (extra)
    refuse(
      "type-mismatch",
      countIndices(type, indices.length),
      extra.kind === "Slice" ? at : scope.placeOf(extra),
    );
  // `a[i][j]` is `a[i, j]`, with no view in between.
  const leading =
    array.kind === "ArrayNew" && array.at.output === undefined ? leadingIndices(array) : undefined;
  if (array.kind === "ArrayNew" && leading) {
    return arraySubscript(scope, array.array, array.array.type as ArrayType, [...leading, ...indices], at);
  }
  const axes = Array.from({ length: type.ndim }, (_, axis): Index => indices[axis] ?? { kind: "Slice", at });
  if (axes.every((axis) => axis.kind !== "Slice")) return elementOf(array, axes, at);
  const kept = axes.filter((axis) => axis.kind === "Slice");
  const view = arrayType(type.element, kept.length, viewLayout(type.layout, axes), type.space);
  const shape = kept.every(isWhole)
    ? type.shape?.filter((_, axis) => axes[axis]?.kind === "Slice")
    : undefined;
  return { kind: "ArrayNew", type: shape ? { ...view, shape } : view, array, axes, at };
}

function leadingIndices({ axes, type }: typed.ArrayNew): readonly Index[] | undefined {
  const count = axes.length - type.ndim;
  return axes.slice(count).every(isWhole) ? axes.slice(0, count) : undefined;
}

/** A view stays dense if, from the slowest axis on, indices come first, then a range, then whole axes. */
function viewLayout(layout: Layout, axes: readonly Index[]): Layout {
  const slowestFirst = layout === "F" ? axes.toReversed() : axes;
  const [range, ...rest] = slowestFirst.slice(slowestFirst.findIndex(({ kind }) => kind === "Slice"));
  return range?.kind === "Slice" && !range.step && rest.every(isWhole) ? layout : "A";
}

function tupleSubscript(
  scope: Scope,
  value: typed.Expr,
  type: TupleType,
  index: Index,
  at: Origin,
): typed.Expr {
  const { length } = type.items;
  if (index.kind === "Slice") {
    const picked = slicePositions(scope, index, length);
    return reusing(scope, [value], at, (tuple) =>
      tupleOf(
        picked.map((position) => itemOf(tuple, position, at)),
        at,
      ),
    );
  }
  const uniform = itemTypeOf(type);
  // An index in a variable stays there when it can, so that exports read as the user wrote them.
  const position = index.kind === "Name" && uniform ? undefined : integerOf(knownValue(scope, index));
  if (position !== undefined) {
    if (position >= -length && position < length) return itemOf(value, (position + length) % length, at);
    refuse(
      "out-of-bounds",
      `The index ${position} is outside this tuple of ${length} items.`,
      scope.placeOf(index),
    );
  }
  if (uniform) return { kind: "TupleItem", type: uniform, value, index, at };
  if (length === 0) scope.mismatch(value, "This tuple is empty.");
  const items = unifyAll(scope, itemsOf(scope, value, at), "An item picked at run time");
  return { kind: "TupleItem", type: required(items[0]).type, value: tupleOf(items, at), index, at };
}

function slicePositions(scope: Scope, slice: typed.Slice, length: number): number[] {
  const read = (bound: typed.Expr | undefined): number | undefined =>
    bound &&
    (integerOf(knownValue(scope, bound)) ?? scope.mismatch(bound, "A tuple's slice needs constant bounds."));
  const step = read(slice.step) ?? 1;
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const clamp = (bound: number | undefined, missing: number): number =>
    bound === undefined ? missing : Math.min(high, Math.max(low, bound < 0 ? bound + length : bound));
  const start = clamp(read(slice.start), step > 0 ? low : high);
  const stop = clamp(read(slice.stop), step > 0 ? high : low);
  const count = step === 0 ? 0 : Math.max(0, Math.ceil((stop - start) / step));
  return Array.from({ length: count }, (_, index) => start + index * step);
}

const arrayAttributes = ["shape", "strides", "size", "ndim", "itemsize", "nbytes"];

export function attributeOf(scope: Scope, operand: Operand, name: string, at: Origin): typed.Expr {
  const value = settle(scope, operand);
  const { type } = value;
  const field = type.kind === "struct" ? type.fields.find((candidate) => candidate.name === name) : undefined;
  if (field) return { kind: "StructAttribute", type: field.type, value, field: name, at };
  if (type.kind === "number" && (name === "real" || name === "imag")) {
    if (isComplex(type)) return { kind: "ComplexAttribute", type: partType(type), value, part: name, at };
    return name === "real" ? value : makeConst(0, type, at);
  }
  if (type.kind === "array" && arrayAttributes.includes(name)) {
    const read = (array: typed.Expr): typed.Expr => arrayAttribute(scope, array, type, name, at);
    return isRepeatable(value) ? read(value) : reusing(scope, [value], at, read);
  }
  const { shape } = fixedArrayShape(type);
  const count = (number: number): typed.Expr => makeConst(BigInt(number), scope.session.indexType, at);
  if (shape.length > 0 && name === "shape") return tupleOf(shape.map(count), at);
  if (shape.length > 0 && (name === "size" || name === "ndim"))
    return count(name === "size" ? volume(shape) : shape.length);
  const known =
    type.kind === "struct"
      ? type.fields.map((other) => other.name)
      : type.kind === "array"
        ? arrayAttributes
        : [];
  const isColumn =
    type.kind === "array" &&
    type.element.kind === "struct" &&
    type.element.fields.some((other) => other.name === name);
  const advice = isColumn
    ? ` Index first: array[i].${name}.`
    : known.length > 0
      ? ` It has ${known.join(", ")}.`
      : "";
  return scope.mismatch(operand, `This is ${describe(type)}, which has no ${name}.${advice}`);
}

function arrayAttribute(
  scope: Scope,
  array: typed.Expr,
  of: ArrayType,
  name: string,
  at: Origin,
): typed.Expr {
  const type: NumberType = scope.session.indexType;
  const count = (number: number): typed.Expr => makeConst(BigInt(number), type, at);
  const axes = [...Array<undefined>(of.ndim).keys()];
  const size: typed.Expr = of.shape
    ? count(volume(of.shape))
    : { kind: "ArrayAttribute", type, array, attribute: "size", axis: 0, at };
  switch (name) {
    case "shape":
      return tupleOf(
        axes.map((axis) => extentOf(scope, array, axis, at)),
        at,
      );
    case "strides":
      return tupleOf(
        axes.map((axis) => ({ kind: "ArrayAttribute", type, array, attribute: "stride", axis, at })),
        at,
      );
    case "ndim":
      return count(of.ndim);
    case "itemsize":
      return count(sizeOf(of.element));
    case "nbytes":
      return operation("mul", [size, count(sizeOf(of.element))], type, at);
    default:
      return size;
  }
}
