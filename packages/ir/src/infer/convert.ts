import { constValue, makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import { isComplex, unifyNumbers } from "../rules.ts";
import { printType } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import {
  familyOf,
  arrayType,
  isInteger,
  sameType,
  tupleType,
  types,
  type ArrayType,
  type ClosureType,
  type FunctionType,
  type NumberType,
  type Type,
} from "../types.ts";
import { elementOf, itemsOf, type Of } from "./build.ts";
import { isLiteral, literalAs, literalTypeBeside, type Literal } from "./literals.ts";
import type { Scope } from "./scope.ts";
import { giveUp, type Operand } from "./session.ts";

/** A literal in a tuple has taken a type already, but converts from its exact value. */
const literalSources = new WeakMap<Operand, Literal>();

/** The type for a message, with an array's memory space where that is not plain. */
export function describe(type: Type): string {
  if (type.kind !== "array") return printType(type);
  return `${type.space === "global" ? "an" : `a ${type.space}`} array ${printType(type)}`;
}

function typeLiteral(scope: Scope, source: Literal, type: NumberType): typed.Expr {
  const { session } = scope;
  const result = literalAs(source, type);
  const port = session.ports.get(source);
  if (port) session.ports.set(result, port);
  session.recordInput(port ?? {}, type);
  session.recordOutput(source.at, type);
  return result;
}

/** Gives a literal the type that it takes when nothing decides. */
export function settle(scope: Scope, operand: Operand): typed.Expr {
  if (!isLiteral(operand)) return operand;
  const result = typeLiteral(scope, operand, operand.type);
  literalSources.set(result, operand);
  return result;
}

export function requireNumber(
  scope: Scope,
  operand: Operand,
  what: string,
): Operand & { readonly type: NumberType } {
  const { type } = operand;
  if (type.kind === "number") return operand as Of<NumberType>;
  const advice =
    type.kind === "array"
      ? " Load one element of it."
      : type.kind === "struct"
        ? " Take one of its fields."
        : "";
  return scope.mismatch(operand, `${what} takes a number, and this is ${describe(type)}.${advice}`);
}

export function requireInteger(
  scope: Scope,
  operand: Operand,
  what: string,
): Operand & { readonly type: NumberType } {
  const { type } = operand;
  if (isInteger(type) || sameType(type, types.bool)) return operand as Of<NumberType>;
  const advice = type.kind === "number" ? " Divide with // instead of /, or convert with int(…)." : "";
  return scope.mismatch(operand, `${what} must be an integer, and this is ${describe(type)}.${advice}`);
}

/** Numba truncates a float that is given as a slice's bound or an atomic's index. */
export function truncated(scope: Scope, operand: Operand): Operand {
  const truncates = scope.rules === "numba" && familyOf(operand.type) === "float";
  return truncates ? convert(scope, operand, types.int64) : operand;
}

/** The types of operands that meet. Under the gpu rules a literal among them follows the others. */
export function typesTogether(scope: Scope, operands: readonly Operand[]): Type[] {
  const fixed = operands.flatMap((operand) =>
    !isLiteral(operand) && operand.type.kind === "number" ? [operand.type] : [],
  );
  if (scope.rules === "numba" || fixed.length === 0) return operands.map(({ type }) => type);
  const other = fixed.reduce((a, b) => unifyNumbers("gpu", a, b));
  return operands.map((operand) => (isLiteral(operand) ? literalTypeBeside(operand, other) : operand.type));
}

/** A view with no axes, of a struct: how Numba holds a record. */
export function isReference(type: Type): type is ArrayType {
  return type.kind === "array" && type.ndim === 0 && type.element.kind === "struct";
}

export function referenceTo({ pointer, at }: typed.Dereference): typed.Expr {
  const { element, ndim, space } = pointer.array.type as ArrayType;
  if (ndim === 0) return pointer.array;
  return {
    kind: "ArrayNew",
    type: arrayType(element, 0, "C", space),
    array: pointer.array,
    axes: pointer.indices,
    at,
  };
}

/** What a variable or a parameter holds of a value. Under Numba's rules, a record in an array is not copied. */
export function bindable(scope: Scope, operand: Operand): typed.Expr {
  const isRecord =
    scope.rules === "numba" && operand.kind === "Dereference" && operand.type.kind === "struct";
  return isRecord ? referenceTo(operand) : settle(scope, operand);
}

/** Whether an array can be seen as `wanted`, wherever its memory is. */
export function viewsAs(given: ArrayType, wanted: ArrayType): boolean {
  const layoutFits = wanted.layout === "A" || wanted.layout === given.layout;
  return sameType(given.element, wanted.element) && given.ndim === wanted.ndim && layoutFits;
}

/** The type of a value that is one of two, if there is one. */
export function unify(scope: Scope, a: Type, b: Type): Type | undefined {
  if (sameType(a, b)) return a;
  if (a.kind === "number" && b.kind === "number") return unifyNumbers(scope.rules, a, b);
  if (a.kind === "tuple" && b.kind === "tuple" && a.items.length === b.items.length) {
    const items = a.items.map((item, index) => unify(scope, item, required(b.items[index])));
    return items.every((item) => item !== undefined) ? tupleType(items) : undefined;
  }
  if (a.kind === "array" && b.kind === "array") {
    const common = arrayType(a.element, a.ndim, a.layout === b.layout ? a.layout : "A", a.space);
    return a.space === b.space && viewsAs(b, common) ? common : undefined;
  }
  for (const [one, other] of [
    [a, b],
    [b, a],
  ] as const) {
    if (isReference(one) && sameType(one.element, other)) return other;
    if (one.kind === "closure" && other.kind === "function" && one.captures.length === 0) return other;
  }
  return undefined;
}

export function whyNotUnified(a: Type, b: Type): string {
  const advice =
    a.kind === "closure" && b.kind === "closure"
      ? " Put the functions in a typed function list, and pick one by its index."
      : a.kind === "array" && b.kind === "array" && a.space !== b.space
        ? " A view stays in one kind of memory: use each array on its own path."
        : "";
  return `${describe(a)} on one path and ${describe(b)} on another, which have no common type.${advice}`;
}

/** Converts operands that are alternatives to their common type. */
export function unifyAll(scope: Scope, operands: readonly Operand[], subject: string): typed.Expr[] {
  const type = typesTogether(scope, operands).reduce(
    (a, b, index) =>
      unify(scope, a, b) ?? scope.mismatch(required(operands[index]), `${subject} is ${whyNotUnified(a, b)}`),
  );
  return operands.map((operand) => convert(scope, operand, type, "Promotion"));
}

export function truth(scope: Scope, operand: Operand): typed.Expr {
  return convert(scope, requireNumber(scope, operand, "A condition"), types.bool);
}

export function convert(
  scope: Scope,
  operand: Operand,
  type: Type,
  kind: typed.Conversion["kind"] = "Coercion",
  at: Origin = scope.originOf(operand),
): typed.Expr {
  const from = operand.type;
  if (from.kind === "number" && type.kind === "number") {
    if (isComplex(from) && !isComplex(type) && type.name !== "bool") {
      scope.mismatch(
        operand,
        `A ${from.name} does not fit a ${type.name}. Take its .real, its .imag or its abs(…).`,
      );
    }
    if (isLiteral(operand)) return typeLiteral(scope, operand, type);
    if (from.name === type.name) return operand;
    const source = scope.rules === "gpu" ? literalSources.get(operand) : undefined;
    if (source) return typeLiteral(scope, source, type);
    if (
      operand.kind === "Const" &&
      operand.name === undefined &&
      operand.at.output === undefined &&
      !isComplex(type)
    ) {
      return makeConst(constValue(operand), type, operand.at);
    }
    return { kind, type, value: operand, at };
  }
  const value = settle(scope, operand);
  if (sameType(from, type)) return value;
  if (from.kind === "tuple" && type.kind === "tuple" && from.items.length === type.items.length) {
    const items = itemsOf(scope, value, at).map((item, index) =>
      convert(scope, item, required(type.items[index]), kind),
    );
    return { kind: "Tuple", type, items, at: value.kind === "Tuple" ? value.at : at };
  }
  if (
    from.kind === "array" &&
    type.kind === "array" &&
    viewsAs(from, type) &&
    from.space === type.space &&
    !type.shape
  ) {
    return { kind, type, value, at };
  }
  if (isReference(from) && sameType(from.element, type)) return elementOf(value, [], at);
  if (from.kind === "closure" && type.kind === "function")
    return functionValue(scope, from, type, scope.placeOf(value));
  return scope.mismatch(operand, `This is ${describe(from)}, and ${describe(type)} is needed here.`);
}

function functionValue(
  scope: Scope,
  closure: ClosureType,
  type: FunctionType,
  at: Origin,
): typed.FunctionValue {
  const callable = required(scope.session.callables[closure.id]);
  const { definition } = callable;
  if (closure.captures.length > 0) {
    const message = `${closure.name} captures ${callable.captures.join(", ")}, so it cannot be a function value. Pass them as arguments.`;
    refuse("type-mismatch", message, at);
  }
  if (definition.parameters.length !== type.parameters.length) {
    const message = `${closure.name} has ${definition.parameters.length} parameters, so it is not a ${printType(type)}.`;
    refuse("type-mismatch", message, at);
  }
  const request = { ...callable, parameters: type.parameters, result: type.result };
  const callee = scope.typer.specialise(scope, request, at).function ?? giveUp();
  return { kind: "FunctionValue", type, callee: callee.id, at: scope.originOf({ at }) };
}
