import { query, required, walk, type typed } from "@warploom/ir";
import { constant, convert, not, when } from "../build.ts";
import type { Block, Expr, Stmt } from "../ir.ts";
import { widened } from "../scalars.ts";
import { assignedIn, readsAny, readsMemory } from "../walk.ts";
import { tempKey, type Frame } from "./frame.ts";
import { assignPlace, assignVariable, variableOf } from "./places.ts";
import { scalar, viewsOf } from "./values.ts";

export function commentOf(node: typed.Stmt | typed.FunctionDef): string | undefined {
  return query(node, "comment")?.toString();
}

export function lowerStatements(frame: Frame, body: readonly typed.Stmt[]): void {
  const { b } = frame;
  const outer = b.at;
  for (const stmt of body) {
    b.at = stmt.at;
    const { block } = b.collect(() => lowerStatement(frame, stmt));
    const comment = commentOf(stmt);
    if (block[0] && comment) block[0] = { ...block[0], comment };
    b.emit(...block);
  }
  b.at = outer;
}

function lowerStatement(frame: Frame, stmt: typed.Stmt): void {
  const { b, expression } = frame;
  const { at } = stmt;
  const one = (expr: typed.Expr): Expr => scalar(expression(expr));
  switch (stmt.kind) {
    case "Assign":
      return assignPlace(frame, stmt);
    case "TempStore":
      return assignVariable(frame, tempKey(stmt.id), expression(stmt.value));
    case "MaybeUnused":
      return void expression(stmt.value);
    case "If":
      return b.emit(when(one(stmt.test), nested(frame, stmt.body), at, nested(frame, stmt.otherwise)));
    case "For":
      return lowerFor(frame, stmt);
    case "While":
      return b.emit(untilViewsSettle(frame, () => lowerWhile(frame, stmt)));
    case "Break":
      return b.emit({ kind: "break", at });
    case "Continue":
      return b.emit({ kind: "continue", at });
    case "Return":
      return frame.leave(stmt.value && expression(stmt.value));
    case "Barrier":
      return b.effect({ kind: "barrier", scope: stmt.scope, mask: stmt.mask && one(stmt.mask), at });
    case "Fence":
      return b.effect({ kind: "fence", scope: stmt.scope, at });
    case "Print": {
      const values = b.sequence(
        stmt.items.filter((item) => typeof item !== "string"),
        expression,
      );
      const items = stmt.items.map((item) => (typeof item === "string" ? item : scalar(values.shift())));
      return b.emit({ kind: "print", items, at });
    }
    case "Raise":
      return b.emit({ kind: "fail", failure: { code: "assertion", message: stmt.message }, values: [], at });
    case "CheckError":
      return b.emit(when(not(one(stmt.test)), nested(frame, [stmt.raise]), at));
  }
}

function nested(frame: Frame, body: readonly typed.Stmt[]): Block {
  return frame.b.collect(() => frame.statements(body)).block;
}

/** A loop may read a view that its last iteration pointed at another buffer, so lower it until none is new. */
function untilViewsSettle<T>(frame: Frame, lower: () => T): T {
  const count = (): number =>
    [...frame.variables.values()].flatMap(viewsOf).flatMap(({ buffers }) => buffers).length;
  const before = count();
  const lowered = lower();
  return count() === before ? lowered : untilViewsSettle(frame, lower);
}

function lowerWhile(frame: Frame, { test: condition, body: source, at }: typed.While): Stmt {
  const { block: prelude, value } = frame.b.collect(() => frame.expression(condition));
  const [test, body] = [scalar(value), nested(frame, source)];
  if (prelude.length === 0) return { kind: "while", test, body, at };
  const leave = when(not(test), [{ kind: "break", at }], at);
  return { kind: "while", test: constant(true, "bool"), body: [...prelude, leave, ...body], at };
}

const loopOnlyVariables = new WeakMap<typed.FunctionDef, Set<string>>();

/** The variables that only For loops assign, and that are read only inside such a loop, with no nesting. */
function loopOnly(definition: typed.FunctionDef): Set<string> {
  const known = loopOnlyVariables.get(definition);
  if (known) return known;
  const candidates = new Set(definition.locals.map(({ id }) => id));
  const inside = new Set<object>();
  walk(definition.body, (node) => {
    if (node.kind === "Assign") candidates.delete(variableOf(node.target) ?? "");
    if (node.kind === "Name" && !inside.has(node)) candidates.delete(node.id);
    if (node.kind !== "For") return;
    inside.add(node.target);
    walk(node.body, (below) => {
      if (below.kind === "Name" && below.id === node.target.id) inside.add(below);
      if (below.kind === "For" && below.target.id === node.target.id) candidates.delete(node.target.id);
    });
  });
  loopOnlyVariables.set(definition, candidates);
  return candidates;
}

function lowerFor(frame: Frame, stmt: typed.For): void {
  const { b, definition, variables } = frame;
  const { id } = stmt.target;
  const target = scalar(variables.get(id));
  const type = widened(target.type);
  const [start, stop, step] = b
    .sequence([stmt.start, stmt.stop, stmt.step], frame.expression)
    .map((bound) => convert(scalar(bound), type));
  const name = target.kind === "variable" ? target.name : id;
  const direct = type === target.type && loopOnly(definition).has(id);
  const counter = b.ids.variable(direct ? name : `next_${name}`, type, !direct);
  if (direct) variables.set(id, counter);
  const body = untilViewsSettle(frame, () => {
    return b.collect(() => {
      if (!direct) assignVariable(frame, id, convert(counter, target.type));
      frame.statements(stmt.body);
    }).block;
  });
  const changed = assignedIn(body);
  const once = (bound: Expr, role: string): Expr =>
    readsMemory(bound) || readsAny(bound, changed) ? scalar(b.pin(bound, `${name}_${role}`)) : bound;
  const bounds = {
    start: required(start),
    stop: once(required(stop), "stop"),
    step: once(required(step), "step"),
  };
  b.emit({ kind: "for", counter, ...bounds, body, at: stmt.at });
}
