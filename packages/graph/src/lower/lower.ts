import {
  diagnostic,
  DiagnosticError,
  type ast,
  type Diagnostic,
  type Module,
  type Origin,
} from "@warploom/ir";
import { builtinCatalog } from "../catalog/catalog.ts";
import { ifSet } from "../catalog/define.ts";
import type { Catalog } from "../catalog/types.ts";
import { consumers, statementPlaces } from "../document/queries.ts";
import type { GraphConstant, GraphDocument, GraphFunction, Id } from "../document/types.ts";
import { isIdentifier, parseCached, type Scope } from "../formula/read.ts";
import { rewrite } from "../formula/rewrite.ts";
import { scopeOf } from "../formula/scope.ts";
import { Flow } from "./flow.ts";
import { FunctionLowering, withNote } from "./function.ts";
import { findRereads } from "./rereads.ts";
import { Reuse } from "./reuse.ts";

interface LowerOptions {
  readonly catalog?: Catalog;
  /** Also evaluate the values that feed no statement. That gives them types; such a module is not for running. */
  readonly floating?: boolean;
  /** Write small shared values out at each use, as a person would, in place of keeping them in temporaries. */
  readonly spellOut?: boolean;
}

interface Lowered {
  /** There is always one. A BadValue stands wherever an error was reported. */
  readonly module: Module;
  readonly diagnostics: readonly Diagnostic[];
}

type Report = (diagnostic: Diagnostic) => void;

/** Turns a document into the untyped AST. Layout plays no part. */
export function lower(document: GraphDocument, options: LowerOptions = {}): Lowered {
  const diagnostics: Diagnostic[] = [];
  const report: Report = (problem) => diagnostics.push(problem);
  checkNames(document, report);
  const functionsOf = (struct?: string): ast.FunctionDef[] =>
    document.functions
      .filter((fn) => fn.methodOf === struct)
      .map((fn) => lowerFunction(document, fn, options, report));
  const module: Module = {
    rules: document.rules,
    constants: document.constants.map((constant) =>
      withNote(lowerConstant(constant, scopeOf(document), report), constant.note),
    ),
    structs: document.structs.map(({ name, fields, line }) => ({
      name,
      fields,
      methods: functionsOf(name),
      at: ifSet("line", line),
    })),
    functions: functionsOf(undefined),
  };
  return { module, diagnostics: distinct(diagnostics) };
}

/** A node that is lowered twice reports its mistakes twice. */
export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const keyed = diagnostics.map(
    (problem) => [[problem.node, problem.port, problem.message].join("\n"), problem] as const,
  );
  return [...new Map(keyed).values()];
}

/** The values at the end of chains that reach no statement. */
export function floatingRoots(fn: GraphFunction, catalog: Catalog): Id[] {
  const places = statementPlaces(fn);
  const wired = consumers(fn);
  return Object.entries(fn.nodes).flatMap(([id, node]) =>
    places.has(id) || wired.has(id) || catalog.get(node.type)?.role === "note" ? [] : [id],
  );
}

function lowerFunction(
  document: GraphDocument,
  fn: GraphFunction,
  options: LowerOptions,
  report: Report,
): ast.FunctionDef {
  const { catalog = builtinCatalog } = options;
  const at: Origin = { node: fn.id, ...ifSet("line", fn.line), ...ifSet("file", fn.file) };
  const loose = floatingRoots(fn, catalog);
  const strays = new Set(loose.filter((id) => catalog.get(fn.nodes[id]?.type ?? "")?.role === "statement"));
  for (const node of strays) {
    report(
      diagnostic("warning", "unplaced-statement", "This statement is in no stack, so it never runs.", {
        node,
      }),
    );
  }
  const floating = options.floating ? loose.filter((id) => !strays.has(id)) : [];
  const { spellOut = false } = options;
  const reuse = spellOut ? undefined : new Reuse(document, fn, catalog);
  const flow = new Flow(document, fn, { catalog, floating, spellOut, ...ifSet("skipped", reuse?.covered) });
  let body: ast.Stmt[];
  try {
    body = new FunctionLowering(flow, report).body(floating, reuse);
    findRereads(flow).forEach(report);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    error.diagnostics.forEach(report);
    body = [{ kind: "MaybeUnused", value: { kind: "BadValue", at }, at }];
  }
  const definition: ast.FunctionDef = {
    name: fn.name,
    role: fn.kind,
    parameters: fn.parameters.map(({ name, type }) => ({
      name,
      ...ifSet("type", type),
      at: { ...at, port: name, output: name },
    })),
    ...ifSet("result", fn.returns),
    ...ifSet("overloads", fn.overloads),
    ...ifSet("fastmath", fn.fastmath),
    body,
    at,
  };
  return withNote(definition, fn.note);
}

function lowerConstant({ name, value, line }: GraphConstant, scope: Scope, report: Report): ast.ConstantDef {
  const at = ifSet("line", line);
  if (value === undefined || value.trim() === "") return { name, at };
  const { expression, diagnostics } = parseCached(value, scope);
  for (const { severity, code, message } of diagnostics) {
    report(diagnostic(severity, code, `In the constant ${name}: ${message}`, at));
  }
  return {
    name,
    value: expression ? rewrite(expression, (node) => ({ ...node, at })) : { kind: "BadValue", at },
    at,
  };
}

function checkNames({ functions, structs, constants }: GraphDocument, report: Report): void {
  const check = (named: readonly { name: string; id?: Id }[], place: Origin = {}): void => {
    const seen = new Set<string>();
    for (const { name, id } of named) {
      const at = id === undefined ? place : { node: id };
      if (!isIdentifier(name)) {
        report(
          diagnostic(
            "error",
            "invalid-name",
            `${JSON.stringify(name)} is not a name. Use letters, digits and _.`,
            at,
          ),
        );
      } else if (seen.has(name)) {
        report(diagnostic("error", "invalid-name", `Two things are named ${name}. Rename one.`, at));
      }
      seen.add(name);
    }
  };
  check([...constants, ...structs, ...functions.filter((fn) => fn.methodOf === undefined)]);
  for (const struct of structs) check(functions.filter((fn) => fn.methodOf === struct.name));
  for (const fn of functions) {
    check(fn.parameters, { node: fn.id });
    if (fn.methodOf !== undefined && !structs.some(({ name }) => name === fn.methodOf)) {
      const message = `${fn.name} is a method of ${fn.methodOf}, but there is no such struct.`;
      report(diagnostic("error", "invalid-name", message, { node: fn.id }));
    }
  }
}
