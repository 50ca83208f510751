import type * as ast from "../ast.ts";
import { makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { isComplex } from "../rules.ts";
import type * as typed from "../typed.ts";
import { types } from "../types.ts";
import { attributeOf } from "./access.ts";
import { inferAssign, inferAugAssign } from "./assign.ts";
import { itemsOf, keep, knownValue, store, twice } from "./build.ts";
import { condition, inferFor, inferIf, inferWhile, typeUnreachable } from "./control.ts";
import { convert, describe, requireInteger, settle } from "./convert.ts";
import { descend } from "./expressions.ts";
import { isLiteral } from "./literals.ts";
import { withoutPorts } from "./liveness.ts";
import { inferName } from "./names.ts";
import type { Scope } from "./scope.ts";
import { giveUp } from "./session.ts";

export function inferStatements(
  scope: Scope,
  body: readonly ast.Stmt[],
  out: typed.Stmt[] = [],
): typed.Stmt[] {
  const { session } = scope;
  for (const [index, node] of body.entries()) {
    if (!scope.reachable) {
      typeUnreachable(scope, body.slice(index, index + maxUnreachable));
      break;
    }
    const first = out.length;
    const at = scope.originOf(node);
    session.attempt(() => descend(scope, at, () => inferStatement(scope, node, out, at)));
    const statement = out[first];
    if (statement && node.annotations) Object.assign(statement, { annotations: node.annotations });
  }
  return out;
}

/** Each run of unreachable statements is typed inside the one before it, so this also bounds that recursion. */
const maxUnreachable = 100;

function inferStatement(scope: Scope, node: ast.Stmt, out: typed.Stmt[], at: Origin): void {
  switch (node.kind) {
    case "Assign":
      return inferAssign(scope, node, out, at);
    case "AugAssign":
      return inferAugAssign(scope, node, out, at);
    case "TempStore":
      return storeTemp(scope, node, out);
    case "MaybeUnused":
      out.push({
        kind: "MaybeUnused",
        value: settle(scope, scope.typer.expression(scope, node.value, false)),
        at,
      });
      return;
    case "If":
      return inferIf(scope, node, out, at);
    case "For":
      return inferFor(scope, node, out, at);
    case "While":
      return inferWhile(scope, node, out, at);
    case "Break":
    case "Continue":
      return jump(scope, node.kind, out, at);
    case "Return":
      return inferReturn(scope, node.value, out, at);
    case "Barrier": {
      const mask = node.scope === "warp" ? { mask: warpMask(scope, node.mask, at) } : {};
      out.push({ kind: "Barrier", scope: node.scope, ...mask, at });
      return;
    }
    case "Fence":
      out.push({ kind: "Fence", scope: node.scope, at });
      return;
    case "Print":
      return inferPrint(scope, node, out, at);
    case "Assert": {
      const raise: typed.Raise = {
        kind: "Raise",
        message: node.message || "The condition does not hold.",
        at,
      };
      out.push({ kind: "CheckError", test: condition(scope, node.test) ?? giveUp(), raise, at });
      return;
    }
    case "Raise":
      out.push({
        kind: "Raise",
        message: node.message ? `${node.exception}: ${node.message}` : node.exception,
        at,
      });
      scope.reachable = false;
      return;
    case "Closure":
      scope.environment.set(node.function.name, { kind: "function", definition: node.function });
      return;
  }
}

function storeTemp(scope: Scope, { temp, value }: ast.TempStore, out: typed.Stmt[]): void {
  scope.temps.delete(temp.id);
  const operand = scope.infer(value);
  if (isLiteral(operand)) {
    scope.temps.set(temp.id, operand);
    return;
  }
  const load = store(scope, out, operand, temp.id);
  const constant = knownValue(scope, operand);
  if (constant) scope.tempConstants.set(load.id, constant);
  scope.temps.set(temp.id, load);
}

function jump(scope: Scope, kind: "Break" | "Continue", out: typed.Stmt[], at: Origin): void {
  const { loop, environment } = scope;
  if (!loop) refuse("misplaced-statement", `${kind} belongs inside a For or a While.`, at);
  out.push({ kind, at });
  loop[kind === "Break" ? "breaks" : "continues"].push({
    environment: new Map(environment),
    append: (statement) => out.splice(-1, 0, statement),
  });
  scope.reachable = false;
}

/** The statement is filled in once every Return has been seen, and so the result's type is known. */
export function inferReturn(scope: Scope, node: ast.Expr | undefined, out: typed.Stmt[], at: Origin): void {
  scope.reachable = false;
  let value = node && scope.typer.expression(scope, node, false);
  if (value?.type.kind === "void") {
    out.push({ kind: "MaybeUnused", value: settle(scope, value), at });
    value = undefined;
  }
  // The result may change the struct, so it is evaluated first.
  if (value && !isLiteral(value) && scope.self !== undefined) value = keep(scope, out, value, "result");
  const self = scope.self === undefined ? undefined : settle(scope, inferName(scope, scope.self, at));
  const statement: typed.Return = { kind: "Return", at };
  out.push(statement);
  scope.returns.push({ value, self, at, replace: (final) => Object.assign(statement, final) });
}

function warpMask(scope: Scope, mask: ast.Expr | undefined, at: Origin): typed.Expr {
  if (!mask) return makeConst(-1n, types.uint32, at);
  return convert(scope, requireInteger(scope, scope.infer(mask), "The mask"), types.uint32);
}

function inferPrint(scope: Scope, node: ast.Print, out: typed.Stmt[], at: Origin): void {
  const numbers = (value: typed.Expr): typed.Expr[] => {
    const { type } = value;
    if (type.kind === "tuple") return itemsOf(scope, value, at).flatMap(numbers);
    if (type.kind !== "number")
      scope.mismatch(value, `Print takes numbers and text, and this is ${describe(type)}.`);
    if (!isComplex(type)) return [value];
    const [first, second] = twice(scope, value, at);
    return [attributeOf(scope, first, "real", at), attributeOf(scope, second, "imag", at)];
  };
  const items = scope.session.attemptAll(node.items, (item): (typed.Expr | string)[] => {
    const bare = withoutPorts(item);
    return bare.kind === "Text" ? [bare.text] : numbers(settle(scope, scope.infer(item)));
  });
  out.push({ kind: "Print", items: items.flat(), at });
}
