import { required, type ast } from "@warploom/ir";
import { typeNameOf } from "../host/dtypes.ts";
import { isLibraryPath, nativePrefix } from "../host/externals.ts";
import { lookUp } from "../host/scope.ts";
import { is, type UserFunction, type Value } from "../host/values.ts";
import type { Expr, ExprOf } from "../syntax/tree.ts";
import { adviceFor } from "./advice.ts";
import { allArguments, matchArguments, misuse } from "./arguments.ts";
import { cast, math, name } from "./build.ts";
import { construct, member } from "./classes.ts";
import { functionOf, hostValue, isStatic, outerValue, textOf, unsupported, type Context } from "./context.ts";
import { gpuStatement, gpuValue } from "./gpu.ts";
import { helperCall } from "./helpers.ts";
import { numericFunction } from "./mathematics.ts";
import { specialise } from "./specialise.ts";
import { recordTable } from "./tables.ts";
import { elementTypeOf, readType, valueExpression } from "./values.ts";

type Call = ExprOf<"call">;

const randomFunction = /^cuda\.random\.(xoroshiro128p_\w+|init_xoroshiro128p_state)$/;

export function translateCall(context: Context, call: Call): ast.Expr {
  const { callee } = call;
  const at = context.at(call);
  if (elementTypeOf(context, callee) !== undefined) return conversion(context, call);
  const value = outerValue(context, callee);
  if (is(value, "external") && /^cuda\.random\./.test(value.path) && call.keywords.length > 0) {
    const args = allArguments(context, call, "states", "index");
    return externalCall(context, value.path, { ...call, args, keywords: [] });
  }
  if (is(value, "external")) return externalCall(context, value.path, call);
  if (is(value, "type") && value.type.kind === "number") return conversion(context, call);
  if (is(value, "namespace")) return construct(context, value, call);
  if (callee.kind === "attribute" && (value === undefined || is(value, "method"))) {
    const method = methodCall(context, callee.object, callee.name, call);
    if (method) return method;
  }
  if (
    callee.kind === "name" &&
    callee.name === "function_list" &&
    value !== undefined &&
    !lookUp(context.scope, callee.name)
  ) {
    return functionList(context, call);
  }
  if (
    is(value, "function") &&
    context.globals.dialect === "numba" &&
    !context.host.replaced.has(value.definition)
  ) {
    const matched = matchParameters(context, value, call);
    const copy = specialise(context, value, matched);
    if (copy !== value) {
      const kept = matched.filter((_, i) =>
        copy.definition.parameters.includes(required(value.definition.parameters[i])),
      );
      const target = context.globals.reference(context, callee, copy);
      return { kind: "Call", callee: target, args: withDefaults(context, copy, call, kept), at };
    }
  }
  const target = context.expr(callee);
  const known = functionOf(context, callee);
  const needsMatching =
    context.globals.dialect === "numba" || call.keywords.length > 0 || known?.defaults.size;
  const args =
    known && needsMatching
      ? withDefaults(context, known, call, matchParameters(context, known, call))
      : positional(context, call);
  return { kind: "Call", callee: target, args, at };
}

function positional(context: Context, call: Call): ast.Expr[] {
  if (call.keywords.length > 0) misuse(context, call, "takes no arguments by name here. Give them in order");
  return call.args.map(context.expr);
}

function conversion(context: Context, call: Call): ast.Expr {
  const at = context.at(call);
  const type = readType(context, call.callee);
  const [value] = call.args;
  const args = value && isText(value) ? [constantCall(context, call, "float")] : positional(context, call);
  if (/^complex/.test(type) && args.length === 2) return cast(type, math("complex", args, at), at);
  if (args.length !== 1) misuse(context, call, "takes one value");
  // Calling a constant that holds a type is how the graph says it too.
  const isConstant = !type.includes(".") && typeNameOf(type) === undefined;
  return isConstant ? { kind: "Call", callee: name(type, at), args, at } : cast(type, required(args[0]), at);
}

function isText(expr: Expr): boolean {
  return expr.kind === "literal" && typeof expr.value === "string";
}

