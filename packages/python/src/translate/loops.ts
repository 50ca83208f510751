/** Every `for` becomes one over a range. */
import type { ast, Origin } from "@warploom/ir";
import { is } from "../host/values.ts";
import {
  namesBoundBy,
  namesIn,
  statementsInScope,
  type Expr,
  type ExprOf,
  type StmtOf,
} from "../syntax/tree.ts";
import { matchArguments, misuse } from "./arguments.ts";
import { assign, compact, item, literal, math, name, operation } from "./build.ts";
import { outerValue, type Context } from "./context.ts";

/** What a loop runs over, as its length and its item at an index. */
interface Sequence {
  readonly length: ast.Expr;
  itemAt(index: ast.Expr): ast.Expr;
}

function calleePath(context: Context, expr: Expr): string | undefined {
  const callee = expr.kind === "call" ? outerValue(context, expr.callee) : undefined;
  return is(callee, "external") ? callee.path : undefined;
}

function isRange(context: Context, expr: Expr): boolean {
  return /^(range|numba\.prange)$/.test(calleePath(context, expr) ?? "");
}

function boundsOf(context: Context, range: ExprOf<"call">): Pick<ast.For, "start" | "stop" | "step"> {
  const [first, stop, step, extra] = range.args.map(context.expr);
  if (!first || extra || range.keywords.length > 0)
    misuse(context, range, "takes one, two or three integers");
  return compact(stop ? { start: first, stop, step } : { stop: first });
}

export function translateFor(context: Context, loop: StmtOf<"for">, block: () => ast.Stmt[]): ast.Stmt[] {
  const { target, iterable } = loop;
  const at = context.at(loop);
  if (target.kind === "name" && iterable.kind === "call" && isRange(context, iterable)) {
    return [{ kind: "For", name: target.name, ...boundsOf(context, iterable), body: block(), at }];
  }
  const stem = namesIn(target).at(-1) ?? "item";
  const changed = new Set([loop, ...statementsInScope(loop.body)].flatMap(namesBoundBy));
  const before: ast.Stmt[] = [];
  // The loop must go on over what it started with, whatever its body assigns.
  const hold = (value: ast.Expr, role: string): ast.Expr => {
    if (value.kind === "Const" || (value.kind === "Name" && !changed.has(value.name))) return value;
    const kept = name(context.fresh(`${stem}_${role}`), at);
    before.push(assign(kept, value, at));
    return kept;
  };
  const sequence = sequenceOf(context, iterable, hold, at);
  const [counter] = target.kind === "tuple" ? target.items : [];
  const countsItself =
    calleePath(context, iterable) === "enumerate" &&
    "args" in iterable &&
    iterable.args.length + iterable.keywords.length === 1;
  const index = name(
    countsItself && counter?.kind === "name" ? counter.name : context.fresh(`${stem}_index`),
    at,
  );
  const unpack = (into: ast.Expr, value: ast.Expr): ast.Stmt[] => {
    if (into.kind === "Tuple" && value.kind === "Tuple" && into.items.length === value.items.length) {
      return into.items.flatMap((part, i) => unpack(part, value.items[i] ?? value));
    }
    return into.kind === "Name" && into.name === index.name && value === index
      ? []
      : [assign(into, value, at)];
  };
  const body = [...unpack(context.expr(target), sequence.itemAt(index)), ...block()];
  return [...before, { kind: "For", name: index.name, stop: sequence.length, body, at }];
}

function sequenceOf(
  context: Context,
  iterable: Expr,
  hold: (value: ast.Expr, role: string) => ast.Expr,
  at: Origin,
): Sequence {
  const inner = (expr: Expr): Sequence => sequenceOf(context, expr, hold, at);
  const binary = (op: "add" | "sub" | "mul" | "floordiv", a: ast.Expr, b: ast.Expr): ast.Expr =>
    operation(op, [a, b], at);
  if (iterable.kind === "call" && isRange(context, iterable)) {
    const bounds = boundsOf(context, iterable);
    const start = bounds.start && hold(bounds.start, "start");
    const stop = hold(bounds.stop, "stop");
    const step = bounds.step && hold(bounds.step, "step");
    if (!start) return { length: stop, itemAt: (index) => index };
    return {
      length: step
        ? operation("neg", [binary("floordiv", binary("sub", start, stop), step)], at)
        : binary("sub", stop, start),
      itemAt: (index) => binary("add", start, step ? binary("mul", index, step) : index),
    };
  }
  const path = calleePath(context, iterable);
  if (iterable.kind === "call" && path === "zip") {
    const parts = iterable.args.map(inner);
    const lengths = parts.map(({ length }) => length);
    return {
      length: lengths.length === 1 && lengths[0] ? lengths[0] : math("min", lengths, at),
      itemAt: (index) => ({ kind: "Tuple", items: parts.map((part) => part.itemAt(index)), at }),
    };
  }
  if (iterable.kind === "call" && (path === "enumerate" || path === "reversed")) {
    const [source, first] = matchArguments(context, iterable, ["iterable", "start"], 1) as [Expr, Expr?];
    const { length, itemAt } = inner(source);
    if (path === "reversed")
      return {
        length,
        itemAt: (index) => itemAt(binary("sub", binary("sub", length, literal(1n, at)), index)),
      };
    const start = first && hold(context.expr(first), "start");
    return {
      length,
      itemAt: (index) => ({
        kind: "Tuple",
        items: [start ? binary("add", start, index) : index, itemAt(index)],
        at,
      }),
    };
  }
  const values = hold(context.expr(iterable), "values");
  return { length: math("len", [values], at), itemAt: (index) => item(values, index, at) };
}
