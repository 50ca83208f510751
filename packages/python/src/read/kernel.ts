/** Makes a module of one Numba kernel and all that it uses. */
import {
  DiagnosticError,
  hasErrors,
  isTypeName,
  sameType,
  type ast,
  type Diagnostic,
  type Module,
  type Origin,
  type StructType,
} from "@warploom/ir";
import { toType } from "../host/dtypes.ts";
import type { FoundKernel, Host } from "../host/host.ts";
import { isOpaque } from "../host/operators.ts";
import { lookUp, moduleScope, ownBinding } from "../host/scope.ts";
import { attempt, is, settled, type Binding, type UserFunction, type Value } from "../host/values.ts";
import { withoutClashes } from "../print/clashes.ts";
import { fillInComment } from "../print/literals.ts";
import { constantsInOrder } from "../print/order.ts";
import { SourceError } from "../syntax/grammar.ts";
import type { Expr } from "../syntax/tree.ts";
import { name } from "../translate/build.ts";
import {
  hostValue,
  isVariable,
  textOf,
  unsupported,
  type Context,
  type Globals,
} from "../translate/context.ts";
import { newContext, translateFunction, type Translation } from "../translate/functions.ts";
import { withComment } from "../translate/statements.ts";
import { typeText, valueExpression } from "../translate/values.ts";
import { keepsFormula } from "./formulas.ts";
import { withSignatures } from "./signatures.ts";

const maxDefinitions = 2000;
const maxDepth = 64;

interface KernelModule {
  readonly module?: Module;
  readonly diagnostics: readonly Diagnostic[];
}

export function readKernel(
  host: Host,
  kernel: FoundKernel,
  kernelName: string,
  extensions: ReadonlySet<string>,
): KernelModule {
  return new KernelReader(host, kernel.compiledAt ?? Infinity, extensions).read(kernel.function, kernelName);
}

class KernelReader implements Globals {
  readonly dialect = "numba";
  private readonly translation: Translation;
  private readonly extensions: ReadonlySet<string>;
  private readonly constants: ast.ConstantDef[] = [];
  private readonly structs: { readonly type: StructType; readonly definition: ast.StructDef }[] = [];
  private readonly functions: ast.FunctionDef[] = [];
  /** What each of the module's names stands for. Two things are the same if their keys are. */
  private readonly names = new Map<string, readonly unknown[]>();
  private depth = 0;

  constructor(host: Host, time: number, extensions: ReadonlySet<string>) {
    this.translation = { host, time, globals: this, diagnostics: [] };
    this.extensions = extensions;
  }

  read(kernel: UserFunction, kernelName: string): KernelModule {
    this.names.set(kernelName, [kernel.definition, kernel.scope]);
    const main = this.translate(kernel, kernelName, "kernel");
    const diagnostics = [
      ...new Map(this.translation.diagnostics.map((each) => [JSON.stringify(each), each])).values(),
    ];
    if (hasErrors(diagnostics)) return { diagnostics };
    const inSourceOrder = <T extends { at: Origin }>(parts: readonly T[]): T[] =>
      parts.toSorted((a, b) => lineOf(a.at) - lineOf(b.at));
    const module: Module = {
      rules: "numba",
      constants: constantsInOrder(inSourceOrder(this.constants)),
      structs: this.structs.map(({ definition }) => definition),
      functions: [...this.functions, main],
    };
    return { module: withoutClashes(module), diagnostics };
  }

  owns(): boolean {
    return false;
  }

  record(type: StructType, at: Origin): string {
    const known = this.structs.find((struct) => sameType(struct.type, type));
    if (known) return known.definition.name;
    const fields = type.fields.map((field) => ({ name: field.name, type: typeText(this, field.type, at) }));
    let chosen = type.name;
    for (let n = 2; this.names.has(chosen) || isTypeName(chosen); n++) chosen = `${type.name}${n}`;
    this.names.set(chosen, [type]);
    this.structs.push({ type, definition: { name: chosen, fields, methods: [], at } });
    return chosen;
  }

