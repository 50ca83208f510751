import { walk, type ast, type Module } from "@warploom/ir";
import { builtinCatalog } from "../catalog/catalog.ts";
import { ifSet } from "../catalog/define.ts";
import { extensionType } from "../catalog/extensions.ts";
import type { Catalog } from "../catalog/types.ts";
import { idSource, type IdSource } from "../document/ids.ts";
import { FORMAT_VERSION, type GraphDocument, type GraphFunction } from "../document/types.ts";
import { namesAssigned } from "../formula/read.ts";
import { textOfExpression } from "../formula/rewrite.ts";
import { Builder, noteOf, type Reuse, type Surroundings } from "./builder.ts";
import { plainStatements } from "./plain.ts";
import { StatementRaiser } from "./statements.ts";

/**
 * Turns an untyped AST into a document that reads like it and lowers to it again. The document has no layout and
 * no run set-up. Throws a DiagnosticError for what a graph cannot hold.
 */
export function raise(module: Module, catalog: Catalog = builtinCatalog): GraphDocument {
  const raiseFunction = functionRaiser(module, catalog, idSource());
  return {
    format: "warploom",
    version: FORMAT_VERSION,
    rules: module.rules,
    ...declarationsOf(module),
    functions: definitionsIn(module).map((definition) => raiseFunction(definition)),
    run: { data: {}, steps: [] },
    layout: {},
  };
}

export function declarationsOf({ constants, structs }: Module): Pick<GraphDocument, "constants" | "structs"> {
  return {
    constants: constants.map((constant) => ({
      name: constant.name,
      ...ifSet("value", constant.value && textOfExpression(constant.value)),
      ...ifSet("note", noteOf(constant)),
      ...ifSet("line", constant.at.file === undefined ? constant.at.line : undefined),
    })),
    structs: structs.map(({ name, fields, at }) => ({ name, fields, ...ifSet("line", at.line) })),
  };
}

export interface Definition {
  readonly fn: ast.FunctionDef;
  readonly methodOf?: string;
}

export function definitionsIn({ functions, structs }: Module): Definition[] {
  return [
    ...functions.map((fn) => ({ fn })),
    ...structs.flatMap(({ name, methods }) => methods.map((fn) => ({ fn, methodOf: name }))),
  ];
}

export type FunctionRaiser = (
  definition: Definition,
  reuseFor?: (body: readonly ast.Stmt[]) => Reuse,
) => GraphFunction;

export function functionRaiser(module: Module, catalog: Catalog, nextId: IdSource): FunctionRaiser {
  const effects = effectsIn(module, catalog);
  const globals = new Set(
    [...module.constants, ...module.structs, ...module.functions].map(({ name }) => name),
  );
  const struct = (name: string): ast.StructDef | undefined =>
    module.structs.find((other) => other.name === name);
  return ({ fn, methodOf }, reuseFor) => {
    const locals = localsOf(fn);
    const around: Surroundings = {
      catalog,
      nextId,
      scope: { has: (name) => locals.has(name) || globals.has(name) },
      arity: (name) =>
        (module.functions.find((other) => other.name === name)?.parameters ?? struct(name)?.fields)?.length,
      isStruct: (name) => struct(name) !== undefined,
      hasEffects: effects,
    };
    const id = nextId(fn.role === "kernel" ? "kernel" : "function");
    const statements = plainStatements(fn.body, around.scope);
    const builder = new Builder(around, reuseFor?.(statements));
    const body = new StatementRaiser(builder).stack(statements);
    return {
      id,
      name: fn.name,
      kind: fn.role,
      ...ifSet("methodOf", methodOf),
      parameters: fn.parameters.map(({ name, type }) => ({ name, ...ifSet("type", type) })),
      ...ifSet("returns", fn.result),
      ...ifSet("overloads", fn.overloads),
      ...ifSet("fastmath", fn.fastmath),
      ...ifSet("note", noteOf(fn)),
      ...ifSet("file", fn.at.file),
      ...ifSet("line", fn.at.line),
      body,
      nodes: builder.nodes,
    };
  };
}

function localsOf(fn: ast.FunctionDef): Set<string> {
  const names = new Set(fn.parameters.map(({ name }) => name));
  walk(fn.body, (node) => {
    if (node.kind === "For") names.add(node.name);
    else if (node.kind === "Assign" || node.kind === "AugAssign")
      for (const name of namesAssigned(node.target)) names.add(name);
    else if (node.kind === "Closure")
      for (const name of [node.function.name, ...localsOf(node.function)]) names.add(name);
  });
  return names;
}

const EFFECTS = new Set(["Atomic", "Barrier", "CountingBarrier", "Fence", "Print"]);

function effectsIn({ functions }: Module, catalog: Catalog): (name: string) => boolean {
  const known = new Map<string, boolean>();
  const hasEffects = (name: string): boolean => {
    const fn = functions.find((other) => other.name === name);
    if (!fn) return catalog.get(extensionType(name))?.role === "statement";
    let found = known.get(name);
    if (found !== undefined) return found;
    known.set(name, (found = false));
    walk(fn.body, (node) => {
      if (node.kind === "Assign" || node.kind === "AugAssign") found ||= node.target.kind === "Subscript";
      else if (node.kind === "Call") found ||= node.callee.kind === "Name" && hasEffects(node.callee.name);
      else found ||= EFFECTS.has(node.kind);
    });
    known.set(name, found);
    return found;
  };
  return hasEffects;
}
