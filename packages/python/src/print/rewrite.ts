import { walk, type ast, type AstNode, type Module } from "@warploom/ir";

/** A copy in which each node is replaced, from the leaves up. It goes into functions and modules too. */
export function rewrite<T>(value: T, replace: (node: AstNode) => AstNode): T {
  if (Array.isArray(value)) return value.map((item: unknown) => rewrite(item, replace)) as T;
  if (typeof value !== "object" || value === null) return value;
  const fields = Object.entries(value).map(([key, field]: [string, unknown]) => [
    key,
    key === "at" || key === "values" ? field : rewrite(field, replace),
  ]);
  const copy = Object.fromEntries(fields) as object;
  return ("kind" in copy && "at" in copy ? replace(copy as AstNode) : copy) as T;
}

/** Every node, with those of inner functions. */
export function nodesIn(roots: readonly AstNode[]): AstNode[] {
  const nodes: AstNode[] = [];
  const visit = (node: AstNode): void => {
    nodes.push(node);
    if (node.kind === "Closure") walk(node.function.body, visit);
  };
  walk(roots, visit);
  return nodes;
}

export function allFunctions({ functions, structs }: Module): ast.FunctionDef[] {
  return [...functions, ...structs.flatMap(({ methods }) => methods)];
}

/** Each name as often as it is bound: as a parameter, by an assignment, by a loop, or inside an inner function. */
export function boundNames({ parameters, body }: ast.FunctionDef): string[] {
  const targets = (target: ast.Expr): string[] =>
    target.kind === "Name"
      ? [target.name]
      : target.kind === "Tuple"
        ? target.items.flatMap(targets)
        : target.kind === "Port"
          ? targets(target.value)
          : [];
  const bound = nodesIn(body).flatMap((node) => {
    if (node.kind === "Assign" || node.kind === "AugAssign") return targets(node.target);
    if (node.kind === "Closure") return [node.function, ...node.function.parameters].map(({ name }) => name);
    return node.kind === "For" ? [node.name] : [];
  });
  return [...parameters.map(({ name }) => name), ...bound];
}

/** Gives out names that differ from `taken` and from each other. */
export function nameSource(taken: Iterable<string>): (base: string) => string {
  const used = new Set(taken);
  return (base) => {
    let name = base;
    for (let n = 2; used.has(name); n++) name = `${base}${n}`;
    used.add(name);
    return name;
  };
}

export function globalNames({ constants, structs, functions }: Module): string[] {
  return [...constants, ...structs, ...functions].map(({ name }) => name);
}

export function allNames(module: Module): string[] {
  return [...globalNames(module), ...allFunctions(module).flatMap(boundNames)];
}
