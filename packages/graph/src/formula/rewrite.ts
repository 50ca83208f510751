import { walk, type ast, type AstNode } from "@warploom/ir";
import { printExpression } from "@warploom/python";

function isNode(value: unknown): value is AstNode {
  return typeof value === "object" && value !== null && "at" in value && "kind" in value;
}

/** A copy of `node` in which each direct child is replaced. */
export function mapChildren<N extends AstNode>(node: N, replace: (child: AstNode) => AstNode): N {
  const copy: Record<string, unknown> = { ...node };
  for (const key in copy) {
    const field = copy[key];
    if (typeof field !== "object" || key === "at") continue;
    if (isNode(field)) copy[key] = replace(field);
    else if (Array.isArray(field) && isNode(field[0]))
      copy[key] = (field as AstNode[]).map((item) => replace(item));
  }
  return copy as N;
}

/** Rebuilds an expression from its leaves up. `replace` must give an expression for an expression. */
export function rewrite<N extends AstNode>(node: N, replace: (node: AstNode) => AstNode): N {
  const visit = (child: AstNode): AstNode => replace(mapChildren(child, visit));
  return visit(node) as N;
}

export function withoutPorts<N extends AstNode>(expression: N): N {
  return rewrite(expression, (node) => (node.kind === "Port" ? node.value : node));
}

/** The text of an expression that came from lowering. */
export function textOfExpression(expression: ast.Expr): string {
  return printExpression(withoutPorts(expression));
}

/** `nodes` and all below them that pass a test, parents first. */
export function findAll(nodes: readonly AstNode[], test: (node: AstNode) => boolean): AstNode[] {
  const found: AstNode[] = [];
  walk(nodes, (node) => {
    if (test(node)) found.push(node);
  });
  return found;
}

export function contains(node: AstNode, ...kinds: AstNode["kind"][]): boolean {
  return findAll([node], ({ kind }) => kinds.includes(kind)).length > 0;
}
