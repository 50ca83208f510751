/** Questions about jumps, and about which threads of a block take them together. */
import type { Block, Expr, Stmt } from "../../core/ir.ts";
import { assignedBy, expressionsOf, someExpr } from "../../core/walk.ts";

export type Jump = Extract<Stmt, { kind: "break" | "continue" | "return" }>;

function isJump(stmt: Stmt): stmt is Jump {
  return stmt.kind === "break" || stmt.kind === "continue" || stmt.kind === "return";
}

/** The jumps that leave a block. */
export function jumpsOut(block: Block): Jump[] {
  return block.flatMap((stmt) => {
    if (stmt.kind === "if") return [...jumpsOut(stmt.then), ...jumpsOut(stmt.otherwise)];
    if ("body" in stmt) return jumpsOut(stmt.body).filter(({ kind }) => kind === "return");
    return isJump(stmt) ? [stmt] : [];
  });
}

/**
 * Which values may differ between the threads of a block. It is never bolder than WGSL's uniformity analysis: all
 * that comes from memory or from a function varies.
 */
export class Uniformity {
  readonly varying = new Set<number>();

  varies(expr: Expr): boolean {
    return someExpr(expr, (part) => {
      if (part.kind === "variable") return this.varying.has(part.id);
      if (part.kind === "position") return ["threadIdx", "grid", "laneid"].includes(part.name);
      return part.kind === "load" || part.kind === "pureCall" || part.kind === "foreign";
    });
  }

  /** Of a statement's own expressions. */
  headVaries(stmt: Stmt): boolean {
    return expressionsOf(stmt).some((expr) => this.varies(expr));
  }

  /** Whether some threads may jump out of the block while others stay. */
  hasVaryingJump(block: Block): boolean {
    return block.some((stmt) => {
      if (jumpsOut([stmt]).length === 0 || isJump(stmt)) return false;
      return stmt.kind === "if"
        ? this.headVaries(stmt) || this.hasVaryingJump(stmt.then) || this.hasVaryingJump(stmt.otherwise)
        : this.diverges(stmt);
    });
  }

  /** Whether threads may run different iterations of a loop. */
  diverges(loop: Stmt): boolean {
    return this.headVaries(loop) || ("body" in loop && this.hasVaryingJump(loop.body));
  }

  /** Adds the variables that vary in a body whose threads all enter it together. */
  study(body: Block): void {
    const visit = (block: Block, apart: boolean): void => {
      for (const stmt of block) {
        const split =
          apart ||
          (stmt.kind === "countingBarrier"
            ? false
            : stmt.kind === "if"
              ? this.headVaries(stmt)
              : this.diverges(stmt));
        const fromOthers = stmt.kind === "atomic" || stmt.kind === "warp" || stmt.kind === "call";
        if (split || fromOthers) for (const { id } of assignedBy(stmt)) this.varying.add(id);
        if (stmt.kind === "if") for (const side of [stmt.then, stmt.otherwise]) visit(side, split);
        if ("body" in stmt) visit(stmt.body, split);
      }
    };
    for (let known = -1; known < this.varying.size;) {
      known = this.varying.size;
      visit(body, false);
    }
  }
}
