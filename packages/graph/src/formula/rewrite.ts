import type { ast, AstNode } from "@warploom/ir";

function isNode(value: unknown): value is AstNode {
  return typeof value === "object" && value !== null && "at" in value && "kind" in value;
}

/** A copy of `node` in which each direct child is replaced. */
export function mapChildren<N extends AstNode>(node: N, replace: (child: AstNode) => AstNode): N {
  const copy: Record<string, unknown> = { ...node };
  for (const [key, field] of Object.entries(copy)) {
    if (isNode(field)) copy[key] = replace(field);
    else if (Array.isArray(field) && isNode(field[0]))
      copy[key] = (field as AstNode[]).map((item) => replace(item));
  }
  return copy as N;
}

/** Rebuilds an expression from its leaves up. `replace` must give an expression for an expression. */
export function rewrite<N extends ast.Expr | ast.Slice>(node: N, replace: (node: AstNode) => AstNode): N {
  const visit = (child: AstNode): AstNode => replace(mapChildren(child, visit));
  return visit(node) as N;
}

export function withoutPorts<N extends ast.Expr | ast.Slice>(expression: N): N {
  return rewrite(expression, (node) => (node.kind === "Port" ? node.value : node));
}
