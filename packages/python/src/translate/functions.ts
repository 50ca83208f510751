import { diagnostic, type ast, type Diagnostic } from "@warploom/ir";
import { defineFunction } from "../host/evaluate.ts";
import { importNames, newFrame } from "../host/execute.ts";
import { isLibraryPath } from "../host/externals.ts";
import type { Host } from "../host/host.ts";
import { bind, lookUp, newScope } from "../host/scope.ts";
import { is, type Scope, type Value } from "../host/values.ts";
import { namesBoundBy, statementsInScope, type Expr, type Stmt, type StmtOf } from "../syntax/tree.ts";
import { compact } from "./build.ts";
import { hostValue, isStatic, outerValue, type Context, type Globals } from "./context.ts";
import { translateExpression } from "./expressions.ts";
import { docstringOf, translateBlock, withComment, type BlockContext } from "./statements.ts";
import { elementTypeOf } from "./values.ts";

/** What stays the same for every function of one kernel or document. */
export interface Translation {
  readonly host: Host;
  readonly time: number;
  readonly globals: Globals;
  readonly diagnostics: Diagnostic[];
}

/** `text` holds the words that a fresh name must differ from. */
export function newContext(
  { host, time, globals, diagnostics }: Translation,
  scope: Scope,
  text = "",
): Context {
  const taken = new Set(text.match(/\p{ID_Continue}+/gu));
  const context: Context = {
    host,
    scope,
    time,
    globals,
    report: ({ code, message }, at) => diagnostics.push(diagnostic("error", code, message, at)),
    warn: (code, message, at) => diagnostics.push(diagnostic("warning", code, message, at)),
    fresh(base) {
      let name = base;
      for (let n = 2; taken.has(name) || lookUp(scope, name) || globals.owns(name); n++) name = `${base}${n}`;
      taken.add(name);
      bind(scope, { name, value: { kind: "variable" } });
      return name;
    },
    at: ({ from }) => scope.file.originAt(from),
    expr: (expr) => translateExpression(context, expr),
  };
  return context;
}

/** The type in an annotation, as it is written. It may be quoted. */
export function annotationText(scope: Scope, annotation: Expr): string {
  if (annotation.kind === "literal" && typeof annotation.value === "string") return annotation.value;
  const text = scope.file.text.slice(annotation.from, annotation.to).replace(/\s+/g, " ");
  return text === "None" ? "void" : text;
}

/** Gives a device function with no signature, unless annotations are types. */
export function translateFunction(
  translation: Translation,
  outer: Scope,
  definition: StmtOf<"def">,
): ast.FunctionDef {
  const scope = newScope(outer.file, outer);
  const statements = statementsInScope(definition.body);
  const source = statements.map(({ from, to }) => scope.file.text.slice(from, to)).join(" ");
  const base = newContext(translation, scope, source);
  const context: BlockContext = {
    ...base,
    aliases: bindVariables(base, definition, statements),
    inner: (inner) => translateFunction(translation, scope, inner),
  };
  const typeOf = (annotation: Expr | undefined): string | undefined =>
    annotation && translation.globals.dialect === "warploom" ? annotationText(scope, annotation) : undefined;
  const [first, ...rest] = definition.body;
  const docstring = docstringOf(first);
  const translated: ast.FunctionDef = compact({
    name: definition.name,
    role: "device",
    parameters: definition.parameters.map((parameter) =>
      compact({ name: parameter.name, type: typeOf(parameter.annotation), at: context.at(parameter) }),
    ),
    result: typeOf(definition.returns),
    body: translateBlock(context, docstring === undefined ? definition.body : rest),
    at: context.at(definition),
  });
  return withComment(
    translated,
    definition.comment,
    docstring === undefined ? undefined : first?.comment,
    docstring,
  );
}

/** Binds the function's own names, and gives the statements that turn out to be aliases. */
function bindVariables(context: Context, definition: StmtOf<"def">, statements: readonly Stmt[]): Set<Stmt> {
  const { host, scope } = context;
  const declaredGlobal = new Set(
    statements.flatMap((statement) => (statement.kind === "global" ? statement.names : [])),
  );
  const counts = new Map<string, number>();
  for (const name of [
    ...definition.parameters.map((parameter) => parameter.name),
    ...statements.flatMap(namesBoundBy),
  ]) {
    counts.set(name, (counts.get(name) ?? 0) + 1);
    if (!declaredGlobal.has(name)) bind(scope, { name, value: { kind: "variable" } });
  }
  const aliases = new Set<Stmt>();
  const rebind = (name: string, value: Value): void => bind(scope, { name, value });
  for (const statement of statements) {
    if (statement.kind === "import") {
      importNames(newFrame(host, scope), statement);
      for (const [name, history] of scope.history) scope.history.set(name, history.slice(-1));
    }
    const [name, other] = namesBoundBy(statement);
    const before = name === undefined ? undefined : lookUp(scope, name)?.value;
    if (name !== undefined && statement.kind === "assign" && is(before, "variable") && !before.first) {
      rebind(name, { kind: "variable", first: statement.value });
    }
    if (name === undefined || other !== undefined || counts.get(name) !== 1) continue;
    if (statement.kind === "def")
      rebind(name, { kind: "variable", inner: defineFunction(host, scope, statement) });
    if (statement.kind !== "assign" || statement.targets.some(({ kind }) => kind !== "name")) continue;
    const value = aliasedValue(context, statement.value);
    if (value === undefined) continue;
    rebind(name, value);
    aliases.add(statement);
  }
  return aliases;
}

/** The value of `sync = cuda.syncthreads` or `real = x.dtype`, which no variable can hold. */
function aliasedValue(context: Context, expr: Expr): Value | undefined {
  const element = elementTypeOf(context, expr);
  if (element !== undefined) return { kind: "dtypeOf", array: element.slice(0, -".dtype".length) };
  if (expr.kind === "name" && !lookUp(context.scope, expr.name) && context.globals.dialect === "warploom")
    return undefined;
  const isText = expr.kind === "literal" && typeof expr.value === "string";
  const value =
    isText || (expr.kind === "call" && isStatic(context, expr) && givesHandle(context, expr.callee))
      ? hostValue(context, expr)
      : outerValue(context, expr);
  if (is(value, "external"))
    return isLibraryPath(value.path) && !/^cuda\.(laneid|\w+\.[xyz])$/.test(value.path) ? value : undefined;
  return typeof value === "string" || is(value, "type", "function", "namespace") ? value : undefined;
}

function givesHandle(context: Context, callee: Expr): boolean {
  const value = outerValue(context, callee);
  return is(value, "external") && /^(np\.dtype|numba\.from_dtype|cuda\.cg\.this_grid)$/.test(value.path);
}
