/** Python classes in a kernel: named tuples, and the classes that Numba's extension API lays out as structs. */
import { structType, type ast, type StructType } from "@warploom/ir";
import { toType } from "../host/dtypes.ts";
import { allStatements } from "../host/modules.ts";
import { moduleScope, ownBinding } from "../host/scope.ts";
import { attempt, is, type Namespace, type Scope, type UserFunction } from "../host/values.ts";
import { parseFile } from "../syntax/statements.ts";
import type { Expr, ExprOf } from "../syntax/tree.ts";
import { allArguments } from "./arguments.ts";
import { item, literal, name, operatorNamed } from "./build.ts";
import { hostValue, outerValue, unsupported, type Context } from "./context.ts";

function isNamedTuple({ fields, definition }: Namespace): boolean {
  return (
    fields !== undefined &&
    (definition?.bases.some((base) => "name" in base && base.name === "NamedTuple") ?? true)
  );
}

function methodOf(owner: Namespace, method: string): UserFunction | undefined {
  const value = ownBinding(owner.scope, method)?.value;
  return is(value, "function") ? value : undefined;
}

/** The fields of a class whose `__init__` does nothing but `self.x = x`. */
function plainFields(owner: Namespace): string[] | undefined {
  const { parameters = [], body = [] } = methodOf(owner, "__init__")?.definition ?? {};
  const fields = parameters.slice(1).map((parameter) => parameter.name);
  const stored = body.flatMap((statement) => {
    if (statement.kind === "expression" && statement.value.kind === "literal") return [];
    const [target] = statement.kind === "assign" ? statement.targets : [];
    const source = statement.kind === "assign" && statement.value.kind === "name" ? statement.value.name : "";
    return target?.kind === "attribute" && target.name === source ? source : "";
  });
  return fields.length > 0 && stored.toSorted().join() === fields.toSorted().join() ? fields : undefined;
}

const layouts = new WeakMap<Namespace, StructType | undefined>();

/** The types come from the list of `(field, type)` that the file gives to a StructModel or a jitclass. */
function layoutOf(context: Context, owner: Namespace): StructType | undefined {
  if (layouts.has(owner)) return layouts.get(owner);
  const fields = plainFields(owner)?.join();
  const host = { ...context, scope: moduleScope(owner.scope), time: Infinity };
  const candidates = fields === undefined ? [] : allStatements(parseFile(owner.scope.file.text));
  const layout = candidates
    .flatMap((each) =>
      each.kind === "assign" && each.value.kind === "list"
        ? [attempt(() => toType(hostValue(host, each.value)))]
        : [],
    )
    .find((type) => type?.kind === "struct" && type.fields.map((field) => field.name).join() === fields);
  layouts.set(owner, layout?.kind === "struct" ? structType(owner.name, layout.fields) : undefined);
  return layouts.get(owner);
}

export function construct(context: Context, owner: Namespace, call: ExprOf<"call">): ast.Expr {
  const at = context.at(call);
  const values = (fields: readonly string[]): ast.Expr[] =>
    allArguments(context, call, ...fields).map(context.expr);
  if (owner.fields && isNamedTuple(owner)) return { kind: "Tuple", items: values(owner.fields), at };
  const layout =
    layoutOf(context, owner) ??
    unsupported(
      call.callee,
      `A kernel cannot make a ${owner.name}: its fields have no types. Use a named tuple, or an array of records.`,
    );
  const callee = name(context.globals.record(layout, at), at);
  return { kind: "Call", callee, args: values(layout.fields.map((field) => field.name)), at };
}

function valuesInScope(scope: Scope | undefined): Namespace[] {
  if (!scope) return [];
  // Only what is defined here: an import's value would have its module read.
  const own = [...scope.history.values()].flatMap((history) => {
    const value: unknown = Object.getOwnPropertyDescriptor(history.at(-1)?.binding ?? {}, "value")?.value;
    return is(value as Namespace, "namespace") ? [value as Namespace] : [];
  });
  return [...own, ...valuesInScope(scope.parent)];
}

/** `value.member` or `value.member(args)`, where the member's name belongs to one of the file's classes. */
export function member(
  context: Context,
  object: Expr,
  memberName: string,
  args?: readonly Expr[],
): ast.Expr | undefined {
  if (context.globals.dialect !== "numba") return undefined;
  const at = context.at(object);
  const classes = valuesInScope(context.scope);
  const places = new Set(classes.filter(isNamedTuple).map(({ fields }) => fields?.indexOf(memberName) ?? -1));
  places.delete(-1);
  const [place] = places;
  if (!args && place !== undefined && !/^(shape|size|real|imag)$/.test(memberName)) {
    const known = classOf(context, object)?.fields?.indexOf(memberName) ?? -1;
    if (known < 0 && places.size > 1)
      unsupported(object, `Several named tuples have a field ${memberName}. Pick it by its index.`);
    return item(context.expr(object), literal(BigInt(known < 0 ? place : known), at), at);
  }
  const owner = classes.find((each) => methodOf(each, memberName) && layoutOf(context, each));
  const method = owner && methodOf(owner, memberName);
  if (!method || (!args && method.definition.decorators.length === 0)) return undefined;
  const callee = context.globals.reference(context, object, method);
  return { kind: "Call", callee, args: [object, ...(args ?? [])].map(context.expr), at };
}

/** The class of a constructor's result, followed through variables and operators. */
function classOf(context: Context, expr: Expr, depth = 0): Namespace | undefined {
  if (depth > 16) return undefined;
  if (expr.kind === "binary") return classOf(context, expr.left, depth + 1);
  const value =
    expr.kind === "call"
      ? outerValue(context, expr.callee)
      : expr.kind === "name"
        ? hostValue(context, expr)
        : undefined;
  if (is(value, "variable")) return value.first && classOf(context, value.first, depth + 1);
  return expr.kind === "call" && is(value, "namespace") ? value : undefined;
}

/** `a + b`, where the class of `a` defines `__add__`. */
export function overloadedOperator(context: Context, expr: ExprOf<"binary">): ast.Expr | undefined {
  const op = operatorNamed(expr.operator, 2);
  const special = `__${op === "div" ? "truediv" : op}__`;
  const owner = classOf(context, expr.left);
  return owner && methodOf(owner, special) && member(context, expr.left, special, [expr.right]);
}
