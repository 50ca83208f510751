/** A variable named `max` hides Python's own, and then a Maximum node has no spelling. */
import { isTypeName, mathFunctions, type ast, type AstNode, type Module } from "@warploom/ir";
import { allFunctions, allNames, boundNames, globalNames, nameSource, nodesIn, rewrite } from "./rewrite.ts";

/** The built-in names that the text of a node has in it. */
function wordsOf(node: AstNode): string[] {
  const builtIn = (type: string): string[] => (isTypeName(type) ? [type] : []);
  switch (node.kind) {
    case "MathCall":
      return [
        mathFunctions[node.name].python.replace(/\..*/, ""),
        ...(node.name === "complex" ? ["cmath"] : []),
      ];
    case "Cast":
    case "TypeName":
      return builtIn(node.type);
    case "ConstantArray":
      return ["np", "math", ...builtIn(node.dtype)];
    case "ArrayNewEmpty":
      return ["cuda", ...builtIn(node.dtype)];
    case "Const":
      return node.literal === "float" ? ["math"] : [];
    case "For":
      return ["range"];
    case "Print":
      return ["print"];
    default:
      return /^(ThreadPosition|Atomic|Warp|CountingBarrier|Barrier|Fence)$/.test(node.kind) ? ["cuda"] : [];
  }
}

/** Adds `_` to each of the user's names that hides a built-in one where that is needed, or one of `reserved`. */
export function withoutClashes(module: Module, reserved: readonly string[] = []): Module {
  const needs = (roots: readonly AstNode[]): Set<string> =>
    new Set([...reserved, ...nodesIn(roots).flatMap(wordsOf)]);
  const everywhere = needs([
    ...module.constants.flatMap(({ value }) => value ?? []),
    ...allFunctions(module).flatMap(({ body }) => body),
  ]);
  const names = allNames(module);
  if (!names.some((name) => everywhere.has(name))) return module;
  const fresh = nameSource(names);
  const replacements = new Map(
    [...new Set(names)].filter((name) => everywhere.has(name)).map((name) => [name, fresh(`${name}_`)]),
  );
  const renamer = (clashing: readonly string[]) => (name: string) =>
    clashing.includes(name) ? (replacements.get(name) ?? name) : name;
  const globals = globalNames(module);
  const global = renamer(globals);
  const renameFunction = (fn: ast.FunctionDef): ast.FunctionDef => {
    const here = needs(fn.body);
    const rename = renamer([...globals, ...boundNames(fn).filter((name) => here.has(name))]);
    return renameIn({ ...renameParameters(fn, rename), name: global(fn.name) }, rename);
  };
  return {
    ...module,
    constants: module.constants.map((constant) =>
      renameIn({ ...constant, name: global(constant.name) }, global),
    ),
    structs: module.structs.map((struct) => ({
      ...struct,
      methods: struct.methods.map((method) => ({ ...renameFunction(method), name: method.name })),
    })),
    functions: module.functions.map(renameFunction),
  };
}

function renameParameters(fn: ast.FunctionDef, rename: (name: string) => string): ast.FunctionDef {
  return {
    ...fn,
    parameters: fn.parameters.map((parameter) => ({ ...parameter, name: rename(parameter.name) })),
  };
}

function renameIn<T>(value: T, rename: (name: string) => string): T {
  const type = (text: string): string => (isTypeName(text) ? text : text.replace(/^[^.]+/, rename));
  return rewrite(value, (node) => {
    switch (node.kind) {
      case "Name":
      case "For":
        return { ...node, name: rename(node.name) };
      case "Cast":
        return { ...node, type: type(node.type) };
      case "ArrayNewEmpty":
        return { ...node, dtype: type(node.dtype) };
      case "Closure":
        return {
          ...node,
          function: { ...renameParameters(node.function, rename), name: rename(node.function.name) },
        };
      default:
        return node;
    }
  });
}
