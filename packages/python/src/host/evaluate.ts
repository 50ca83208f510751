import type { Clause, Expr, ExprOf, StmtOf } from "../syntax/tree.ts";
import { callValue, isCertain, noteLaunch } from "./calls.ts";
import { usualMeaning } from "./externals.ts";
import type { Host } from "./host.ts";
import { attribute, binary, itemsOf, joinText, store, subscript, truthOf, unary } from "./operators.ts";
import { bind, lookUp, newScope } from "./scope.ts";
import {
  attempt,
  giveUp,
  is,
  mutablePart,
  settled,
  spoil,
  unknown,
  type Binding,
  type Scope,
  type UserFunction,
  type Value,
} from "./values.ts";

/** The value of a host expression, or `unknown`. Names have the values that they had at `time`. */
export function evaluate(host: Host, scope: Scope, expr: Expr, time = Infinity): Value {
  host.steps--;
  const value = attempt(() => compute(host, scope, expr, time));
  if (value === undefined) return unknown;
  const part = mutablePart(value);
  if (part && !host.madeUnder.has(part)) {
    host.madeUnder.set(part, host.doubt);
    host.steps -= is(value, "array") ? value.places.length : is(value, "list") ? value.items.length : 0;
  } else if (is(value, "tuple") && expr.kind !== "name") host.steps -= value.items.length;
  return settled(value);
}

function compute(host: Host, scope: Scope, expr: Expr, time: number): Value {
  const valueOf = (part: Expr): Value => evaluate(host, scope, part, time);
  const valuesOf = (parts: readonly Expr[]): Value[] =>
    parts.flatMap((part) => (part.kind === "starred" ? itemsOf(valueOf(part.value)) : [valueOf(part)]));
  switch (expr.kind) {
    case "name": {
      const binding = lookUp(scope, expr.name, time);
      return binding ? binding.value : (usualMeaning(expr.name) ?? unknown);
    }
    case "literal":
      return expr.value;
    case "imaginary":
      return { kind: "complex", real: 0, imag: expr.value };
    case "formatted":
      return joinText(valuesOf(expr.parts));
    case "tuple":
    case "list":
      return { kind: expr.kind, items: valuesOf(expr.items) };
    case "dict":
      return { kind: "dict", entries: expr.entries.map(([key, value]) => [valueOf(key), valueOf(value)]) };
    case "comprehension":
      return { kind: "list", items: comprehend(host, newScope(scope.file, scope), expr.item, expr.clauses) };
    case "attribute": {
      const object = valueOf(expr.object);
      if (expr.name === "forall") noteLaunch(host, object);
      return attribute(object, expr.name);
    }
    case "subscript": {
      const object = valueOf(expr.object);
      noteLaunch(host, object);
      return subscript(object, valueOf(expr.index));
    }
    case "slice": {
      const bound = (part?: Expr): Value => (part ? valueOf(part) : null);
      return { kind: "slice", start: bound(expr.start), stop: bound(expr.stop), step: bound(expr.step) };
    }
    case "call": {
      const callee = valueOf(expr.callee);
      const args = attempt(() => valuesOf(expr.args)) ?? giveUp();
      return callValue(host, callee, { args, keywords: keywordsOf(expr, valueOf) });
    }
    case "unary":
      return unary(expr.operator, valueOf(expr.operand));
    case "binary":
      return binary(expr.operator, valueOf(expr.left), valueOf(expr.right));
    case "logic": {
      const left = valueOf(expr.left);
      return truthOf(left) === (expr.operator === "or") ? left : valueOf(expr.right);
    }
    case "compare": {
      const operands = expr.operands.map(valueOf);
      const results = expr.operators.map((operator, i) =>
        binary(operator, operands[i] ?? null, operands[i + 1] ?? null),
      );
      return results.length === 1 ? (results[0] ?? null) : results.every(truthOf);
    }
    case "conditional":
      return valueOf(truthOf(valueOf(expr.condition)) ? expr.then : expr.otherwise);
    case "lambda":
      return defineFunction(host, scope, lambdaDefinition(expr, "function"));
    default:
      return unknown;
  }
}

function keywordsOf(call: ExprOf<"call">, valueOf: (part: Expr) => Value): Map<string, Value> {
  const keywords = new Map<string, Value>();
  for (const { name, value: expr } of call.keywords) {
    const value = valueOf(expr);
    if (name !== "**") keywords.set(name, value);
    else if (is(value, "dict")) for (const [key, item] of value.entries) keywords.set(String(key), item);
    else keywords.set(name, unknown);
  }
  return keywords;
}

function comprehend(host: Host, scope: Scope, item: Expr, [clause, ...inner]: readonly Clause[]): Value[] {
  if (!clause) return [evaluate(host, scope, item)];
  return itemsOf(evaluate(host, scope, clause.iterable)).flatMap((value) => {
    if (host.steps <= 0) giveUp();
    unpack(host, scope, clause.target, value, (name, part) => bind(scope, { name, value: part }));
    const isKept = clause.conditions.every((condition) => truthOf(evaluate(host, scope, condition)));
    return isKept ? comprehend(host, scope, item, inner) : [];
  });
}

export function lambdaDefinition(
  { parameters, body, from, to }: ExprOf<"lambda">,
  name: string,
): StmtOf<"def"> {
  return {
    kind: "def",
    name,
    parameters,
    decorators: [],
    body: [{ kind: "return", value: body, from, to }],
    from,
    to,
  };
}

export function defineFunction(host: Host, scope: Scope, definition: StmtOf<"def">): UserFunction {
  const defaults = new Map<string, Binding>();
  for (const { name, fallback } of definition.parameters) {
    if (fallback) defaults.set(name, { name, value: evaluate(host, scope, fallback) });
  }
  return { kind: "function", definition, scope, defaults };
}

/** Assigns to a target: it stores into containers itself, and leaves names to `setName`. */
export function unpack(
  host: Host,
  scope: Scope,
  target: Expr,
  value: Value,
  setName: (name: string, value: Value) => void,
): void {
  switch (target.kind) {
    case "name":
      return setName(target.name, value);
    case "starred":
      return unpack(host, scope, target.value, unknown, setName);
    case "tuple":
    case "list": {
      const items = attempt(() => itemsOf(value));
      const fits = items?.length === target.items.length;
      return target.items.forEach((item, i) =>
        unpack(host, scope, item, fits ? (items[i] ?? null) : unknown, setName),
      );
    }
    case "subscript": {
      const object = evaluate(host, scope, target.object);
      const index = evaluate(host, scope, target.index);
      const stored = isCertain(host, object) && attempt(() => (store(object, index, value), true));
      if (is(object, "array")) host.steps -= is(index, "slice", "tuple") ? object.places.length >> 6 : 0;
      if (!stored || is(object, "unknown")) spoilTarget(host, scope, target);
      return;
    }
    case "attribute": {
      const object = evaluate(host, scope, target.object);
      if (is(object, "namespace"))
        bind(object.scope, { name: target.name, value: host.doubt > 0 ? unknown : value }, ++host.time);
      else if (target.name !== "writeable") spoilTarget(host, scope, target);
      return;
    }
    default:
      return;
  }
}

/** Makes unknown the container that `table[i].x` lies in. */
export function spoilTarget(host: Host, scope: Scope, target: Expr): void {
  if (target.kind === "subscript" || target.kind === "attribute") spoilTarget(host, scope, target.object);
  else if (target.kind === "name") spoil(evaluate(host, scope, target));
}
