import { select } from "../build.ts";
import { fold } from "../fold.ts";
import type { Assign, Block, Expr, Kernel, Stmt } from "../ir.ts";
import {
  assignedBy,
  expressionsOf,
  mapBlocks,
  mapBodies,
  mapExpr,
  mapExpressions,
  readsAny,
  readsMemory,
  walkBlock,
  walkExpr,
  walkExpressions,
} from "../walk.ts";

/** Beyond these a line gets hard to read. */
const largestExpression = 48;
const farthestUse = 16;

function sizeOf(expr: Expr): number {
  let size = 0;
  walkExpr(expr, (part) => {
    // Most of an access's operands are extents and strides, which the reader does not count.
    size += part.kind === "load" ? -2 * part.access.axes.length : 1;
  });
  return size;
}

function tally(counts: Map<number, number>, id: number, change = 1): void {
  counts.set(id, (counts.get(id) ?? 0) + change);
}

/** What stays of `a, b = b, a` reads best as `new_b`. */
function namedAfterUse(stmt: Assign, later: Block): Assign {
  const { target } = stmt;
  if (!target.temporary) return stmt;
  const copy = later
    .slice(-farthestUse)
    .findLast(
      (next) => next.kind === "assign" && next.value.kind === "variable" && next.value.id === target.id,
    );
  if (copy?.kind !== "assign" || copy.target.temporary) return stmt;
  return { ...stmt, target: { ...target, name: `new_${copy.target.name}` } };
}

function tidyBody(body: Block, keepLoads: boolean): Block {
  const reads = new Map<number, number>();
  const writes = new Map<number, number>();
  walkExpressions(body, (expr) => expr.kind === "variable" && tally(reads, expr.id));
  walkBlock(body, (stmt) => assignedBy(stmt).forEach(({ id }) => tally(writes, id)));

  const asSelect = (stmt: Stmt): Stmt => {
    if (stmt.kind !== "if" || stmt.then.length !== 1 || stmt.otherwise.length !== 1) return stmt;
    const [yes, no] = [stmt.then[0], stmt.otherwise[0]];
    if (yes?.kind !== "assign" || no?.kind !== "assign") return stmt;
    if (!yes.target.temporary || yes.target.id !== no.target.id) return stmt;
    tally(writes, yes.target.id, -1);
    return { ...yes, value: select(stmt.test, yes.value, no.value), at: stmt.at, comment: stmt.comment };
  };

  /** `later` holds the statements that follow, the nearest last. */
  const forward = ({ target, value, comment }: Assign, later: Stmt[]): boolean => {
    if (!target.temporary || reads.get(target.id) !== 1 || writes.get(target.id) !== 1) return false;
    const wanted = new Set([target.id]);
    for (let index = later.length - 1; index >= later.length - farthestUse; index--) {
      const stmt = later[index];
      if (!stmt || stmt.kind === "while") return false;
      const user = (stmt.kind === "for" ? [stmt.start] : expressionsOf(stmt)).find((expr) =>
        readsAny(expr, wanted),
      );
      if (user) {
        if (keepLoads && readsMemory(value) && user.kind !== "variable") return false;
        if (user.kind !== "variable" && sizeOf(user) + sizeOf(value) > largestExpression) return false;
        const replace = (part: Expr): Expr =>
          part.kind === "variable" && part.id === target.id ? value : fold(part);
        later[index] = {
          ...mapExpressions(stmt, (expr) => mapExpr(expr, replace)),
          comment: comment ?? stmt.comment,
        };
        return true;
      }
      if (stmt.kind !== "assign" || comment || readsAny(value, new Set([stmt.target.id]))) return false;
    }
    return false;
  };

  const tidyBlock = (block: Block): Block => {
    const later: Stmt[] = [];
    for (const original of block.toReversed()) {
      const stmt = asSelect(mapBlocks(original, tidyBlock));
      if (stmt.kind !== "assign") later.push(stmt);
      else if (!forward(stmt, later)) later.push(namedAfterUse(stmt, later));
    }
    return later.reverse();
  };
  return tidyBlock(body);
}

/**
 * Puts back together the expressions that lowering took apart: a temporary that is read once moves to its use. With
 * `keepLoads` no load moves to where it might not be evaluated.
 */
export function tidy(kernel: Kernel, keepLoads: boolean): Kernel {
  return mapBodies(kernel, (body) => tidyBody(body, keepLoads));
}
