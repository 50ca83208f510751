/** Small typed nodes, and ways to use a value twice while evaluating it once. */
import { constValue, makeConst } from "../constants.ts";
import type { Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import type { OperatorName, PrimitiveMathName } from "../operations.ts";
import type * as typed from "../typed.ts";
import { tupleType, types, type ArrayType, type NumberType, type TupleType, type Type } from "../types.ts";
import { children, type TypedNode } from "../walk.ts";
import { constantOf } from "./fold.ts";
import type { Scope } from "./scope.ts";

export type Of<T extends Type> = typed.Expr & { readonly type: T };

export function nameOf({ id, type }: typed.Variable, at: Origin): typed.Name {
  return { kind: "Name", type, id, at };
}

export function operation(
  op: OperatorName,
  args: readonly typed.Expr[],
  type: NumberType,
  at: Origin,
): typed.Operation {
  return { kind: "Operation", type, op, args, at };
}

export function mathCall(
  name: PrimitiveMathName,
  args: readonly typed.Expr[],
  type: Type,
  at: Origin,
): typed.MathCall {
  return { kind: "MathCall", type, name, args, at };
}

export function ifElse(test: typed.Expr, then: typed.Expr, otherwise: typed.Expr, at: Origin): typed.IfElse {
  return { kind: "IfElse", type: then.type, test, then, otherwise, at };
}

export function tupleOf(items: readonly typed.Expr[], at: Origin): typed.Tuple {
  return { kind: "Tuple", type: tupleType(items.map(({ type }) => type)), items, at };
}

export function itemOf(value: typed.Expr, index: number, at: Origin): typed.Expr {
  if (value.kind === "Tuple" && isRepeatable(value)) return required(value.items[index]);
  const type = required((value.type as TupleType).items[index]);
  return { kind: "TupleItem", type, value, index: makeConst(BigInt(index), types.int32, at), at };
}

export function elementOf(array: typed.Expr, indices: readonly typed.Expr[], at: Origin): typed.Dereference {
  const pointer: typed.DataPointer = { kind: "DataPointer", array, indices, at };
  return { kind: "Dereference", type: (array.type as ArrayType).element, pointer, at };
}

export function extentOf(scope: Scope, array: typed.Expr, axis: number, at: Origin): typed.Expr {
  const type = scope.session.indexType;
  const known = (array.type as ArrayType).shape?.[axis];
  return known === undefined
    ? { kind: "ShapeAttribute", type, array, axis, at }
    : makeConst(BigInt(known), type, at);
}

const trivialKinds = new Set<string>([
  "Name",
  "Const",
  "TempLoad",
  "Clone",
  "ConstantArray",
  "ArrayNewEmpty",
]);
const pureKinds = new Set<string>([
  ...trivialKinds,
  ...["Operation", "Cast", "Coercion", "ThreadPosition", "ShapeAttribute", "ArrayAttribute"],
  ...["Tuple", "TupleItem", "StructAttribute"],
]);

/** Whether evaluating it again within one statement gives the same value, with no effect and little work. */
export function isRepeatable(node: TypedNode): boolean {
  return pureKinds.has(node.kind) && children(node).every(isRepeatable);
}

/** Evaluates into a new temporary, by a statement added to `body`. */
export function store(scope: Scope, body: typed.Stmt[], value: typed.Expr, hint = "value"): typed.TempLoad {
  const id = scope.ids.take(hint);
  const at = scope.originOf(value);
  body.push({ kind: "TempStore", id, value, at });
  return { kind: "TempLoad", type: value.type, id, at };
}

/** As `store`, unless reading the value again costs nothing. */
export function keep(scope: Scope, body: typed.Stmt[], value: typed.Expr, hint?: string): typed.Expr {
  return trivialKinds.has(value.kind) ? value : store(scope, body, value, hint);
}

export function after(body: readonly typed.Stmt[], value: typed.Expr, at: Origin): typed.Expr {
  return body.length === 0 ? value : { kind: "Expression", type: value.type, body, value, at };
}

/** Evaluates `values` once, in order, and lets `use` read them freely. */
export function reusing<const T extends readonly typed.Expr[]>(
  scope: Scope,
  values: T,
  at: Origin,
  use: (...kept: { [K in keyof T]: typed.Expr }) => typed.Expr,
): typed.Expr {
  const body: typed.Stmt[] = [];
  const kept = values.map((value) => keep(scope, body, value));
  return after(body, use(...(kept as { [K in keyof T]: typed.Expr })), at);
}

/** The value, and a way to read it again after that has been evaluated. */
export function twice(scope: Scope, value: typed.Expr, at: Origin): [first: typed.Expr, again: typed.Expr] {
  if (isRepeatable(value)) return [value, value];
  const { type } = value;
  const id = scope.ids.take("kept");
  return [
    { kind: "Cloneable", type, id, value, at },
    { kind: "Clone", type, id, at },
  ];
}

/** A tuple's items, which must be evaluated in order. */
export function itemsOf(scope: Scope, value: typed.Expr, at: Origin): readonly typed.Expr[] {
  if (value.kind === "Tuple") return value.items;
  const [first, again] = twice(scope, value, at);
  return (value.type as TupleType).items.map((_, index) => itemOf(index === 0 ? first : again, index, at));
}

/** The value at compile time, through the variables that hold constants at this point. */
export function knownValue(scope: Scope, value: typed.Expr): typed.Const | typed.Tuple | undefined {
  return constantOf(value, (read) =>
    read.kind === "Name" ? scope.bindingOf(read)?.constant : scope.tempConstants.get(read.id),
  );
}

/** A test that the module's constants and the types decide. As in Numba, only the chosen side need be well typed. */
export function decided(test: typed.Expr): boolean | undefined {
  const constant = constantOf(test, () => undefined);
  return constant?.kind === "Const" ? constValue(constant) === true : undefined;
}
