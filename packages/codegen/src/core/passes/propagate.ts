import { constant } from "../build.ts";
import { fold } from "../fold.ts";
import type { Block, Expr, Kernel, Stmt } from "../ir.ts";
import {
  alwaysLeaves,
  assignedBy,
  assignedIn,
  mapBlocks,
  mapBodies,
  mapExpr,
  mapExpressions,
  walkBlock,
} from "../walk.ts";

function sameLeaf(a: Expr, b: Expr): boolean {
  if (a.kind === "const") return b.kind === "const" && Object.is(a.value, b.value);
  return a.kind === "variable" && b.kind === "variable" && a.id === b.id;
}

/** The temporaries that only ever hold one constant or one parameter, such as the unit stride of a view. */
function findInvariants(body: Block): Map<number, Expr> {
  const assigned = assignedIn(body);
  const values = new Map<number, Expr | "varies">();
  for (let changed = true; changed;) {
    changed = false;
    walkBlock(body, (stmt) => {
      for (const { id, temporary } of assignedBy(stmt)) {
        let value: Expr | "varies" | undefined = "varies";
        if (stmt.kind === "assign" && temporary) {
          const source = stmt.value;
          if (source.kind === "const") value = source;
          if (source.kind === "variable") value = assigned.has(source.id) ? values.get(source.id) : source;
        }
        const known = values.get(id);
        if (!value || known === "varies" || (known && value !== "varies" && sameLeaf(known, value))) continue;
        values.set(id, known ? "varies" : value);
        changed = true;
      }
    });
  }
  return new Map([...values].filter((entry): entry is [number, Expr] => entry[1] !== "varies"));
}

function propagateIn(body: Block, block: Kernel["block"]): Block {
  const invariants = findInvariants(body);
  // A copy is good for as long as neither side has been assigned since it was made.
  const versions = new Map<number, number>();
  const copies = new Map<number, { source: Expr; version?: number }>();
  const overwrite = (id: number): void => {
    versions.set(id, (versions.get(id) ?? 0) + 1);
    copies.delete(id);
  };
  const versionOf = (expr: Expr): number | undefined =>
    expr.kind === "variable" ? versions.get(expr.id) : 0;

  const substitute = (expr: Expr): Expr => {
    if (expr.kind === "position" && block) {
      if (expr.name === "blockDim") return constant(block[expr.axis], expr.type);
      if (expr.name === "threadIdx" && block[expr.axis] === 1) return constant(0, expr.type);
    }
    if (expr.kind !== "variable") return fold(expr);
    const copy = copies.get(expr.id);
    const source =
      invariants.get(expr.id) ?? (copy && versionOf(copy.source) === copy.version ? copy.source : expr);
    return source === expr ? expr : { ...source, at: expr.at ?? source.at };
  };
  const simplify = (stmt: Stmt): Stmt => mapExpressions(stmt, (expr) => mapExpr(expr, substitute));

  const rewrite = (stmts: Block): Block => {
    const result: Stmt[] = [];
    for (const original of stmts) {
      if (original.kind === "for" || original.kind === "while") assignedIn([original]).forEach(overwrite);
      const stmt = simplify(original);
      if (stmt.kind === "if" && stmt.test.kind === "const") {
        for (const kept of rewrite(stmt.test.value ? stmt.then : stmt.otherwise)) result.push(kept);
      } else {
        for (const { id } of assignedBy(stmt)) overwrite(id);
        if (
          stmt.kind === "assign" &&
          stmt.target.temporary &&
          ["variable", "const", "position"].includes(stmt.value.kind)
        ) {
          copies.set(stmt.target.id, { source: stmt.value, version: versionOf(stmt.value) });
        }
        result.push(mapBlocks(stmt, rewriteNested));
      }
      if (alwaysLeaves(result)) break;
    }
    return result;
  };
  const rewriteNested = (stmts: Block): Block => {
    const result = rewrite(stmts);
    assignedIn(stmts).forEach(overwrite);
    return result;
  };
  return rewrite(body);
}

/** Replaces temporaries by what they copy, folds constants, and drops the code that cannot be reached. */
export function propagate(kernel: Kernel): Kernel {
  return mapBodies(kernel, (body) => propagateIn(body, kernel.block));
}
