import { required, type ast, type AstNode, type Origin } from "@warploom/ir";
import { allStatements, bodiesOf, headerOf, mapBodies, type Body } from "../formula/bodies.ts";
import { namesAssigned } from "../formula/read.ts";
import { findAll } from "../formula/rewrite.ts";

/** A statement, and the list that holds it. */
export interface Step {
  readonly body: Body;
  readonly index: number;
  readonly statement: ast.Stmt;
}

/** From the outermost frame down to the first statement that itself evaluates something of the node. */
export function pathTo(body: Body, { node }: Origin): Step[] | undefined {
  for (const [index, statement] of body.entries()) {
    const step = { body, index, statement };
    if (findAll([headerOf(statement)], ({ at }) => at.node === node).length > 0) return [step];
    for (const [, inner] of bodiesOf(statement)) {
      const rest = pathTo(inner, { node });
      if (rest) return [step, ...rest];
    }
  }
  return undefined;
}

/** The function's body, with `count` statements at the end of a path replaced. */
export function spliceAt(path: readonly Step[], count: number, statements: Body): Body {
  const [step, next] = path;
  const { body, index, statement } = required(step, "a step");
  if (!next) return body.toSpliced(index, count, ...statements);
  return body.with(
    index,
    mapBodies(statement, (inner) =>
      inner === next.body ? spliceAt(path.slice(1), count, statements) : inner,
    ),
  );
}

export function namesIn(nodes: readonly AstNode[]): string[] {
  return findAll(nodes, ({ kind }) => kind === "Name").map((node) => (node as ast.Name).name);
}

/** The variables that statements assign, in their frames too. An array that they store in is not one. */
export function variablesSetBy(body: Body): string[] {
  return allStatements(body).flatMap((statement) => {
    if (statement.kind === "For") return [statement.name];
    const assigns = statement.kind === "Assign" || statement.kind === "AugAssign";
    return assigns && statement.target.kind !== "Subscript" ? namesAssigned(statement.target) : [];
  });
}

/** The arrays that a function allocates in a memory space. */
export function arraysIn(body: Body, space: "shared" | "local"): string[] {
  return variablesSetBy(
    allStatements(body).filter(
      (statement) =>
        statement.kind === "Assign" &&
        statement.value.kind === "ArrayNewEmpty" &&
        statement.value.space === space,
    ),
  );
}
