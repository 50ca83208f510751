/**
 * In a grid-stride loop a thread's next element is a whole grid away, so a lane group that ran to the end alone would
 * take one cache line from every few pages. Here the whole block takes each stride together, as a GPU's threads do.
 */
import type { Dim3 } from "@warploom/ir";
import { add, assign, constant, Ids, isConstant, lt, sub, when } from "../../core/build.ts";
import type { Block, Expr, For, Kernel, Stmt } from "../../core/ir.ts";
import { assignedIn, readsAny, readsMemory, someStmt } from "../../core/walk.ts";
import { Liveness } from "./liveness.ts";
import { isLoop, jumpsOut, spins, waits } from "./queries.ts";
import { Uniformity } from "./uniformity.ts";

function isPosition(expr: Expr, name: string): boolean {
  if (expr.kind === "convert") return expr.type === "int64" && isPosition(expr.value, name);
  return expr.kind === "position" && expr.name === name && expr.axis === 0;
}

function isGridSize(expr: Expr, block: Dim3): boolean {
  if (expr.kind !== "operation" || expr.op !== "mul") return isPosition(expr, "gridsize");
  return (
    expr.args.some((arg) => isPosition(arg, "gridDim")) && expr.args.some((arg) => isConstant(arg, block[0]))
  );
}

/** `i = start`, then `while i < stop: …; i += step`, as the For that it stands for. */
function asFor(before: Stmt | undefined, stmt: Stmt, liveness: Liveness): For | undefined {
  if (stmt.kind === "for") return stmt;
  if (stmt.kind !== "while" || before?.kind !== "assign" || before.target.type !== "int64") return undefined;
  const counter = before.target;
  const otherOperand = (expr: Expr, op: string): Expr | undefined => {
    const [first, second] = expr.kind === "operation" && expr.op === op ? expr.args : [];
    return first?.kind === "variable" && first.id === counter.id ? second : undefined;
  };
  const [body, last] = [stmt.body.slice(0, -1), stmt.body.at(-1)];
  const stop = otherOperand(stmt.test, "lt");
  const step = last?.kind === "assign" && last.target.id === counter.id && otherOperand(last.value, "add");
  if (!stop || !step || readsMemory(stop) || readsAny(stop, assignedIn(stmt.body))) return undefined;
  if (assignedIn(body).has(counter.id) || liveness.after(stmt).has(counter.id)) return undefined;
  return { kind: "for", counter, start: before.value, stop, step, body, at: stmt.at };
}

export interface Strided {
  readonly kernel: Kernel;
  /** The step of each such loop, by the id of its counter. */
  readonly strides: ReadonlyMap<number, Expr>;
}

export function strideTogether(kernel: Kernel, block: Dim3): Strided {
  const strides = new Map<number, Expr>();
  if (spins(kernel.body) || !kernel.body.some(isLoop)) return { kernel, strides };
  const [ids, liveness, uniformity] = [
    new Ids(kernel.nextId),
    new Liveness(kernel.body),
    new Uniformity(kernel.body),
  ];
  const body = kernel.body.flatMap((stmt, index): Stmt | Block => {
    const loop = asFor(kernel.body[index - 1], stmt, liveness);
    if (!loop || !isPosition(loop.start, "grid") || !isGridSize(loop.step, block)) return stmt;
    // A body with a loop of its own has work enough to hide the wait for memory.
    if (uniformity.varies(loop.stop) || jumpsOut(loop.body) || waits(loop) || someStmt(loop.body, isLoop))
      return stmt;
    const { counter, start, stop, at } = loop;
    const offset = ids.variable("offset", counter.type);
    const iteration = when(
      lt(start, sub(stop, offset)),
      [assign(counter, add(start, offset), at), ...loop.body],
      at,
    );
    strides.set(counter.id, loop.step);
    const together: Block = [iteration, { kind: "barrier", scope: "local", at }];
    return { ...loop, counter: offset, start: constant(0, counter.type), body: together };
  });
  return { kernel: { ...kernel, body, nextId: ids.next }, strides };
}
