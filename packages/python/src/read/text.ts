/** Warploom's own text: formulas, and documents in Python's syntax. Every name in it stays as it is written. */
import {
  diagnostic,
  DiagnosticError,
  hasErrors,
  printType,
  type ast,
  type Diagnostic,
  type Module,
  type Rules,
} from "@warploom/ir";
import { isExternal } from "../host/externals.ts";
import { newHost, readModule } from "../host/modules.ts";
import { bind, newScope } from "../host/scope.ts";
import { is } from "../host/values.ts";
import { normalizeText } from "../source/decode.ts";
import { dedent, sourceFile } from "../source/file.ts";
import { parseExpression } from "../syntax/expressions.ts";
import { SourceError } from "../syntax/grammar.ts";
import { outline } from "../syntax/outline.ts";
import { parseFile } from "../syntax/statements.ts";
import { namesBoundBy, type Expr, type Stmt, type StmtOf } from "../syntax/tree.ts";
import { name } from "../translate/build.ts";
import { hostValue, unsupported, type Context, type Globals } from "../translate/context.ts";
import { annotationText, newContext, translateFunction, type Translation } from "../translate/functions.ts";
import { docstringOf, withComment } from "../translate/statements.ts";
import { valueExpression } from "../translate/values.ts";
import { withSignatures } from "./signatures.ts";

function ownGlobals(owns: (name: string) => boolean): Globals {
  return {
    dialect: "warploom",
    owns,
    reference(context, expr, value) {
      const at = context.at(expr);
      const isNamed = expr.kind === "name" && !is(value, "external");
      const written = valueExpression(context, value, at) ?? (isNamed ? name(expr.name, at) : undefined);
      return (
        written ?? unsupported(expr, "This is not a value that a kernel can use. Define it as a constant.")
      );
    },
    record: (type) => type.name,
  };
}

interface ParsedFormula {
  /** Present exactly when there is no error. */
  readonly expression?: ast.Expr;
  readonly diagnostics: readonly Diagnostic[];
}

/** Reads one expression. `names` are the user's, which hide built-in ones such as `min`. Origins hold only a column. */
export function parseFormula(
  text: string,
  options: { readonly names?: ReadonlySet<string> } = {},
): ParsedFormula {
  const { names = new Set<string>() } = options;
  const flat = text.replace(/[\r\n]/g, " ");
  const file = { text: flat, originAt: (offset: number) => ({ column: offset + 1 }) };
  const scope = newScope(file);
  for (const own of names) bind(scope, { name: own, value: { kind: "variable" } });
  const globals = ownGlobals((own) => names.has(own));
  try {
    const [line, extra] = outline(flat.trimStart());
    const whole = { from: 0, to: flat.length };
    if (!line) throw new SourceError("A value is missing. Write a number, a name or a formula.", whole);
    if (line.problem !== undefined) throw new SourceError(line.problem, whole);
    if (extra) throw new SourceError("A formula is one expression.", whole);
    const context = newContext({ host: newHost(), time: Infinity, globals, diagnostics: [] }, scope);
    return { expression: context.expr(parseExpression(flat, whole)), diagnostics: [] };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return { diagnostics: [diagnostic("error", error.code, error.message, file.originAt(error.range.from))] };
  }
}

