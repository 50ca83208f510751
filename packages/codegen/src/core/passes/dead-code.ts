import { not } from "../build.ts";
import type { Block, Buffer, Kernel, Stmt } from "../ir.ts";
import {
  buffersIn,
  callsIn,
  expressionsOf,
  mapBodies,
  readsMemory,
  rewriteBlock,
  walkBlock,
  walkExpr,
} from "../walk.ts";

function liveVariables(body: Block, isNeeded: (stmt: Stmt) => boolean): Set<number> {
  const sources = new Map<number, number[]>();
  const pending: number[] = [];
  walkBlock(body, (stmt) => {
    let reads = pending;
    if (stmt.kind === "assign" && !isNeeded(stmt)) {
      reads = sources.get(stmt.target.id) ?? [];
      sources.set(stmt.target.id, reads);
    }
    for (const expr of expressionsOf(stmt)) {
      walkExpr(expr, (part) => part.kind === "variable" && reads.push(part.id));
    }
  });
  const live = new Set<number>();
  for (let id = pending.pop(); id !== undefined; id = pending.pop()) {
    if (live.has(id)) continue;
    live.add(id);
    for (const source of sources.get(id) ?? []) pending.push(source);
  }
  return live;
}

function sweep(body: Block, keepLoads: boolean): Block {
  const isNeeded = (stmt: Stmt): boolean => keepLoads && expressionsOf(stmt).some(readsMemory);
  const live = liveVariables(body, isNeeded);
  let removedTest = false;
  const swept = rewriteBlock(body, (stmt) => {
    switch (stmt.kind) {
      case "assign": {
        const { target, value } = stmt;
        const changesNothing = value.kind === "variable" && value.id === target.id;
        return (live.has(target.id) && !changesNothing) || isNeeded(stmt) ? stmt : [];
      }
      case "atomic":
        return stmt.result && !live.has(stmt.result.id) ? { ...stmt, result: undefined } : stmt;
      case "if":
        if (stmt.then.length > 0 || isNeeded(stmt)) return stmt;
        if (stmt.otherwise.length > 0)
          return { ...stmt, test: not(stmt.test), then: stmt.otherwise, otherwise: [] };
        removedTest = true;
        return [];
      default:
        return stmt;
    }
  });
  return removedTest ? sweep(swept, keepLoads) : swept;
}

/**
 * Removes the variables, functions and buffers that nothing uses. With `keepLoads` a load stays even so, because the
 * emitter has yet to check its index.
 */
export function removeDeadCode(kernel: Kernel, keepLoads: boolean): Kernel {
  const swept = mapBodies(kernel, (body) => sweep(body, keepLoads));
  const callees = new Set<number>();
  const buffers = new Set<Buffer>();
  const reach = (body: Block): void => {
    for (const { callee } of callsIn(body)) callees.add(callee);
    for (const buffer of buffersIn(body)) buffers.add(buffer);
  };
  reach(swept.body);
  for (const { id, body } of swept.functions.toReversed()) if (callees.has(id)) reach(body);
  return {
    ...swept,
    functions: swept.functions.filter(({ id }) => callees.has(id)),
    buffers: swept.buffers.filter((buffer) => buffers.has(buffer)),
  };
}
