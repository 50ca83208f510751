import type { Origin } from "@warploom/ir";
import { assign, constant, Ids, isConstant, not, when } from "../../core/build.ts";
import type { Block, Expr, Kernel, Select, Stmt, Variable } from "../../core/ir.ts";
import {
  mapBodies,
  mapExpressions,
  mapOperands,
  readsMemory,
  rewriteBlock,
  someExpr,
} from "../../core/walk.ts";

function mustBranch(expr: Expr): expr is Select {
  if (expr.kind !== "select") return false;
  const sides = [expr.then, expr.otherwise];
  const shortCircuits = isConstant(expr.otherwise, false) || isConstant(expr.then, true);
  return shortCircuits ? sides.some((side) => someExpr(side, mustBranch)) : sides.some(readsMemory);
}

/** WGSL's `select` evaluates both sides. Where one of them loads or calls, this makes an If of it. */
export function branchForSelects(kernel: Kernel): Kernel {
  const ids = new Ids(kernel.nextId);
  const branch = (target: Variable, value: Expr, at: Origin): Block => {
    const before: Stmt[] = [];
    if (!mustBranch(value)) {
      const simple = hoist(value, before, at);
      return [...before, assign(target, simple, at)];
    }
    const test = hoist(value.test, before, at);
    return [...before, when(test, branch(target, value.then, at), at, branch(target, value.otherwise, at))];
  };
  const hoist = (expr: Expr, before: Stmt[], at: Origin): Expr => {
    if (!mustBranch(expr)) return mapOperands(expr, (operand) => hoist(operand, before, at));
    const chosen = ids.variable("chosen", expr.type);
    before.push(...branch(chosen, expr, at));
    return { ...chosen, at: expr.at };
  };
  const rewrite = (stmt: Stmt): Block => {
    const { at } = stmt;
    if (stmt.kind === "assign") return branch(stmt.target, stmt.value, at);
    const before: Stmt[] = [];
    const simple = { ...mapExpressions(stmt, (expr) => hoist(expr, before, at)), comment: undefined };
    if (simple.kind !== "while" || before.length === 0) return [...before, simple];
    const leave = when(not(simple.test), [{ kind: "break", at }], at);
    return [{ ...simple, test: constant(true, "bool"), body: [...before, leave, ...simple.body] }];
  };
  const keepingComment = (stmt: Stmt): Block =>
    rewrite(stmt).map((part, i) => (i === 0 ? { ...part, comment: stmt.comment } : part));
  return { ...mapBodies(kernel, (body) => rewriteBlock(body, keepingComment)), nextId: ids.next };
}