interface ParsedModule {
  /** Present exactly when there is no error. */
  readonly module?: Module;
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * Reads what `printModule` writes. `@cuda.jit` marks a kernel, and any other `def` is a device function.
 * Annotations are types, a class is a struct, and `N = ...` is a compile-time parameter. No import is needed.
 */
export function parseModule(text: string, options: { readonly rules?: Rules } = {}): ParsedModule {
  const file = sourceFile(dedent(normalizeText(text)));
  const body = parseFile(file.text);
  const host = newHost();
  const owned = new Set(body.flatMap(namesBoundBy));
  const translation: Translation = {
    host,
    time: Infinity,
    globals: ownGlobals((own) => owned.has(own)),
    diagnostics: [],
  };
  const context = newContext(translation, readModule(host, file, body));
  const module: Parts = { constants: [], structs: [], functions: [] };
  for (const statement of body) {
    try {
      readDefinition(translation, context, statement, module);
    } catch (error) {
      if (error instanceof SourceError) context.report(error, context.at(error.range));
      else if (error instanceof DiagnosticError) translation.diagnostics.push(...error.diagnostics);
      else throw error;
    }
  }
  const { diagnostics } = translation;
  return hasErrors(diagnostics)
    ? { diagnostics }
    : { module: { rules: options.rules ?? "gpu", ...module }, diagnostics };
}

interface Parts {
  readonly constants: ast.ConstantDef[];
  readonly structs: ast.StructDef[];
  readonly functions: ast.FunctionDef[];
}

function readDefinition(translation: Translation, context: Context, statement: Stmt, module: Parts): void {
  const at = context.at(statement);
  if (statement.kind === "invalid") throw new SourceError(statement.message, statement);
  if (statement.kind === "import" || statement.kind === "pass" || docstringOf(statement) !== undefined)
    return;
  if (statement.kind === "def")
    return void module.functions.push(readFunction(translation, context, statement));
  if (statement.kind === "class")
    return void module.structs.push(readStruct(translation, context, statement));
  const [target, extra] = statement.kind === "assign" ? statement.targets : [];
  if (statement.kind !== "assign" || target?.kind !== "name" || extra) {
    unsupported(
      statement,
      "Only constants, structs and functions can stand here. Move this into a function.",
    );
  }
  const known = statement.value.kind === "call" ? hostValue(context, target) : undefined;
  if (is(known, "type") && known.type.kind === "struct") {
    const fields = known.type.fields.map((field) => ({ name: field.name, type: printType(field.type) }));
    return void module.structs.push({ name: target.name, fields, methods: [], at });
  }
  const value = statement.value.kind === "ellipsis" ? {} : { value: context.expr(statement.value) };
  module.constants.push(withComment({ name: target.name, ...value, at }, statement.comment));
}

function readStruct(translation: Translation, context: Context, definition: StmtOf<"class">): ast.StructDef {
  const fields: { name: string; type: string }[] = [];
  const methods: ast.FunctionDef[] = [];
  for (const member of definition.body) {
    if (member.kind === "invalid") throw new SourceError(member.message, member);
    if (member.kind === "def") methods.push(readFunction(translation, context, member));
    else if (member.kind === "declare" && member.target.kind === "name") {
      fields.push({ name: member.target.name, type: annotationText(context.scope, member.annotation) });
    } else if (member.kind !== "pass" && docstringOf(member) === undefined) {
      unsupported(member, "A struct holds fields, such as `x: float32`, and methods.");
    }
  }
  return { name: definition.name, fields, methods, at: context.at(definition) };
}

function readFunction(
  translation: Translation,
  context: Context,
  definition: StmtOf<"def">,
): ast.FunctionDef {
  const fn = translateFunction(translation, context.scope, definition);
  const [decorator] = definition.decorators;
  if (!decorator) return fn;
  const call = decorator.kind === "call" ? decorator : { callee: decorator, args: [], keywords: [] };
  const jit = hostValue(context, call.callee);
  if (!isExternal(jit, "cuda.jit", "roc.jit", "numba.njit", "numba.jit")) {
    unsupported(decorator, "Mark a kernel with @cuda.jit. A device function needs no decorator.");
  }
  const option = (key: string): Expr | undefined =>
    call.keywords.find((keyword) => keyword.name === key)?.value;
  const isSet = (key: string): boolean =>
    [option(key)].some((value) => value && hostValue(context, value) === true);
  const texts = (list: Expr | undefined): string[] =>
    (list?.kind === "list" ? list.items : list ? [list] : []).map((part) =>
      annotationText(context.scope, part),
    );
  const overloads = texts(option("overloads"));
  return withSignatures(
    {
      ...fn,
      role: isExternal(jit, "cuda.jit", "roc.jit") && !isSet("device") ? "kernel" : "device",
      ...(overloads.length > 0 && { overloads }),
      ...(isSet("fastmath") && { fastmath: true }),
    },
    texts(call.args[0]),
  );
}
