import type { ast, AstNode } from "@warploom/ir";
import { bodiesOf, headerOf, type Body } from "../formula/bodies.ts";
import { contains, findAll } from "../formula/rewrite.ts";
import { arraysIn, variablesSetBy } from "./paths.ts";

const PER_THREAD = new Set(["threadIdx", "grid", "laneid"]);

/** Gives a test of whether the threads of one block may take different ways through a frame. */
export function divergenceIn(fn: ast.FunctionDef): (frame: ast.Stmt) => boolean {
  const varying = new Set([
    ...arraysIn(fn.body, "local"),
    ...(fn.role === "device" ? fn.parameters.map(({ name }) => name) : []),
  ]);
  const differs = (node: AstNode): boolean => {
    if (node.kind === "ThreadPosition") return PER_THREAD.has(node.name);
    if (node.kind === "Name") return varying.has(node.name);
    return node.kind === "Atomic" || node.kind === "Warp" || node.kind === "Call" || node.kind === "TempLoad";
  };
  const readsVarying = (statement: ast.Stmt): boolean => findAll([headerOf(statement)], differs).length > 0;
  const breaksUnevenly = (body: Body): boolean =>
    body.some(
      (statement) =>
        statement.kind === "If" &&
        (readsVarying(statement)
          ? contains(statement, "Break")
          : bodiesOf(statement).some(([, inner]) => breaksUnevenly(inner))),
    );
  const diverges = (frame: ast.Stmt): boolean =>
    readsVarying(frame) || ((frame.kind === "For" || frame.kind === "While") && breaksUnevenly(frame.body));
  const spread = (body: Body): void => {
    for (const statement of body) {
      if (diverges(statement)) for (const name of variablesSetBy([statement])) varying.add(name);
      else for (const [, inner] of bodiesOf(statement)) spread(inner);
    }
  };
  for (let known = -1; known < varying.size; spread(fn.body)) known = varying.size;
  return diverges;
}
