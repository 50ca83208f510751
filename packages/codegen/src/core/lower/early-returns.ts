import { assign, constant, not, when } from "../build.ts";
import type { Block, Stmt, Variable } from "../ir.ts";
import { alwaysLeaves, mapBlocks, someStmt } from "../walk.ts";

const isReturn = (stmt: Stmt): boolean => stmt.kind === "return";

/** Makes each Return of an inlined body skip to the body's end. `returned` is read only where no branch will do. */
export function removeReturns(body: Block, returned: Variable): Block {
  const rewrite = (block: Block, inLoop: boolean): Block => {
    const result: Stmt[] = [];
    for (const [index, stmt] of block.entries()) {
      const { at } = stmt;
      if (!someStmt([stmt], isReturn)) {
        result.push(stmt);
        continue;
      }
      if (stmt.kind === "return") {
        result.push(assign(returned, constant(true, "bool"), at));
        return inLoop ? [...result, { kind: "break", at }] : result;
      }
      if (inLoop) {
        result.push(mapBlocks(stmt, (nested) => rewrite(nested, true)));
        if (stmt.kind !== "if") result.push(when(returned, [{ kind: "break", at }], at));
        continue;
      }
      const rest = block.slice(index + 1);
      if (stmt.kind === "if" && (alwaysLeaves(stmt.then) || alwaysLeaves(stmt.otherwise))) {
        const extend = (side: Block): Block => rewrite(alwaysLeaves(side) ? side : [...side, ...rest], false);
        return [...result, mapBlocks(stmt, extend)];
      }
      const rewritten = mapBlocks(stmt, (nested) => rewrite(nested, stmt.kind !== "if"));
      return [...result, rewritten, when(not(returned), rewrite(rest, false), at)];
    }
    return result;
  };
  const [first] = body;
  return first ? [assign(returned, constant(false, "bool"), first.at), ...rewrite(body, false)] : body;
}
