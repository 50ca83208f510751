import type * as ast from "../ast.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { findExtension } from "../extensions.ts";
import { required } from "../invariant.ts";
import { sizeOf } from "../layout.ts";
import { isComplex } from "../rules.ts";
import { isTypeName, printType } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import { sameType, types, type Type } from "../types.ts";
import { walk } from "../walk.ts";
import { after, itemOf, store } from "./build.ts";
import { bindable, convert, describe, isReference, referenceTo, settle, viewsAs } from "./convert.ts";
import { callExtension } from "./extension-calls.ts";
import { invoke, requireCount } from "./invoke.ts";
import { leafTargets, rootName, withoutPorts } from "./liveness.ts";
import { applyMath } from "./math.ts";
import { isLocal } from "./names.ts";
import { changePlace, pinPlace } from "./places.ts";
import type { Scope } from "./scope.ts";
import type { Callable, Operand } from "./session.ts";
import { definitionOf, resolveType } from "./type-names.ts";

export function inferCall(scope: Scope, node: ast.Call, at: Origin): Operand {
  const { home, session } = scope;
  const callee = withoutPorts(node.callee);
  if (callee.kind === "Attribute") {
    const [self, ...args] = scope.inferAll([callee.value, ...node.args]);
    return callMethod(scope, settle(scope, required(self)), callee.name, args, at);
  }
  if (callee.kind === "Name" && !isLocal(scope, callee.name)) {
    const { name } = callee;
    const definition = home.functions.get(name);
    if (definition) {
      const callable = { definition, home, captures: [] };
      const args = passArguments(scope, callable, scope.inferAll(node.args), at);
      return invoke(scope, { ...callable, parameters: typesOf(args) }, at, (called) => ({
        kind: "NativeCall",
        ...called,
        args,
      }));
    }
    if (namesType(scope, name))
      return construct(scope, resolveType(scope, name, at), scope.inferAll(node.args), at);
    const extension = home.constants.has(name) ? undefined : findExtension(session.options.extensions, name);
    if (extension) return callExtension(scope, extension, scope.inferAll(node.args), at);
  }
  const [value, ...args] = scope.inferAll([node.callee, ...node.args]);
  return callValue(scope, settle(scope, required(value)), args, at);
}

function namesType(scope: Scope, name: string, depth = 0): boolean {
  const constant = scope.home.constants.get(name);
  if (!constant) return scope.home.structs.has(name) || isTypeName(name);
  const { value } = constant;
  return (
    value?.kind === "TypeName" ||
    (value?.kind === "Name" && depth < 32 && namesType(scope, value.name, depth + 1))
  );
}

const typesOf = (values: readonly typed.Expr[]): Type[] => values.map(({ type }) => type);

export function construct(scope: Scope, type: Type, args: readonly Operand[], at: Origin): typed.Expr {
  const [only] = args;
  if (type.kind === "struct" && !(only && args.length === 1 && sameType(only.type, type))) {
    requireCount(
      type.name,
      type.fields.map(({ name }) => name),
      args.length,
      at,
    );
    const fields = type.fields.map((field, index) => convert(scope, required(args[index]), field.type));
    return { kind: "StructVariable", type, fields, at };
  }
  const value = isComplex(type) && args.length === 2 ? applyMath(scope, "complex", args, at) : only;
  if (value === only) requireCount(printType(type), ["value"], args.length, at);
  const converted = convert(scope, required(value), type, "Cast", at);
  // The checker warns of float64 that nobody asked for, so the asking must show even where it changes nothing.
  const asked = scope.rules === "numba" && converted.kind === "Const" && sameType(type, types.float64);
  return asked ? { kind: "Cast", type, value: converted, at } : converted;
}

export function reinterpret(scope: Scope, operand: Operand, type: Type, at: Origin): typed.Expr {
  const value = settle(scope, operand);
  const isPlain = (candidate: Type): boolean =>
    candidate.kind === "number" && candidate.name !== "bool" && !isComplex(candidate);
  if (
    type.kind !== "number" ||
    !isPlain(type) ||
    !isPlain(value.type) ||
    sizeOf(type) !== sizeOf(value.type)
  ) {
    const message = `The bits of ${describe(value.type)} cannot be read as ${describe(type)}. Both must be integers or floats of one size.`;
    scope.mismatch(operand, message);
  }
  return sameType(type, value.type) ? value : { kind: "Bitcast", type, value, at };
}

