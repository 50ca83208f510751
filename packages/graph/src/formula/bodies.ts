import type { ast } from "@warploom/ir";

export type Body = readonly ast.Stmt[];

/** The statements inside a statement, under the names of its frame's stacks. */
export function bodiesOf(statement: ast.Stmt): [stack: string, body: Body][] {
  switch (statement.kind) {
    case "If":
      return [
        ["then", statement.body],
        ["else", statement.otherwise],
      ];
    case "For":
    case "While":
      return [["body", statement.body]];
    case "Closure":
      return [["body", statement.function.body]];
    default:
      return [];
  }
}

export function mapBodies(statement: ast.Stmt, map: (body: Body) => Body): ast.Stmt {
  switch (statement.kind) {
    case "If":
      return { ...statement, body: map(statement.body), otherwise: map(statement.otherwise) };
    case "For":
    case "While":
      return { ...statement, body: map(statement.body) };
    case "Closure":
      return { ...statement, function: { ...statement.function, body: map(statement.function.body) } };
    default:
      return statement;
  }
}

/** A statement with its frames emptied, which leaves what it evaluates itself. */
export function headerOf(statement: ast.Stmt): ast.Stmt {
  return mapBodies(statement, () => []);
}

/** From the top down, through all frames. */
export function allStatements(body: Body): ast.Stmt[] {
  return body.flatMap((statement) => [
    statement,
    ...bodiesOf(statement).flatMap(([, inner]) => allStatements(inner)),
  ]);
}
