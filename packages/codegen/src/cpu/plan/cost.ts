/** Estimates the cycles that a thread takes, in a lane of a vector and on its own. */
import { sizeOf, type Axis } from "@warploom/ir";
import { constant } from "../../core/fold.ts";
import type { Access, Block, Expr, Stmt } from "../../core/ir.ts";
import { bitsOf, isFloat } from "../../core/scalars.ts";
import { assignedBy, blocksOf, expressionsOf, operands, walkExpr } from "../../core/walk.ts";
import { widestInterleaving, type CpuTarget } from "../options.ts";
import { callsLibrary, isLoop } from "./queries.ts";

/** How a value changes from one thread to the next: not at all, mostly by one, by another constant, or otherwise. */
const [same, adjacent, spaced, scattered] = [0, 1, 2, 3];
/** What a lane adds to an access that is not one run: along a row, down a column, and anywhere. */
const cyclesPerLane = { row: 0.5, column: 1.2, gather: 2.6 };
const iterationsAssumed = 8;
/** In a loop whose length depends on data, lanes idle until the last has finished. */
const idleness = 1.7;

/** Each is for one thread alone, then for one vector register. They are rough figures for a recent x86 core. */
const cycles = {
  operation: [0.3, 0.5],
  division: [4, 5],
  library: [15, 15],
  access: [0.7, 1],
  /** A branch on data, which is often guessed wrong. */
  branch: [4, 1],
  /** One thread waits for the result of its previous iteration. */
  iteration: [2, 1],
} as const;

interface Cost {
  readonly alone: number;
  readonly inLane: number;
  /** Whether some access would be a gather or a scatter. */
  readonly scatters: boolean;
}

function changesAlong(body: Block, axis: Axis): (exprs: readonly Expr[]) => number {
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
        if (expr.op !== "mul" && expr.op !== "lshift") return worst(expr.args);
        return worst(expr.args) !== same &&
          expr.args.some(({ kind }, i) => kind === "const" && (expr.op === "mul" || i > 0))
          ? Math.max(spaced, worst(expr.args))
          : amplified(expr.args);
      case "load":
        return amplified(operands(expr));
      default:
        return worst(operands(expr));
    }
  }
  const visit = (block: Block, divergent: boolean): boolean =>
    block.reduce((changed, stmt) => {
      const own = worst(expressionsOf(stmt).slice(0, 1));
      const change = stmt.kind === "for" || (stmt.kind === "assign" && !divergent) ? own : scattered;
      const raised = assignedBy(stmt).filter(({ id }) => change > (variables.get(id) ?? same));
      for (const { id } of raised) variables.set(id, change);
      const within = blocksOf(stmt).map((nested) =>
        visit(nested, stmt.kind === "if" ? own === scattered : divergent),
      );
      return changed || raised.length > 0 || within.includes(true);
    }, false);
  while (visit(body, false));
  return worst;
}

function isShort(stride: Expr, scalars: number): boolean {
  const step = stride.kind === "const" ? Number(stride.value) * scalars : Infinity;
  return step >= -1 && step <= widestInterleaving;
}

function spreadCycles(change: number, shortStride: boolean): number {
  if (change === scattered) return cyclesPerLane.gather;
  if (shortStride) return change === spaced ? cyclesPerLane.row : 0;
  return change === same ? 0 : cyclesPerLane.column;
}

function kindOf(expr: Expr): keyof typeof cycles | undefined {
  if (callsLibrary(expr)) return expr.kind === "math" && expr.name === "sqrt" ? "division" : "library";
  if (
    expr.kind === "operation" &&
    ["div", "floordiv", "mod"].includes(expr.op) &&
    expr.args[1]?.kind !== "const"
  )
    return "division";
  return ["operation", "math", "select"].includes(expr.kind) ? "operation" : undefined;
}

/** With the lanes along an axis, of which `filled` at most have a thread. */
export function costAlong(body: Block, axis: Axis, { vectorBits }: CpuTarget, filled: number): Cost {
  const changeOf = changesAlong(body, axis);
  const cost = { alone: 1, inLane: 1 / filled, scatters: false };

  const visit = (block: Block, alone: number, together: number): void => {
    const count = (kind: keyof typeof cycles, bits = 32): void => {
      cost.alone += alone * cycles[kind][0];
      cost.inLane += (together * cycles[kind][1]) / Math.min(filled, vectorBits / bits);
    };
    const access = ({ buffer, offset, axes, type }: Access): void => {
      const scalars = (8 * sizeOf(buffer.element)) / bitsOf(type);
      const indices = [{ index: offset, stride: constant(axes.length > 0 ? 2 ** 30 : 1, "int32") }, ...axes];
      const extra = Math.max(
        ...indices.map(({ index, stride }) => spreadCycles(changeOf([index]), isShort(stride, scalars))),
      );
      count("access");
      if (extra === 0 || buffer.space === "local") return;
      cost.inLane += together * extra;
      cost.scatters = true;
    };
    const statement = (stmt: Stmt): void => {
      if ("access" in stmt) access(stmt.access);
      for (const expr of expressionsOf(stmt)) {
        walkExpr(expr, (part) => {
          const kind = kindOf(part);
          if (part.kind === "load") access(part.access);
          else if (kind) count(kind, isFloat(part.type) ? bitsOf(part.type) : 32);
        });
      }
      const onData = changeOf(expressionsOf(stmt)) === scattered;
      if (stmt.kind === "if" && onData) count("branch");
      if (!isLoop(stmt))
        return blocksOf(stmt).forEach((side) => visit(side, onData ? alone / 2 : alone, together));
      cost.alone += alone * iterationsAssumed * cycles.iteration[0];
      visit(stmt.body, alone * iterationsAssumed, together * iterationsAssumed * (onData ? idleness : 1));
    };
    block.forEach(statement);
  };
  visit(body, 1, 1);
  return cost;
}
