import { refuse, type ast, type AstNode } from "@warploom/ir";
import type { Scope } from "../formula/read.ts";
import { mapChildren } from "../formula/rewrite.ts";
import { unusedName } from "../formula/scope.ts";

/**
 * Removes what only lowering makes, so that a lowered function can be raised again. A temporary of a statement
 * becomes a variable; one inside an Expression is written out at each use.
 */
export function plainStatements(body: readonly ast.Stmt[], scope: Scope): ast.Stmt[] {
  const temps = new Map<string, ast.Expr>();
  const visit = (node: AstNode): AstNode => {
    switch (node.kind) {
      case "Port":
        return visit(node.value);
      case "TempLoad":
        return temps.get(node.temp.id) ?? node;
      case "TempStore": {
        const { temp, value, ...rest } = node;
        const target: ast.Name = {
          kind: "Name",
          name: unusedName(temp.id.replaceAll("-", "_"), scope),
          at: node.at,
        };
        const assignment: ast.Assign = { ...rest, kind: "Assign", target, value: visit(value) as ast.Expr };
        temps.set(temp.id, target);
        return assignment;
      }
      case "Expression":
        for (const statement of node.body) {
          if (statement.kind !== "TempStore")
            refuse("unsupported", "A graph has no statements inside a value.", statement.at);
          temps.set(statement.temp.id, visit(statement.value) as ast.Expr);
        }
        return visit(node.value);
      case "Closure":
        return { ...node, function: { ...node.function, body: node.function.body.map(visit) as ast.Stmt[] } };
      case "BadValue":
        return refuse("unsupported", "This value has an error, so it cannot become a node.", node.at);
      default:
        return mapChildren(node, visit);
    }
  };
  return body.map(visit) as ast.Stmt[];
}
