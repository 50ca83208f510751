import type * as ast from "./ast.ts";
import type * as typed from "./typed.ts";

export type AstNode = ast.Expr | ast.Stmt | ast.Slice;
export type TypedNode = typed.Expr | typed.Stmt | typed.Slice | typed.DataPointer;

/** Both ASTs are plain data in which exactly the nodes have both a `kind` and an origin. */
function isNode(value: unknown): boolean {
  return typeof value === "object" && value !== null && "at" in value && "kind" in value;
}

/** A node's direct children, in no set order. The body of an untyped Closure is a function of its own, and not one. */
export function children(node: TypedNode): TypedNode[];
export function children(node: AstNode): AstNode[];
export function children(node: object): object[] {
  const found: object[] = [];
  for (const key in node) {
    const field = (node as Record<string, unknown>)[key];
    // Every edit walks the whole tree several times, and these are most of its fields.
    if (typeof field !== "object" || key === "at") continue;
    if (Array.isArray(field)) {
      for (const item of field as unknown[]) if (isNode(item)) found.push(item as object);
    } else if (isNode(field)) found.push(field as object);
  }
  return found;
}

/** Visits each node and all below it, parents first. */
export function walk(nodes: readonly TypedNode[], visit: (node: TypedNode) => void): void;
export function walk(nodes: readonly AstNode[], visit: (node: AstNode) => void): void;
export function walk(nodes: readonly object[], visit: (node: never) => void): void {
  const pending = nodes.toReversed();
  for (let node = pending.pop(); node; node = pending.pop()) {
    visit(node as never);
    for (const child of children(node as AstNode).reverse()) pending.push(child);
  }
}
