import type { Axis, Dim3 } from "@warploom/ir";
import { add, constant, convert, expandPosition, mul } from "../../core/build.ts";
import { fold } from "../../core/fold.ts";
import type { Expr, Kernel } from "../../core/ir.ts";
import { bitsOf, isFloat, isSigned } from "../../core/scalars.ts";
import {
  argumentAt,
  assignedBy,
  mapExpr,
  mapExpressions,
  rewriteBlock,
  someExpr,
  walkBlock,
} from "../../core/walk.ts";
import { Liveness } from "./liveness.ts";
import { nodesIn } from "./queries.ts";

const largestRecomputed = 24;

interface Term {
  readonly expr: Expr;
  readonly factor: bigint;
}

function termsOf(expr: Expr, factor: bigint): Term[] {
  if (expr.kind === "operation" && expr.args.length === 2) {
    const [a, b] = [argumentAt(expr, 0), argumentAt(expr, 1)];
    if (expr.op === "add" || expr.op === "sub") {
      return [...termsOf(a, factor), ...termsOf(b, expr.op === "add" ? factor : -factor)];
    }
    if (expr.op === "mul" && a.kind === "const") return termsOf(b, factor * BigInt(a.value));
    if (expr.op === "mul" && b.kind === "const") return termsOf(a, factor * BigInt(b.value));
  }
  return [{ expr, factor }];
}

function axisOf({ expr }: Term, name: "threadIdx" | "blockIdx"): Axis | undefined {
  const inner = expr.kind === "convert" ? expr.value : expr;
  return inner.kind === "position" && inner.name === name ? inner.axis : undefined;
}

/** Finds `blockIdx * blockDim + threadIdx` in a sum, however it is spelt. */
function recogniseGrid(expr: Expr, { block, indexType }: Kernel & { block: Dim3 }): Expr {
  const { type } = expr;
  if (expr.kind !== "operation" || !isSigned(type) || bitsOf(type) > bitsOf(indexType)) return expr;
  const terms = termsOf(expr, 1n);
  for (const thread of terms) {
    const axis = axisOf(thread, "threadIdx");
    if (axis === undefined) continue;
    const wanted = thread.factor * BigInt(block[axis]);
    const partner = terms.find((term) => axisOf(term, "blockIdx") === axis && term.factor === wanted);
    if (!partner) continue;
    const grid = convert({ kind: "position", name: "grid", axis, type: indexType, at: expr.at }, type);
    return terms
      .filter((term) => term !== thread && term !== partner)
      .reduce(
        (total, term) => add(total, mul(term.expr, constant(term.factor, type))),
        mul(grid, constant(thread.factor, type)),
      );
  }
  return expr;
}

/**
 * Writes out, at each use, the variables that follow from the thread's position and the arguments alone. So they need
 * no saving across barriers, and it shows whether the kernel cares about anything but its place in the grid.
 */
export function inlinePositions(kernel: Kernel, block: Dim3): Kernel {
  const writes = new Map<number, number>();
  walkBlock(kernel.body, (stmt) =>
    assignedBy(stmt).forEach(({ id }) => writes.set(id, (writes.get(id) ?? 0) + 1)),
  );
  const unassigned = new Liveness(kernel.body).atEntry;
  const definitions = new Map<number, Expr>();
  const shaped = { ...kernel, block };

  const simplify = (expr: Expr): Expr => {
    if (expr.kind === "variable") return definitions.get(expr.id) ?? expr;
    if (expr.kind !== "position") return recogniseGrid(fold(expr), shaped);
    if (expr.name === "laneid") return mapExpr(expandPosition(expr), simplify);
    if (expr.name === "blockDim") return constant(block[expr.axis], expr.type);
    if (block[expr.axis] > 1) return expr;
    if (expr.name === "blockIdx")
      return convert({ ...expr, name: "grid", type: kernel.indexType }, expr.type);
    return expr.name === "threadIdx" ? constant(0, expr.type) : expr;
  };
  const mustBeKept = (part: Expr): boolean =>
    isFloat(part.type) ||
    part.kind === "load" ||
    part.kind === "foreign" ||
    (part.kind === "variable" && writes.has(part.id)) ||
    (part.kind === "operation" && ["floordiv", "mod"].includes(part.op) && part.args[1]?.kind !== "const");

  walkBlock(kernel.body, (stmt) => {
    if (stmt.kind !== "assign" || writes.get(stmt.target.id) !== 1 || unassigned.has(stmt.target.id)) return;
    const value = mapExpr(stmt.value, simplify);
    if (nodesIn(value) <= largestRecomputed && !someExpr(value, mustBeKept)) {
      definitions.set(stmt.target.id, { ...value, at: value.at ?? stmt.at });
    }
  });
  const body = rewriteBlock(kernel.body, (stmt) =>
    stmt.kind === "assign" && definitions.has(stmt.target.id)
      ? []
      : mapExpressions(stmt, (expr) => mapExpr(expr, simplify)),
  );
  return { ...kernel, body };
}
