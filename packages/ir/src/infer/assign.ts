import type * as ast from "../ast.ts";
import { makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import type * as typed from "../typed.ts";
import { types, type ArrayType } from "../types.ts";
import { walk } from "../walk.ts";
import { decided, elementOf, extentOf, itemOf, keep, knownValue, nameOf, operation, store } from "./build.ts";
import { bindable, convert, describe, settle } from "./convert.ts";
import { isLiteral } from "./literals.ts";
import { leafTargets, withoutPorts } from "./liveness.ts";
import { applyOperator } from "./operators.ts";
import { changePlace, pinPlace, requireWritable, rootOf } from "./places.ts";
import type { Scope } from "./scope.ts";
import { giveUp, type Operand } from "./session.ts";

/** After a failed assignment, reading its variables is no further mistake. */
function failingTargets(scope: Scope, target: ast.Expr, work: () => void): void {
  try {
    work();
  } catch (error) {
    for (const leaf of leafTargets(target)) {
      if (leaf.kind === "Name") scope.environment.set(leaf.name, { kind: "failed" });
    }
    throw error;
  }
}

export function inferAssign(scope: Scope, node: ast.Assign, body: typed.Stmt[], at: Origin): void {
  failingTargets(scope, node.target, () => {
    const value = scope.session.attempt(() => scope.infer(node.value));
    if (value) return assign(scope, node.target, value, body, at);
    scope.inferAll(leafTargets(node.target).filter(({ kind }) => kind !== "Name"));
    return giveUp();
  });
}

export function inferAugAssign(scope: Scope, node: ast.AugAssign, body: typed.Stmt[], at: Origin): void {
  const target = withoutPorts(node.target);
  const [read, operand] = scope.inferAll([node.target, node.value]) as [Operand, Operand];
  if (read.type.kind === "array") {
    scope.mismatch(read, "A whole array cannot be updated at once. Loop over its elements.");
  }
  const recordUpdate = ({ type }: Operand): void =>
    scope.session.recordOutput(scope.home.foreign ? {} : { ...at, output: "assigned" }, type);
  if (target.kind === "Name") {
    const updated = applyOperator(scope, node.op, [read, operand], at);
    recordUpdate(updated);
    return bindName(scope, target, updated, body, at);
  }
  const place = pinPlace(scope, body, changePlace(scope, settle(scope, read), at)) as typed.Place;
  const value = convert(scope, applyOperator(scope, node.op, [place, operand], at), place.type);
  recordUpdate(value);
  body.push({ kind: "Assign", target: place, value, at });
}

function assign(scope: Scope, written: ast.Expr, value: Operand, body: typed.Stmt[], at: Origin): void {
  const target = withoutPorts(written);
  if (target.kind === "Name") return bindName(scope, target, value, body, at);
  if (target.kind === "Tuple") return unpack(scope, target.items, settle(scope, value), body, at);
  if (target.kind !== "Subscript" && target.kind !== "Attribute") {
    if (target.kind === "BadValue") giveUp();
    refuse(
      "type-mismatch",
      "Only a variable, an element or a field can be assigned to.",
      scope.originOf(written),
    );
  }
  const place = settle(scope, scope.infer(written));
  if (place.type.kind === "array" && place.kind === "ArrayNew") return fill(scope, place, value, body, at);
  const checked = changePlace(scope, place, scope.placeOf(place));
  body.push({ kind: "Assign", target: checked, value: convert(scope, value, place.type), at });
}

function bindName(scope: Scope, target: ast.Name, operand: Operand, body: typed.Stmt[], at: Origin): void {
  const { session } = scope;
  const value = bindable(scope, operand);
  const variable = scope.variable(target.name, value.type);
  const allocation = value.kind === "ArrayNewEmpty" ? session.allocations.get(value.allocation) : undefined;
  if (allocation) session.allocations.set(allocation.id, { ...allocation, name: target.name });
  const constant = knownValue(scope, value);
  const copiesField =
    scope.rules === "numba" && value.kind !== "Dereference" && rootOf(value).kind === "Dereference";
  const frozen = copiesField
    ? "is a copy of a record's field. Change the field through the record itself."
    : undefined;
  scope.environment.set(target.name, { kind: "variable", variable, constant, frozen });
  const place = scope.home.foreign ? {} : target.at;
  session.recordOutput(place, value.type);
  body.push({ kind: "Assign", target: nameOf(variable, place), value, at });
}

function unpack(
  scope: Scope,
  targets: readonly ast.Expr[],
  value: typed.Expr,
  body: typed.Stmt[],
  at: Origin,
): void {
  const items =
    value.type.kind === "array"
      ? unpackArray(scope, value, targets.length, body, at)
      : unpackTuple(scope, value, targets, body, at);
  targets.forEach((target, index) => assign(scope, target, required(items[index]), body, at));
}

function unpackTuple(
  scope: Scope,
  value: typed.Expr,
  targets: readonly ast.Expr[],
  body: typed.Stmt[],
  at: Origin,
): typed.Expr[] {
  const { type } = value;
  if (type.kind !== "tuple")
    scope.mismatch(value, `Only a tuple or an array can be unpacked, and this is ${describe(type)}.`);
  if (type.items.length !== targets.length) {
    scope.mismatch(
      value,
      `This tuple has ${type.items.length} items, and there are ${targets.length} targets.`,
    );
  }
  if (value.kind !== "Tuple") {
    const tuple = store(scope, body, value, "items");
    return targets.map((_, index) => itemOf(tuple, index, at));
  }
  // Every item is evaluated before any target changes, unless no target can change an item.
  const names = targets
    .flatMap(leafTargets)
    .map((target) => (target.kind === "Name" ? target.name : undefined));
  let independent = names.every((name) => name !== undefined);
  walk(value.items, (node) => {
    if (node.kind === "Name" && names.includes(scope.variables.get(node.id)?.name)) independent = false;
  });
  if (independent) return [...value.items];
  return value.items.map((item, index) => {
    const isName = withoutPorts(required(targets[index])).kind === "Name";
    return item.kind === "Const" ? item : store(scope, body, isName ? bindable(scope, item) : item, "item");
  });
}

function requireExtent(
  scope: Scope,
  array: typed.Expr,
  axis: number,
  wanted: typed.Expr,
  body: typed.Stmt[],
  at: Origin,
): void {
  const test = operation("eq", [extentOf(scope, array, axis, at), wanted], types.bool, at);
  const message = "The two sides of this assignment differ in length.";
  const known = decided(test);
  if (known === false) refuse("type-mismatch", message, at);
  if (!known) body.push({ kind: "CheckError", test, raise: { kind: "Raise", message, at }, at });
}

function unpackArray(
  scope: Scope,
  value: typed.Expr,
  count: number,
  body: typed.Stmt[],
  at: Origin,
): typed.Expr[] {
  const { indexType } = scope.session;
  if ((value.type as ArrayType).ndim !== 1)
    scope.mismatch(value, "Only an array of one axis can be unpacked.");
  const array = keep(scope, body, value, "row");
  requireExtent(scope, array, 0, makeConst(BigInt(count), indexType, at), body, at);
  return Array.from({ length: count }, (_, index) =>
    store(scope, body, elementOf(array, [makeConst(BigInt(index), indexType, at)], at), "item"),
  );
}

/** `view[:] = value`, where the value is one element, a tuple of them, or an array that matches the last axes. */
function fill(scope: Scope, target: typed.Expr, operand: Operand, body: typed.Stmt[], at: Origin): void {
  const { indexType } = scope.session;
  const count = (number: number): typed.Expr => makeConst(BigInt(number), indexType, at);
  const { element, ndim } = target.type as ArrayType;
  requireWritable(target, at);
  const source = keep(scope, body, isLiteral(operand) ? convert(scope, operand, element) : operand, "source");
  const view = keep(scope, body, target, "view");
  const put = (indices: readonly typed.Expr[], value: typed.Expr): typed.Stmt => ({
    kind: "Assign",
    target: elementOf(view, indices, at),
    value: convert(scope, value, element),
    at,
  });
  if (source.type.kind === "tuple" && ndim === 1) {
    requireExtent(scope, view, 0, count(source.type.items.length), body, at);
    body.push(...source.type.items.map((_, index) => put([count(index)], itemOf(source, index, at))));
    return;
  }
  const skipped = source.type.kind === "array" ? ndim - source.type.ndim : ndim;
  if (skipped < 0)
    scope.mismatch(operand, `This array has more axes than the ${ndim} that it is assigned to.`);
  for (let axis = skipped; axis < ndim; axis++) {
    requireExtent(scope, view, axis, extentOf(scope, source, axis - skipped, at), body, at);
  }
  const indices = Array.from({ length: ndim }, () => nameOf(scope.freshVariable("position", indexType), at));
  const value = source.type.kind === "array" ? elementOf(source, indices.slice(skipped), at) : source;
  const loops = indices.reduceRight(
    (inner: typed.Stmt, index, axis): typed.Stmt => {
      const stop = extentOf(scope, view, axis, at);
      return { kind: "For", target: index, start: count(0), stop, step: count(1), body: [inner], at };
    },
    put(indices, value),
  );
  body.push(loops);
}
