import type { Block, Expr, Stmt } from "../../core/ir.ts";
import { assignedBy, blocksOf, expressionsOf, someExpr } from "../../core/walk.ts";
import { readsOf } from "./liveness.ts";
import { isBarrier, isLoop, jumpsOut } from "./queries.ts";

/** Which variables and which control flow are the same for all the threads of a block that have not returned. */
export class Uniformity {
  private readonly varying = new Set<number>();

  constructor(body: Block) {
    for (let known = -1; known < this.varying.size;) {
      known = this.varying.size;
      this.visit(body, false);
    }
  }

  varies(expr: Expr): boolean {
    return someExpr(expr, (part) => {
      if (part.kind === "variable") return this.varying.has(part.id);
      if (part.kind === "load") return part.access.buffer.space === "local";
      return part.kind === "position" && (part.name === "threadIdx" || part.name === "grid");
    });
  }

  /** Whether threads that start an If or a loop together may take different ways through it. */
  diverges(stmt: Stmt): boolean {
    return this.testVaries(stmt) || (isLoop(stmt) && this.someLeaveEarly(stmt.body));
  }

  testVaries(stmt: Stmt): boolean {
    return expressionsOf(stmt).some((expr) => this.varies(expr));
  }

  private someLeaveEarly(block: Block): boolean {
    return block.some(
      (stmt) =>
        stmt.kind === "if" &&
        (this.varies(stmt.test)
          ? jumpsOut([stmt])
          : blocksOf(stmt).some((side) => this.someLeaveEarly(side))),
    );
  }

  private visit(block: Block, divergent: boolean): void {
    for (const stmt of block) {
      for (const { id } of assignedBy(stmt)) {
        const ownValue = stmt.kind === "atomic" || (stmt.kind !== "countingBarrier" && this.testVaries(stmt));
        // Nothing reads a counter outside its loop, and a counting barrier has a variable to itself.
        if (ownValue || (divergent && stmt.kind === "assign")) this.varying.add(id);
      }
      for (const nested of blocksOf(stmt)) this.visit(nested, divergent || this.diverges(stmt));
    }
  }
}

/**
 * The statements that run once for the whole block: barriers, the control flow around them, and whatever that
 * depends on. All control flow that holds a barrier must be uniform.
 */
export function blockLevelStatements(body: Block): Set<Stmt> {
  const statements = new Set<Stmt>();
  const needed = new Set<number>();
  const visit = (block: Block, inBlockLevelLoop: boolean): boolean =>
    block.reduce((any, stmt) => {
      const inLoop = isLoop(stmt) ? statements.has(stmt) : inBlockLevelLoop;
      const holdsSome = blocksOf(stmt)
        .map((nested) => visit(nested, inLoop))
        .includes(true);
      const jumps = inLoop && (stmt.kind === "break" || stmt.kind === "continue");
      if (!holdsSome && !jumps && !isBarrier(stmt) && !assignedBy(stmt).some(({ id }) => needed.has(id)))
        return any;
      statements.add(stmt);
      if (!isBarrier(stmt)) for (const id of readsOf(stmt)) needed.add(id);
      return true;
    }, false);
  for (let known = -1; known < statements.size;) {
    known = statements.size;
    visit(body, false);
  }
  return statements;
}
