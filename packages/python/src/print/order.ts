import type { ast, AstNode } from "@warploom/ir";
import { nodesIn } from "./rewrite.ts";

/** Keeps the order, but puts each part after those that it names. */
export function inOrder<Part extends { name: string }>(
  parts: readonly Part[],
  namesIn: (part: Part) => string[],
): Part[] {
  const waiting = new Map(parts.map((part) => [part.name, part]));
  const visit = (name: string): Part[] => {
    const part = waiting.get(name);
    return part && waiting.delete(name) ? [...namesIn(part).flatMap(visit), part] : [];
  };
  return parts.flatMap(({ name }) => visit(name));
}

/** The names in these nodes, with those in their types. */
export function namesUsed(roots: readonly AstNode[]): string[] {
  return nodesIn(roots).flatMap((node) =>
    node.kind === "Name"
      ? [node.name]
      : typeWords("dtype" in node ? node.dtype : "type" in node ? node.type : undefined),
  );
}

export function typeWords(text: string | undefined): string[] {
  return text?.match(/[\p{ID_Start}_]\p{ID_Continue}*/gu) ?? [];
}

export function constantsInOrder(constants: readonly ast.ConstantDef[]): ast.ConstantDef[] {
  return inOrder(constants, ({ value }) => namesUsed(value ? [value] : []));
}