function externalCall(context: Context, path: string, call: Call): ast.Expr {
  const at = context.at(call);
  const last = path.slice(path.lastIndexOf(".") + 1);
  if (path === "cuda.ffi.from_buffer") return context.expr(allArguments(context, call, "array")[0]);
  const isNative = path.startsWith(nativePrefix) && /^[a-z_]\w*$/i.test(last);
  if (isNative) {
    const advice = `Define a device function named ${last}, or load a plugin that has it.`;
    context.warn("unsupported", `${last} is native code, which a graph cannot name. ${advice}`, at);
  }
  if (isNative || randomFunction.test(path)) {
    return { kind: "Call", callee: name(last, at), args: positional(context, call), at };
  }
  if (!isLibraryPath(path) && !path.startsWith("warploom.")) {
    const module = path.slice(0, -last.length - 1);
    const advice = /^(random|scipy|torch|time|os|sys)\b/.test(path)
      ? adviceFor(path)
      : `Put ${module.replace(/^\.+/, "").replaceAll(".", "/") || "its module"}.py beside this file, or copy the function into it.`;
    unsupported(
      call.callee,
      `\`${textOf(context, call.callee)}\` comes from a module that was not found. ${advice}`,
    );
  }
  if (call.args.some(isText) && (path === "float" || path === "int"))
    return constantCall(context, call, path);
  const numeric = numericFunction(path);
  if (numeric) {
    const names = Array.from({ length: numeric.arity ?? 0 }, (_, i) => "xyz".charAt(i));
    const args = numeric.arity
      ? allArguments(context, call, ...names)
      : [...call.args, ...call.keywords.map(({ value }) => value)];
    const result = numeric.build(args.map(context.expr), at);
    return context.host.usesMlir && /^math\.(floor|ceil)$/.test(path) ? cast("int64", result, at) : result;
  }
  if (typeNameOf({ kind: "external", path }) !== undefined) return conversion(context, call);
  if (path === "numba.literally" || path === "numba.literal_unroll")
    return context.expr(allArguments(context, call, "value")[0]);
  const value =
    gpuValue(context, path, call) ??
    helperCall(context, path, call, call.args) ??
    (path === "np.array" ? recordTable(context, call) : undefined);
  if (value) return value;
  if (path === "print" || gpuStatement(context, path, call))
    misuse(context, call, "gives no value. Make it a statement of its own");
  return constantCall(context, call, path);
}

/** A call that only the host can make, such as `np.array([1, 2])` or `float("inf")`. */
function constantCall(context: Context, call: Call, path: string): ast.Expr {
  // In Numba, an array that is made inside a kernel would be one to write to.
  const allocates = context.globals.dialect === "numba" && /^np\.(zeros|ones|empty|full)/.test(path);
  const canFold = !allocates && (context.globals.dialect === "warploom" || isStatic(context, call));
  const value: Value | undefined = canFold ? hostValue(context, call) : undefined;
  return (
    (value === undefined || path === "range"
      ? undefined
      : valueExpression(context, value, context.at(call))) ??
    unsupported(call, `\`${textOf(context, call.callee)}\` is not supported in a kernel. ${adviceFor(path)}`)
  );
}

const wholeArrayMethods = /^(sort|copy|astype|reshape|ravel|flatten|transpose|append)$/;

function methodCall(context: Context, object: Expr, method: string, call: Call): ast.Expr | undefined {
  const at = context.at(call);
  if (method === "conjugate" && call.args.length === 0) return math("conjugate", [context.expr(object)], at);
  if (method === "view" && call.args.length === 1) {
    const type = readType(context, allArguments(context, call, "dtype")[0]);
    return { kind: "Cast", type, value: context.expr(object), reinterpret: true, at };
  }
  if (context.globals.dialect === "warploom") return undefined;
  if (method === "item" && call.args.length === 0) return context.expr(object);
  const known =
    member(context, object, method, call.args) ??
    helperCall(context, `np.${method}`, call, [object, ...call.args]);
  if (known) return known;
  const advice = wholeArrayMethods.test(method)
    ? "Index the elements in a loop instead."
    : "Write it as a device function.";
  return unsupported(call, `The method ${method} is not supported in a kernel. ${advice}`);
}

function functionList(context: Context, call: Call): ast.Expr {
  const [signature, ...items] = positional(context, call);
  if (signature?.kind !== "Text")
    misuse(context, call, 'takes a signature and functions, as in function_list("float32(float32)", f, g)');
  return { kind: "FunctionList", signature: signature.text, items, at: context.at(call) };
}

/** One for each parameter, with a gap where there is none. `*args` is one tuple. */
function matchParameters(context: Context, callee: UserFunction, call: Call): (Expr | undefined)[] {
  const { parameters, body } = callee.definition;
  if (body[0]?.kind === "invalid") return [];
  const rest = parameters.findIndex((parameter) => parameter.rest === "*");
  const extra: Expr = { kind: "tuple", items: call.args.slice(rest), from: call.from, to: call.to };
  const args = rest < 0 ? call.args : [...call.args.slice(0, rest), extra];
  const names = parameters.map((parameter) => parameter.name);
  return matchArguments(context, { ...call, args }, names, 0);
}

/** The graph passes every argument, in order. */
function withDefaults(
  context: Context,
  callee: UserFunction,
  call: Call,
  args: readonly (Expr | undefined)[],
): ast.Expr[] {
  const at = context.at(call);
  return args.map((argument, i) => {
    if (argument) return context.expr(argument);
    const parameter = required(callee.definition.parameters[i]).name;
    const fallback =
      callee.defaults.get(parameter) ?? misuse(context, call, `needs a value for ${parameter}`);
    return (
      valueExpression(context, fallback.value, at) ??
      unsupported(
        call,
        `The default of ${parameter} is not a number that is known here. Pass a value for it.`,
      )
    );
  });
}
