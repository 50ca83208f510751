/** A module under the numba rules already means what its text means to Numba, and is written as it stands. */
import { isTypeName, type ast, type AstNode, type Module } from "@warploom/ir";
import { namesUsed, typeWords } from "../print/order.ts";
import { boundNames, globalNames, nodesIn, rewrite } from "../print/rewrite.ts";
import { cast } from "../translate/build.ts";

export const randomFunction =
  /^(xoroshiro128p_(next|jump|(uniform|normal)_float(32|64))|init_xoroshiro128p_state)$/;

/** The kernel, and what it reaches. Any other kernel that it calls becomes a device function. */
export function reachedFrom(module: Module, kernel: ast.FunctionDef): Module {
  const reached = new Set([kernel.name]);
  const usesOf = (fn: ast.FunctionDef): string[] => {
    const own = new Set(boundNames(fn));
    const declared = [fn.result, ...fn.parameters.map(({ type }) => type), ...(fn.overloads ?? [])].flatMap(
      typeWords,
    );
    return [
      ...declared,
      ...namesUsed(fn.body).filter(
        (name) => !own.has(name) || nodesIn(fn.body).some(({ kind }) => kind === "Closure"),
      ),
    ];
  };
  for (const name of reached) {
    const named = (part: { name: string }): boolean => part.name === name;
    const uses = [
      ...module.functions.filter(named).flatMap(usesOf),
      ...module.constants.filter(named).flatMap(({ value }) => namesUsed(value ? [value] : [])),
      ...module.structs
        .filter(named)
        .flatMap(({ fields, methods }) => [
          ...fields.flatMap(({ type }) => typeWords(type)),
          ...methods.flatMap(usesOf),
        ]),
    ];
    for (const used of uses) reached.add(used);
  }
  const kept = <T extends { name: string }>(parts: readonly T[]): T[] =>
    parts.filter(({ name }) => reached.has(name));
  const others = kept(module.functions).filter((fn) => fn !== kernel);
  return {
    rules: module.rules,
    constants: kept(module.constants),
    structs: kept(module.structs),
    functions: [...others.map((fn): ast.FunctionDef => ({ ...fn, role: "device" })), kernel],
  };
}

/** Whether Numba has all that the module uses: no library node, struct value, method or function list. */
export function isPlainNumba(module: Module, extensions: readonly string[]): boolean {
  const globals = new Set(globalNames(module));
  const lacking = new Set([
    ...module.structs.map(({ name }) => name),
    ...extensions.filter((name) => !globals.has(name) && !randomFunction.test(name)),
  ]);
  const isLacking = (node: AstNode): boolean =>
    node.kind === "Call"
      ? node.callee.kind === "Attribute" || (node.callee.kind === "Name" && lacking.has(node.callee.name))
      : node.kind === "FunctionList" || node.kind === "Expression" || node.kind === "TempStore";
  const values = nodesIn(module.constants.flatMap(({ value }) => value ?? []));
  const body = nodesIn(module.functions.flatMap((fn) => fn.body));
  return (
    module.rules === "numba" &&
    ![...values, ...body].some(isLacking) &&
    !values.some(({ kind }) => kind === "ThreadPosition") &&
    !body.some(
      (node) => node.kind === "ConstantArray" && module.structs.some(({ name }) => name === node.dtype),
    )
  );
}

/** Numba takes a signature whole or not at all, so a type that stands alone becomes a cast. */
export function withWholeSignatures(module: Module): Module {
  const isNumber = (type: string | undefined): type is string =>
    type !== undefined &&
    !/^(void|none)$/.test(type) &&
    (isTypeName(type) || module.constants.some(({ name }) => name === type));
  const asCasts = (fn: ast.FunctionDef): ast.FunctionDef => {
    const { result, parameters, ...rest } = fn;
    const entry = parameters.flatMap(({ name, type, at }): ast.Stmt[] => {
      const target: ast.Expr = { kind: "Name", name, at };
      return isNumber(type) ? [{ kind: "Assign", target, value: cast(type, target, at), at }] : [];
    });
    const returning = (body: readonly ast.Stmt[]): ast.Stmt[] =>
      body.map((node) => {
        if (node.kind === "Return" && node.value && isNumber(result))
          return { ...node, value: cast(result, node.value, node.at) };
        if (node.kind === "If")
          return { ...node, body: returning(node.body), otherwise: returning(node.otherwise) };
        return "body" in node ? { ...node, body: returning(node.body) } : node;
      });
    return {
      ...rest,
      parameters: parameters.map(({ type, ...parameter }) => parameter),
      body: [...entry, ...returning(fn.body)],
    };
  };
  const functions = module.functions.map((fn) =>
    fn.parameters.every(({ type }) => type !== undefined) ? fn : asCasts(fn),
  );
  return rewrite({ ...module, functions }, (node) =>
    node.kind === "Closure" ? { ...node, function: asCasts(node.function) } : node,
  );
}
