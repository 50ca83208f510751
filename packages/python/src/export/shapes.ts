import type { ast, Module } from "@warploom/ir";
import { allNames, boundNames, nameSource, nodesIn, rewrite } from "../print/rewrite.ts";

/**
 * Numba takes only literals and plain constants as the shape of a shared or local array. Any other shape becomes
 * a constant `_NAME_SHAPE`, which the importer writes back in its place.
 */
export function withPlainShapes(module: Module): Module {
  const fresh = nameSource(allNames(module));
  const constants = [...module.constants];
  const functions = module.functions.map((fn) => {
    const bound = boundNames(fn);
    const assignments = nodesIn(fn.body).filter((node) => node.kind === "Assign");
    const definitionOf = (name: string): ast.Expr | undefined =>
      bound.indexOf(name) === bound.lastIndexOf(name)
        ? assignments.find(({ target }) => target.kind === "Name" && target.name === name)?.value
        : undefined;
    const isPlain = (extent: ast.Expr): boolean =>
      extent.kind === "Const" ||
      (extent.kind === "Name" &&
        (!bound.includes(extent.name) || definitionOf(extent.name)?.kind === "Const"));
    const outside = (shape: ast.Expr, path: readonly string[]): ast.Expr =>
      rewrite(shape, (node) => {
        const definition =
          node.kind === "Name" && !path.includes(node.name) ? definitionOf(node.name) : undefined;
        return definition && node.kind === "Name" ? outside(definition, [...path, node.name]) : node;
      });
    return rewrite(fn, (node) => {
      if (
        node.kind !== "ArrayNewEmpty" ||
        (node.shape.kind === "Tuple" ? node.shape.items : [node.shape]).every(isPlain)
      )
        return node;
      const value = outside(node.shape, []);
      if (nodesIn([value]).some((part) => part.kind === "Name" && bound.includes(part.name))) return node;
      const target = assignments.find(
        (assignment) => assignment.value.at === node.at && assignment.target.kind === "Name",
      )?.target;
      const name = fresh(`_${target?.kind === "Name" ? target.name.toUpperCase() : "ARRAY"}_SHAPE`);
      constants.push({ name, value, at: node.at });
      return { ...node, shape: { kind: "Name", name, at: node.at } };
    });
  });
  return { ...module, constants, functions };
}
