/** Questions about core statements that several steps of the plan ask. */
import type { Block, Expr, For, Kernel, Stmt, While } from "../../core/ir.ts";
import { isFloat } from "../../core/scalars.ts";
import {
  assignedBy,
  blocksOf,
  expressionsOf,
  mapExpr,
  mapExpressions,
  rewriteBlock,
  someStmt,
  walkBlock,
  walkExpr,
} from "../../core/walk.ts";
import { readsOf } from "./liveness.ts";

export function isLoop(stmt: Stmt): stmt is For | While {
  return stmt.kind === "for" || stmt.kind === "while";
}

export function isBarrier({ kind }: Stmt): boolean {
  return kind === "barrier" || kind === "countingBarrier";
}

export function waits(stmt: Stmt): boolean {
  return someStmt([stmt], isBarrier);
}

/** Whether a block holds a jump of these kinds that belongs to the loop around it. */
export function jumpsOut(block: Block, kinds: readonly string[] = ["break", "continue"]): boolean {
  return block.some(
    (stmt) =>
      kinds.includes(stmt.kind) || (!isLoop(stmt) && blocksOf(stmt).some((side) => jumpsOut(side, kinds))),
  );
}

/** Rewrites every expression of a kernel from its leaves up. Every statement is a new object afterwards. */
export function mapKernelExpressions(kernel: Kernel, change: (expr: Expr) => Expr): Kernel {
  const body = rewriteBlock(kernel.body, (stmt) => ({
    ...mapExpressions(stmt, (expr) => mapExpr(expr, change)),
  }));
  return { ...kernel, body };
}

export function nodesIn(expr: Expr): number {
  let count = 0;
  walkExpr(expr, () => count++);
  return count;
}

/** A rough count of the instructions that a block takes. */
export function sizeOfBlock(block: Block): number {
  let size = 0;
  walkBlock(block, (stmt) => (size += expressionsOf(stmt).reduce((total, expr) => total + nodesIn(expr), 1)));
  return size;
}

function spinsIn(loop: While): boolean {
  const deciding = new Set<number>();
  for (let known = -1; known < deciding.size;) {
    known = deciding.size;
    walkBlock([loop], (stmt) => {
      const decides = "test" in stmt || assignedBy(stmt).some(({ id }) => deciding.has(id));
      if (decides) for (const id of readsOf(stmt)) deciding.add(id);
    });
  }
  return someStmt(
    loop.body,
    (stmt) =>
      stmt.kind === "fence" || (stmt.kind === "atomic" && !!stmt.result && deciding.has(stmt.result.id)),
  );
}

/** Whether a thread may loop until another changes memory, as at a mutex. In lockstep that would never end. */
export function spins(body: Block): boolean {
  return someStmt(body, (stmt) => stmt.kind === "while" && spinsIn(stmt));
}

/** A bound on the instructions that one thread runs, or Infinity where the text does not give one. */
export function workOf(block: Block): number {
  return block.reduce((total, stmt) => {
    const own = expressionsOf(stmt).reduce((sum, expr) => sum + nodesIn(expr), 1);
    const nested = blocksOf(stmt).reduce((sum, side) => sum + workOf(side), 0);
    if (!isLoop(stmt)) return total + own + nested;
    const [start, stop] = expressionsOf(stmt);
    if (start?.kind !== "const" || stop?.kind !== "const") return Infinity;
    return total + (1 + Math.abs(Number(stop.value) - Number(start.value))) * (own + nested);
  }, 0);
}

const inlineMath = [
  "abs",
  "min",
  "max",
  "floor",
  "ceil",
  "trunc",
  "rint",
  "copysign",
  "fma",
  "isnan",
  "isinf",
  "isfinite",
];

/** Whether an expression is a math function that takes many cycles. */
export function callsLibrary(expr: Expr): boolean {
  return expr.kind === "math" && isFloat(expr.type) && !inlineMath.includes(expr.name);
}