  reference(context: Context, expr: Expr, value: Value): ast.Expr {
    const at = context.at(expr);
    if (is(value, "function")) return name(this.deviceFunction(context, expr, value), at);
    if (is(value, "type") && value.type.kind === "struct") return name(this.record(value.type, at), at);
    const binding = bindingOf(context, expr);
    if (expr.kind === "name" && !binding) {
      if (this.extensions.has(expr.name)) return name(expr.name, at);
      if (moduleScope(context.scope).stars.length === 0 && !context.host.setLater.has(expr.name))
        this.warnUndefined(context, expr.name, at);
    }
    const label = labelOf(context, expr);
    const key = binding
      ? [label, binding.source ?? (isOpaque(value) ? binding : value)]
      : [textOf(context, expr), isOpaque(value) || value];
    const define = (chosen: string): void =>
      void this.constants.push(this.constant(context, expr, chosen, value, binding));
    return name(this.declare(context, expr, label, key, define), at);
  }

  shape(context: Context, expr: Expr): ast.Expr | undefined {
    const source =
      expr.kind === "name" && /^_\w+_SHAPE\d*$/.test(expr.name)
        ? bindingOf(context, expr)?.source
        : undefined;
    const origin = source && newContext({ ...this.translation, time: source.time }, source.scope);
    return source && origin && keepsFormula(origin, source.expression)
      ? origin.expr(source.expression)
      : undefined;
  }

  private warnUndefined(context: Context, missing: string, at: Origin): void {
    const message = `${missing} is not defined in this file, so it is a compile-time parameter. Give it a value, or correct the name.`;
    if (!this.names.has(missing)) context.warn("unknown-name", message, at);
  }

  /** The name under which `key` is known, and which no variable of this function hides. */
  private declare(
    context: Context,
    expr: Expr,
    label: string,
    key: readonly unknown[],
    define: (name: string) => void,
  ): string {
    for (const [known, own] of this.names) {
      if (
        own.length === key.length &&
        own.every((part, i) => Object.is(part, key[i])) &&
        !isVariable(context, known)
      )
        return known;
    }
    if (this.names.size > maxDefinitions || this.depth > maxDepth) {
      unsupported(
        expr,
        "This kernel depends on too long a chain of functions and constants. Write some of them out.",
      );
    }
    let chosen = label;
    for (let n = 2; this.names.has(chosen) || isVariable(context, chosen); n++) chosen = `${label}_${n}`;
    this.names.set(chosen, key);
    this.depth++;
    try {
      define(chosen);
    } finally {
      this.depth--;
    }
    return chosen;
  }

  private constant(
    context: Context,
    expr: Expr,
    chosen: string,
    value: Value,
    binding: Binding | undefined,
  ): ast.ConstantDef {
    const source = binding?.source;
    const origin = source && newContext({ ...this.translation, time: source.time }, source.scope);
    const at = source && origin ? origin.at(source.expression) : context.at(expr);
    const comment = source?.comment?.replace(new RegExp(`${fillInComment}$`), "");
    const define = (expression?: ast.Expr): ast.ConstantDef =>
      withComment({ name: chosen, ...(expression && { value: expression }), at }, comment);
    // A name that a function may set later holds only a placeholder until then.
    const isEmpty = value === null || (is(value, "array") && value.places.length === 0);
    if (isEmpty && context.host.setLater.has(chosen)) return define();
    if (source && origin && keepsFormula(origin, source.expression) && !isSpoiled(binding)) {
      const isOnlyUnknown = source.expression.kind === "name" && isOpaque(value);
      if (!isOnlyUnknown) return define(origin.expr(source.expression));
    }
    // `cuda.jit(f)` stays a partial call while `f` is not known.
    if (isOpaque(value) || is(value, "partial")) return define();
    return define(
      valueExpression(context, value, at) ??
        this.functionTuple(context, expr, value) ??
        unsupported(
          expr,
          `\`${textOf(context, expr)}\` is ${describe(value)}, which a kernel cannot hold. Use a number, a tuple or a NumPy array.`,
        ),
    );
  }

