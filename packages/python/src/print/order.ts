import { walk, type ast } from "@warploom/ir";

/** Keeps the order, but puts each constant after those that its value names. */
export function constantsInOrder(constants: readonly ast.ConstantDef[]): ast.ConstantDef[] {
  const waiting = new Map(constants.map((constant) => [constant.name, constant]));
  const ordered: ast.ConstantDef[] = [];
  const visit = (name: string): void => {
    const constant = waiting.get(name);
    if (!constant || !waiting.delete(name)) return;
    walk(constant.value ? [constant.value] : [], (node) => {
      if (node.kind === "Name") visit(node.name);
      else if (node.kind === "Cast" || node.kind === "TypeName") visit(node.type);
      else if (node.kind === "ConstantArray") visit(node.dtype);
    });
    ordered.push(constant);
  };
  for (const { name } of constants) visit(name);
  return ordered;
}
