/** Arrays and structs. In an array a struct is a NumPy record; anywhere else it is a named tuple. */
import { required, type ast, type Origin, type Type, type typed } from "@warploom/ir";
import { assign, compact, item, literal, operation } from "../../translate/build.ts";
import { unconverted, unwidened } from "./numbers.ts";
import { call, each, exact, inOrder, reusable, temporary, type Writer, type Written } from "./writer.ts";

/** An int32 index that overflowed would be far out of bounds, so it needs no cast. */
export function writeIndex(writer: Writer, node: typed.Expr): ast.Expr {
  const inner = unwidened(node);
  return (
    inner.type.kind === "number" && inner.type.name === "int32" ? writer.write(inner) : exact(writer, inner)
  ).expr;
}

export function writePointer(
  writer: Writer,
  { array, indices }: typed.DataPointer,
): { array: ast.Expr; indices: ast.Expr[] } {
  const [base, ...rest] = each(writer, [array, ...indices], writeIndex);
  return { array: required(base), indices: rest };
}

export function writeView(writer: Writer, { array, axes, at }: typed.ArrayNew): ast.Expr {
  const value = writer.write(array).expr;
  const indices = axes.map((axis): ast.Expr | ast.Slice => {
    if (axis.kind !== "Slice") return writeIndex(writer, axis);
    const [start, stop, step] = [axis.start, axis.stop, axis.step].map(
      (bound) => bound && writeIndex(writer, bound),
    );
    return compact({ kind: "Slice", start, stop, step, at });
  });
  const isWhole = (index: ast.Expr | ast.Slice): boolean =>
    index.kind === "Slice" && !index.start && !index.stop && !index.step;
  return {
    kind: "Subscript",
    value,
    indices: indices.slice(0, Math.max(1, indices.findLastIndex((index) => !isWhole(index)) + 1)),
    at,
  };
}

export function isInMemory(node: typed.Expr): boolean {
  return (
    node.kind === "Dereference" ||
    ((node.kind === "StructAttribute" || node.kind === "TupleItem") && isInMemory(node.value))
  );
}

/** An element, or a part of one, as it lies in its array. */
export function writePlace(writer: Writer, node: typed.Expr): ast.Expr {
  const { at } = node;
  if (node.kind === "StructAttribute") return field(writePlace(writer, node.value), node.field, at);
  if (node.kind === "TupleItem")
    return item(writePlace(writer, node.value), writeIndex(writer, node.index), at);
  if (node.kind !== "Dereference") return writer.write(node).expr;
  const { array, indices } = writePointer(writer, node.pointer);
  return indices.length === 0 && node.type.kind === "struct"
    ? array
    : { kind: "Subscript", value: array, indices, at };
}

export function field(value: ast.Expr, name: string, at: Origin): ast.Expr {
  const isName = /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name);
  return isName ? { kind: "Attribute", value, name, at } : item(value, { kind: "Text", text: name, at }, at);
}

/** The parts of a struct or a fixed array, which are spelled alike in a record and in a tuple. */
function partsOf(
  value: ast.Expr,
  type: Type,
): { readonly expr: ast.Expr; readonly type: Type }[] | undefined {
  const { at } = value;
  if (type.kind === "struct")
    return type.fields.map((part) => ({ expr: field(value, part.name, at), type: part.type }));
  return type.kind === "tuple"
    ? type.items.map((part, i) => ({ expr: item(value, literal(BigInt(i), at), at), type: part }))
    : undefined;
}

export function assemble(writer: Writer, type: Type, items: readonly ast.Expr[], at: Origin): ast.Expr {
  return type.kind === "struct" ? call(writer.tupleClass(type), items, at) : { kind: "Tuple", items, at };
}

/** A record refers to its array, so a struct's value is copied out of it. */
export function load(writer: Writer, place: ast.Expr, type: Type): ast.Expr {
  if (type.kind === "number") return place;
  const parts = partsOf(reusable(writer, "record", place), type) ?? [];
  return assemble(
    writer,
    type,
    parts.map((part) => load(writer, part.expr, part.type)),
    place.at,
  );
}

/** A store or an atomic converts its value by itself. */
export function writeStored(writer: Writer, value: typed.Expr): Written {
  const source = unconverted(value);
  return source === value && value.kind === "Const" ? writer.write(value) : exact(writer, source);
}

export function writeStore(writer: Writer, { target, value, at }: typed.Assign): void {
  if (target.type.kind === "number") {
    const [stored, place] = inOrder(writer, [
      () => writeStored(writer, value),
      () => ({ expr: writePlace(writer, target) }),
    ]).map(({ expr }) => expr);
    writer.out.push(assign(required(place), required(stored), at));
    return;
  }
  const whole = writer.write(value).expr;
  const copy = whole.kind === "Name" ? whole : temporary(writer, "value", whole);
  const place = writePlace(writer, target);
  const leaves = (expr: ast.Expr, type: Type): ast.Expr[] =>
    partsOf(expr, type)?.flatMap((part) => leaves(part.expr, part.type)) ?? [expr];
  const sources = leaves(copy, target.type);
  const isSimple =
    place.kind === "Subscript" && place.indices.every(({ kind }) => kind === "Name" || kind === "Const");
  const targets = leaves(isSimple ? place : temporary(writer, "record", place), target.type);
  writer.out.push(...targets.map((leaf, i) => assign(leaf, required(sources[i]), at)));
}

/** A tuple cannot change, so a variable gets a new one with one part replaced. */
export function replacePart(writer: Writer, target: typed.Expr, value: ast.Expr, at: Origin): ast.Stmt {
  if (target.kind !== "StructAttribute" && target.kind !== "TupleItem")
    return assign(writer.write(target).expr, value, at);
  const { type } = target.value;
  const parts = partsOf(writer.write(target.value).expr, type) ?? [];
  let items: ast.Expr[];
  if (target.kind === "TupleItem" && target.index.kind !== "Const") {
    const part = reusable(writer, "part", value);
    const count = literal(BigInt(parts.length), at);
    const index = temporary(writer, "place", operation("mod", [exact(writer, target.index).expr, count], at));
    items = parts.map(({ expr }, i) => ({
      kind: "IfElse",
      test: operation("eq", [index, literal(BigInt(i), at)], at),
      then: part,
      otherwise: expr,
      at,
    }));
  } else {
    const place =
      target.kind === "TupleItem"
        ? Number((target.index as typed.Const).value)
        : type.kind === "struct"
          ? type.fields.findIndex(({ name }) => name === target.field)
          : -1;
    items = parts.map(({ expr }, i) => (i === place ? value : expr));
  }
  return replacePart(writer, target.value, assemble(writer, type, items, at), at);
}
