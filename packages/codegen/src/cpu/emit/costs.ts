/** What is cheap enough to run for no lane, and what is small enough to write twice. */
import type { Block, Expr, Stmt } from "../../core/ir.ts";
import { blocksOf, expressionsOf, someExpr, someStmt } from "../../core/walk.ts";
import { callsLibrary, nodesIn, sizeOfBlock, workOf } from "../plan/queries.ts";

const largestHarmless = 48;
const largestCopy = 2500;
const largestUnrolled = 1500;
const harmlessStatements = ["assign", "if", "break", "continue", "return"];

function isCostly(expr: Expr): boolean {
  switch (expr.kind) {
    case "load":
    case "foreign":
      return true;
    case "math":
      return callsLibrary(expr);
    case "operation":
      return (expr.op === "floordiv" || expr.op === "mod") && expr.args[1]?.kind !== "const";
    default:
      return false;
  }
}

export function isHarmless(expr: Expr): boolean {
  return !someExpr(expr, isCostly) && nodesIn(expr) <= largestHarmless;
}

export function isHarmlessStatement(stmt: Stmt): boolean {
  return (
    harmlessStatements.includes(stmt.kind) &&
    expressionsOf(stmt).every(isHarmless) &&
    blocksOf(stmt).every(isHarmlessBlock)
  );
}

export function isHarmlessBlock(block: Block): boolean {
  return (
    block.length < largestHarmless &&
    block.every(isHarmlessStatement) &&
    sizeOfBlock(block) <= largestHarmless
  );
}

/** Masks cost little but in memory accesses. */
export function isWorthCopying(block: Block): boolean {
  const accesses = (stmt: Stmt): boolean =>
    "access" in stmt || expressionsOf(stmt).some((expr) => someExpr(expr, ({ kind }) => kind === "load"));
  return someStmt(block, accesses) && sizeOfBlock(block) <= largestCopy;
}

/** Masked code runs mostly at the edges of a grid, where size matters more than speed. */
export function isWorthUnrolling(body: Block, count: number, masked: boolean): boolean {
  return count * workOf(body) <= (masked ? largestUnrolled / 4 : largestUnrolled);
}
