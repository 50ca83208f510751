import type { ast, Axis } from "@warploom/ir";
import type { ExprOf } from "../syntax/tree.ts";
import { literal, operation } from "./build.ts";
import type { Context } from "./context.ts";

const advice = "Launch one block, or split the kernel here and launch the parts in turn.";

/** Blocks cannot wait for each other, but in a grid of one block `grid.sync()` is the block's barrier. */
export function gridBarrier(context: Context, call: ExprOf<"call">): ast.Stmt[] {
  const at = context.at(call);
  context.warn(
    "unsupported",
    `A barrier across the grid works only when the grid is one block. ${advice}`,
    at,
  );
  const blocks = ([0, 1, 2] as Axis[])
    .map((axis): ast.Expr => ({ kind: "ThreadPosition", name: "gridDim", axis, at }))
    .reduce((left, right) => operation("mul", [left, right], at));
  const test = operation("eq", [blocks, literal(1n, at)], at);
  return [
    { kind: "Assert", test, message: `Blocks cannot wait for each other. ${advice}`, at },
    { kind: "Barrier", scope: "global", at },
  ];
}
