import type { Axis } from "@warploom/ir";
import { isConstant } from "../../core/fold.ts";
import type { Access, Block, Expr } from "../../core/ir.ts";
import { assignedBy, blocksOf, expressionsOf, operands, walkBlock, walkExpr } from "../../core/walk.ts";
import { isLoop } from "./queries.ts";

/** How a value changes from one thread to the next: not at all, mostly by one, or otherwise. */
const [same, adjacent, scattered] = [0, 1, 2];
const costs = [0.5, 1, 8];
const iterationsAssumed = 8;

export interface AccessCost {
  readonly total: number;
  /** Whether some access would be a gather or a scatter. */
  readonly scatters: boolean;
}

/** Estimates what a kernel's memory accesses cost if its lanes lie along an axis. */
export function accessCost(body: Block, axis: Axis): AccessCost {
  const variables = new Map<number, number>();
  const worst = (exprs: readonly Expr[]): number => Math.max(same, ...exprs.map(changeOf));
  const amplified = (exprs: readonly Expr[]): number => (worst(exprs) === same ? same : scattered);
  function changeOf(expr: Expr): number {
    switch (expr.kind) {
      case "position":
        return expr.axis === axis && (expr.name === "threadIdx" || expr.name === "grid") ? adjacent : same;
      case "variable":
        return variables.get(expr.id) ?? same;
      case "select":
        return worst([expr.then, expr.otherwise]);
      case "operation":
        return expr.op === "mul" || expr.op === "lshift" ? amplified(expr.args) : worst(expr.args);
      case "load":
        return amplified(operands(expr));
      default:
        return worst(operands(expr));
    }
  }
  for (let changed = true; changed;) {
    changed = false;
    walkBlock(body, (stmt) => {
      for (const { id } of assignedBy(stmt)) {
        const change =
          stmt.kind === "assign" || stmt.kind === "for" ? worst(expressionsOf(stmt).slice(0, 1)) : scattered;
        if (change <= (variables.get(id) ?? same)) continue;
        variables.set(id, change);
        changed = true;
      }
    });
  }

  const cost = { total: 1, scatters: false };
  const count = ({ buffer, offset, axes }: Access, weight: number): void => {
    if (buffer.space === "local") return;
    const changes = axes.map(({ index, stride }) =>
      isConstant(stride, 1) ? changeOf(index) : amplified([index]),
    );
    const change = Math.max(axes.length > 0 ? amplified([offset]) : changeOf(offset), ...changes);
    cost.total += weight * (costs[change] ?? 0);
    cost.scatters ||= change === scattered;
  };
  const visit = (block: Block, weight: number): void => {
    for (const stmt of block) {
      if ("access" in stmt) count(stmt.access, 1.5 * weight);
      for (const expr of expressionsOf(stmt))
        walkExpr(expr, (part) => part.kind === "load" && count(part.access, weight));
      for (const nested of blocksOf(stmt)) visit(nested, isLoop(stmt) ? weight * iterationsAssumed : weight);
    }
  };
  visit(body, 1);
  return cost;
}