  private functionTuple(context: Context, expr: Expr, value: Value): ast.Expr | undefined {
    if (!is(value, "tuple", "list") || !value.items.every((part) => is(part, "function"))) return undefined;
    return {
      kind: "Tuple",
      items: value.items.map((part) => this.reference(context, expr, part)),
      at: context.at(expr),
    };
  }

  private deviceFunction(context: Context, expr: Expr, callee: UserFunction): string {
    const { definition, scope, jit } = callee;
    if (context.host.replaced.has(definition)) {
      unsupported(
        expr,
        `${definition.name} gets its device code from Numba's extension API. Write it as a plain device function.`,
      );
    }
    const key = [definition, scope, ...(jit?.signatures ?? [])];
    return this.declare(context, expr, definition.name.replace(/^__(.+)__$/, "$1"), key, (chosen) =>
      this.functions.push(this.translate(callee, chosen, "device")),
    );
  }

  private translate(
    { definition, scope, jit }: UserFunction,
    chosen: string,
    role: ast.FunctionDef["role"],
  ): ast.FunctionDef {
    const context = newContext(this.translation, scope);
    const rest = definition.parameters.find(
      (parameter) => parameter.rest === "**" || (parameter.rest && role === "kernel"),
    );
    if (rest) {
      const message = `${rest.rest}${rest.name} stands for any number of arguments. Name each one.`;
      context.report(new SourceError(message, rest, "unsupported"), context.at(rest));
    }
    const translated = translateFunction(this.translation, scope, definition);
    const fn: ast.FunctionDef = {
      ...translated,
      name: chosen,
      role,
      ...(jit?.fastmath && { fastmath: true }),
    };
    const signatures = (jit?.signatures ?? []).map((signature) => signatureText(context, signature, fn.at));
    try {
      // With a signature that cannot be known, the function takes its types from its arguments.
      const isKnown =
        signatures.every((text) => text !== undefined) && definition.body[0]?.kind !== "invalid";
      return isKnown ? withSignatures(fn, signatures) : fn;
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      this.translation.diagnostics.push(...error.diagnostics);
      return fn;
    }
  }
}

function lineOf(at: Origin): number {
  return at.file === undefined ? (at.line ?? 0) : 0;
}

function isSpoiled(binding: Binding): boolean {
  return !Object.is(settled(binding.value), binding.value);
}

function bindingOf(context: Context, expr: Expr): Binding | undefined {
  if (expr.kind === "name") return lookUp(context.scope, expr.name, context.time);
  const object = expr.kind === "attribute" ? hostValue(context, expr.object) : undefined;
  return expr.kind === "attribute" && is(object, "namespace")
    ? ownBinding(object.scope, expr.name)
    : undefined;
}

/** `N` for `N`, `config.N` and `options["N"]`. */
function labelOf(context: Context, expr: Expr): string {
  if (expr.kind === "name" || expr.kind === "attribute") return expr.name;
  const key = expr.kind === "subscript" ? hostValue(context, expr.index) : undefined;
  const text = typeof key === "string" ? key : textOf(context, expr);
  const label = text.replace(/\W+/g, "_").replace(/^[\d_]+|_+$/g, "");
  return /^(|lambda|in|is|if|or|and|not|for|def|del|from|as|class|pass|global|else)$/.test(label)
    ? `${label}_value`
    : label;
}

function describe(value: Value): string {
  if (value === null) return "None";
  if (typeof value === "string") return "text";
  return is(value, "dict")
    ? "a dictionary"
    : is(value, "list", "tuple")
      ? `a ${value.kind} of mixed items`
      : "an object";
}

function signatureText(context: Context, signature: Value, at: Origin): string | undefined {
  if (typeof signature === "string") return signature;
  const type = attempt(() =>
    is(signature, "tuple")
      ? { kind: "tuple" as const, items: signature.items.map(toType) }
      : toType(signature),
  );
  if (type?.kind !== "tuple") return type && typeText(context.globals, type, at);
  return `void(${type.items.map((part) => typeText(context.globals, part, at)).join(", ")})`;
}
