/** What a launch gives inference: the kernel's parameter types, and the values of compile-time parameters. */
import type * as ast from "../ast.ts";
import { printReal } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import type { HostValue, ValueArgument } from "../launch.ts";
import { membersOf } from "../memory.ts";
import { isComplex, isInexact } from "../rules.ts";
import { printType } from "../type-syntax.ts";
import { sameType, type Type } from "../types.ts";
import { describe, viewsAs } from "./convert.ts";
import type { Scope } from "./scope.ts";
import { definitionOf, resolveSignature, resolveType, typeOfStruct } from "./type-names.ts";

export function chooseKernel({ functions }: ast.Module, name: string | undefined): ast.FunctionDef {
  const kernels = functions.filter(({ role }) => role === "kernel");
  const found =
    name === undefined
      ? kernels.length === 1
        ? kernels[0]
        : undefined
      : functions.find((fn) => fn.name === name);
  if (found) return found;
  const problem = name === undefined ? "Name the kernel to use." : `There is no kernel named ${name}.`;
  const known = kernels.map((kernel) => kernel.name).join(", ");
  return refuse("unknown-name", known ? `${problem} The kernels are: ${known}.` : "There is no kernel here.");
}

/** The type that a parameter declared as `declared` takes from an argument, if they agree. */
function agree(given: Type, declared: Type): Type | undefined {
  if (given.kind === "number" && declared.kind === "number")
    return isComplex(given) && !isComplex(declared) ? undefined : declared;
  if (given.kind === "array" && declared.kind === "array") {
    return viewsAs(given, declared) ? { ...given, element: declared.element } : undefined;
  }
  if (given.kind === "tuple" && declared.kind === "tuple" && given.items.length === declared.items.length) {
    return given.items.every((item, index) => agree(item, required(declared.items[index])))
      ? declared
      : undefined;
  }
  return sameType(given, declared) ? declared : undefined;
}

/** How far an argument is from a declared type: nothing for the same, most where a float would become an integer. */
function distance(given: Type | undefined, declared: Type | undefined): number {
  if (!given || !declared || sameType(given, declared)) return 0;
  if (!agree(given, declared)) return 1e6;
  return given.kind !== "number"
    ? 0
    : isInexact(given) === isInexact(declared)
      ? 1
      : isInexact(given)
        ? 1e3
        : 2;
}

/** Undefined for a parameter whose fault has been reported. */
export function parameterTypes(scope: Scope, kernel: ast.FunctionDef): (Type | undefined)[] {
  const { session } = scope;
  const { parameters, overloads = [] } = kernel;
  const given = session.options.argumentTypes ?? [];
  if (given.length > parameters.length) {
    refuse(
      "type-mismatch",
      `${kernel.name} has ${parameters.length} parameters, and ${given.length} arguments are given.`,
      kernel.at,
    );
  }
  const own = parameters.map(({ type, at }) =>
    type === undefined ? undefined : session.attempt(() => resolveType(scope, type, at)),
  );
  const signatures = [own, ...overloads.map((text) => resolveSignature(scope, text, kernel.at).parameters)];
  const cost = (signature: readonly (Type | undefined)[]): number =>
    parameters.reduce((total, _, index) => total + distance(given[index], signature[index]), 0);
  const declared = signatures.reduce((best, signature) => (cost(signature) < cost(best) ? signature : best));
  return parameters.map((parameter, index) =>
    parameter.type !== undefined && !declared[index]
      ? undefined
      : session.attempt(() => parameterType(scope, kernel, parameter, given[index], declared[index])),
  );
}

function parameterType(
  scope: Scope,
  kernel: ast.FunctionDef,
  { name, at }: ast.Parameter,
  given: Type | undefined,
  declared: Type | undefined,
): Type {
  const type =
    given && declared ? agree(given, declared) : (declared ?? (given && withStructNames(scope, given)));
  if (!type && given && declared) {
    const others = kernel.overloads?.length ? ", and no other signature fits" : "";
    const message = `${name} is declared as ${printType(declared)}${others}, but the argument is ${describe(given)}. Convert the data, or change the declared type.`;
    refuse("type-mismatch", message, at);
  }
  if (!type)
    refuse(
      "untyped-parameter",
      `The parameter ${name} has no type. Declare one, or give it an argument.`,
      at,
    );
  if (kernel.role === "kernel" && !canBeLaunched(type, true)) {
    refuse(
      "type-mismatch",
      `A launch cannot pass ${name} as ${printType(type)}. It passes arrays, numbers, structs, and tuples without arrays.`,
      at,
    );
  }
  return type;
}

function canBeLaunched(type: Type, outermost: boolean): boolean {
  if (type.kind === "tuple") return type.items.every((item) => canBeLaunched(item, false));
  return type.kind === "number" || type.kind === "struct" || (outermost && type.kind === "array");
}

/** Records from a file take the name of the struct that has their fields. */
function withStructNames(scope: Scope, type: Type): Type {
  const element = type.kind === "array" ? type.element : type;
  const definition = element.kind === "struct" ? definitionOf(scope, element) : undefined;
  if (!definition) return type;
  return type.kind === "array"
    ? { ...type, element: typeOfStruct(scope, definition) }
    : typeOfStruct(scope, definition);
}

export function constantExpression(given: string | ValueArgument, at: Origin): ast.Expr {
  if (typeof given !== "string") return valueExpression(given.type, given.value, at);
  const value = given.trim();
  if (/^(true|false)$/i.test(value))
    return { kind: "Const", literal: "bool", value: /^t/i.test(value) ? "True" : "False", at };
  if (/^-?(\d+|0x[\da-f]+)$/i.test(value)) return { kind: "Const", literal: "int", value, at };
  if (/^(-?inf|nan)$/.test(value) || (value !== "" && !Number.isNaN(Number(value))))
    return { kind: "Const", literal: "float", value, at };
  const listed = /^\(([^()]*,[^()]*)\)$/
    .exec(value)?.[1]
    ?.split(",")
    .filter((item) => item.trim() !== "");
  if (listed) return { kind: "Tuple", items: listed.map((item) => constantExpression(item, at)), at };
  return { kind: "TypeName", type: value, at };
}

function valueExpression(type: Type, value: HostValue, at: Origin): ast.Expr {
  const callee: ast.Expr = { kind: "Name", name: printType(type), at };
  if (typeof value !== "object") {
    const literal = typeof value === "boolean" ? "bool" : typeof value === "bigint" ? "int" : "float";
    return {
      kind: "Cast",
      type: printType(type),
      value: { kind: "Const", literal, value: printReal(value), at },
      at,
    };
  }
  const items = required(membersOf(type)).map((member, index) =>
    valueExpression(member.type, required(value[index]), at),
  );
  return type.kind === "tuple" ? { kind: "Tuple", items, at } : { kind: "Call", callee, args: items, at };
}
