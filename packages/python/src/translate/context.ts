import type { ast, Origin, StructType } from "@warploom/ir";
import { evaluate } from "../host/evaluate.ts";
import type { Host } from "../host/host.ts";
import { lookUp } from "../host/scope.ts";
import { is, type Scope, type UserFunction, type Value } from "../host/values.ts";
import { SourceError } from "../syntax/grammar.ts";
import { operandsOf, type Expr, type Range } from "../syntax/tree.ts";

/** What the names from outside a function become. A Numba module and Warploom's own text differ in this. */
export interface Globals {
  /** In Warploom's own text, annotations are types, and inference reports the names that nothing defines. */
  readonly dialect: "numba" | "warploom";
  /** Whether a name is the document's own, and so stays as it is written. */
  owns(name: string): boolean;
  /** The expression for a name, or a dotted name, that has this value. */
  reference(context: Context, expr: Expr, value: Value): ast.Expr;
  /** The formula behind a constant that only exists because Numba takes no formula as a shape. */
  shape?(context: Context, expr: Expr): ast.Expr | undefined;
  /** The name under which a record dtype is declared. */
  record(type: StructType, at: Origin): string;
}

/** The state of translating one function or formula. */
export interface Context {
  readonly host: Host;
  /** The function's variables are bound here, to values of the kind `variable`. */
  readonly scope: Scope;
  /** When the globals are frozen. */
  readonly time: number;
  readonly globals: Globals;
  /** Takes an error that spoils one statement, so that the next can still be read. */
  report(error: SourceError, at: Origin): void;
  warn(code: string, message: string, at: Origin): void;
  /** A name that the function does not use yet. */
  fresh(base: string): string;
  at(range: Range): Origin;
  expr(expr: Expr): ast.Expr;
}

export function unsupported(range: Range, message: string): never {
  throw new SourceError(message, range, "unsupported");
}

export function textOf({ scope }: Context, { from, to }: Range): string {
  const text = scope.file.text.slice(from, to).replace(/\s+/g, " ");
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}

export function isVariable({ scope, time }: Context, name: string): boolean {
  return is(lookUp(scope, name, time)?.value, "variable");
}

/** Whether an expression mentions nothing that is known only at run time, or that has to stay a name. */
export function isStatic(context: Context, expr: Expr): boolean {
  if (expr.kind === "name") return !isVariable(context, expr.name) && !context.globals.owns(expr.name);
  return operandsOf(expr).every((operand) => isStatic(context, operand));
}

const stepsPerValue = 100_000;

export function hostValue({ host, scope, time }: Context, expr: Expr): Value {
  host.steps = stepsPerValue;
  return evaluate(host, scope, expr, time);
}

/** The value of a name, or of a path of attributes and constant subscripts, that lies outside the kernel. */
export function outerValue(context: Context, expr: Expr): Value | undefined {
  return isStatic(context, expr) && isPath(expr) ? hostValue(context, expr) : undefined;
}

function isPath(expr: Expr): boolean {
  return (
    expr.kind === "name" || ((expr.kind === "attribute" || expr.kind === "subscript") && isPath(expr.object))
  );
}

/** The definition behind a callee, if it is known. */
export function functionOf(context: Context, callee: Expr): UserFunction | undefined {
  const value = isPath(callee) ? hostValue(context, callee) : undefined;
  return is(value, "variable") ? value.inner : is(value, "function") ? value : undefined;
}