/** A declared array type is only checked: the callee is compiled for the layout and the memory that it is given. */
function passArguments(
  scope: Scope,
  { definition }: Callable,
  args: readonly Operand[],
  at: Origin,
): typed.Expr[] {
  const { name, parameters, role } = definition;
  if (role === "kernel" && scope.rules === "gpu") {
    refuse(
      "type-mismatch",
      `${name} is a kernel, so only a launch can start it. Make it a device function to call it.`,
      at,
    );
  }
  requireCount(
    name,
    parameters.map((parameter) => parameter.name),
    args.length,
    at,
  );
  return scope.session.attemptAll(args, (operand, index) => {
    const parameter = required(parameters[index]);
    if (parameter.type === undefined) return bindable(scope, operand);
    const wanted = scope.outside(() => resolveType(scope, required(parameter.type), parameter.at));
    const given = operand.type;
    if (wanted.kind === "array" && given.kind === "array" && viewsAs(given, wanted))
      return settle(scope, operand);
    if (wanted.kind !== "struct") return convert(scope, operand, wanted);
    return isReference(given) && sameType(given.element, wanted)
      ? settle(scope, operand)
      : bindable(scope, convert(scope, operand, wanted));
  });
}

function callValue(scope: Scope, value: typed.Expr, operands: readonly Operand[], at: Origin): typed.Expr {
  const { type } = value;
  if (type.kind === "closure") {
    const callable = required(scope.session.callables[type.id]);
    const args = passArguments(scope, callable, operands, at);
    const request = { ...callable, parameters: [...type.captures, ...typesOf(args)] };
    return invoke(scope, request, at, (called) => ({ kind: "ClosureCall", closure: value, ...called, args }));
  }
  if (type.kind !== "function")
    scope.mismatch(value, `Only a function can be called, and this is ${describe(type)}.`);
  requireCount("This function", type.parameters.map(printType), operands.length, at);
  const args = type.parameters.map((parameter, index) =>
    convert(scope, required(operands[index]), parameter),
  );
  const call: typed.Call = { kind: "NativeFunctionCall", type: type.result, function: value, args, at };
  return { kind: "Propagate", type: type.result, call, at };
}

function callMethod(
  scope: Scope,
  self: typed.Expr,
  method: string,
  operands: readonly Operand[],
  at: Origin,
): Operand {
  const { home } = scope;
  if (self.type.kind === "number" && method === "conjugate")
    return applyMath(scope, "conjugate", [self, ...operands], at);
  const methods = self.type.kind === "struct" ? (definitionOf(scope, self.type)?.methods ?? []) : [];
  const definition = methods.find(({ name }) => name === method);
  if (!definition) {
    const known = methods.length > 0 ? ` It has ${methods.map(({ name }) => name).join(", ")}.` : "";
    scope.mismatch(self, `This is ${describe(self.type)}, which has no method ${method}.${known}`);
  }
  const callable = { definition, home, captures: [] };
  const call = (receiver: typed.Expr, yieldsSelf: boolean): typed.Expr => {
    const args = passArguments(scope, callable, [receiver, ...operands], at);
    const request = { ...callable, parameters: typesOf(args), yieldsSelf };
    return invoke(scope, request, at, (called) => ({ kind: "ExtensionMethod", method, ...called, args }));
  };
  if (!changesSelf(scope, definition)) return call(self, false);
  changePlace(scope, self, scope.placeOf(self));
  // An element is changed where it lies, so that other threads may use its other fields.
  if (self.kind === "Dereference") return call(referenceTo(self), false);
  const body: typed.Stmt[] = [];
  const target = pinPlace(scope, body, self) as typed.Place;
  const outcome = store(scope, body, call(target, true), "changed");
  const hasResult = outcome.type.kind === "tuple";
  body.push({ kind: "Assign", target, value: hasResult ? itemOf(outcome, 0, at) : outcome, at });
  return after(body, hasResult ? itemOf(outcome, 1, at) : outcome, at);
}

function changesSelf(scope: Scope, method: ast.FunctionDef, seen = new Set<ast.FunctionDef>()): boolean {
  if (seen.has(method)) return false;
  seen.add(method);
  const self = method.parameters[0]?.name;
  const methods = [...scope.home.structs.values()].flatMap((struct) => struct.methods);
  let changes = false;
  walk(method.body, (node) => {
    if (node.kind === "Assign" || node.kind === "AugAssign") {
      changes ||= leafTargets(node.target).some(
        (target) => target.kind !== "Name" && rootName(target) === self,
      );
    }
    const callee = node.kind === "Call" ? withoutPorts(node.callee) : undefined;
    if (callee?.kind === "Attribute" && rootName(callee) === self) {
      changes ||= methods.some((other) => other.name === callee.name && changesSelf(scope, other, seen));
    }
  });
  return changes;
}
