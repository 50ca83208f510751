/** Types written as text, in which a name may be a struct's, a constant's or `array.dtype`. */
import type * as ast from "../ast.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { structType } from "../layout.ts";
import { fixedArrayShape, parseSignature, parseType, printType, type TypeScope } from "../type-syntax.ts";
import { sameType, type FunctionType, type StructType, type Type } from "../types.ts";
import type { Scope } from "./scope.ts";
import { giveUp } from "./session.ts";

export function resolveType(scope: Scope, text: string, at: Origin, within: readonly string[] = []): Type {
  return parseType(text, typeScope(scope, at, within));
}

export function resolveSignature(scope: Scope, text: string, at: Origin): FunctionType {
  return parseSignature(text, typeScope(scope, at, []));
}

function typeScope(scope: Scope, at: Origin, within: readonly string[]): TypeScope {
  return { at, resolve: (name) => namedType(scope, name, at, within) };
}

function namedType(scope: Scope, name: string, at: Origin, within: readonly string[]): Type | undefined {
  const { structs, constants, functions } = scope.home;
  if (name.endsWith(".dtype")) return elementType(scope, name.slice(0, -".dtype".length), at);
  const struct = structs.get(name);
  if (struct) return typeOfStruct(scope, struct);
  if (functions.has(name)) refuse("type-mismatch", `${name} is a function, and a type belongs here.`, at);
  const constant = constants.get(name);
  if (!constant) return undefined;
  if (within.includes(name)) refuse("recursion", `The constant ${name} is defined by itself.`, at);
  const { value } = constant;
  if (!value) refuseUnfilled(name, "float32", at);
  if (value.kind === "BadValue") giveUp();
  const text = value.kind === "TypeName" ? value.type : value.kind === "Name" ? value.name : undefined;
  if (text !== undefined) return resolveType(scope, text, at, [...within, name]);
  const made =
    value.kind === "Call" && value.callee.kind === "Name" && structs.has(value.callee.name)
      ? value.callee.name
      : undefined;
  const advice = made ? ` A constructor call makes a value: write ${made} alone.` : "";
  return refuse("type-mismatch", `The constant ${name} is a value, and a type belongs here.${advice}`, at);
}

export function refuseUnfilled(name: string, example: string, at: Origin): never {
  const message = `${name} is a compile-time parameter with no value. Fill it in, in the editor or as --arg ${name}=${example}.`;
  return refuse("missing-constant", message, at);
}

function elementType(scope: Scope, name: string, at: Origin): Type | undefined {
  const binding = scope.environment.get(name);
  if (binding?.kind === "failed") giveUp();
  if (binding?.kind !== "variable") {
    const value = scope.home.constants.get(name)?.value;
    return value?.kind === "ConstantArray" ? resolveType(scope, value.dtype, at) : undefined;
  }
  const { type } = binding.variable;
  return type.kind === "array" ? type.element : fixedArrayShape(type).element;
}

export function typeOfStruct(scope: Scope, struct: ast.StructDef): StructType {
  const { structTypes } = scope.session;
  const { name, at } = struct;
  const known = structTypes.get(struct);
  if (known === "pending")
    refuse("recursion", `The struct ${name} contains itself, so it would have no size.`, at);
  if (known) return known as StructType;
  if (struct.fields.length === 0) refuse("type-mismatch", `The struct ${name} has no fields. Add one.`, at);
  structTypes.set(struct, "pending");
  try {
    const fields = struct.fields.map((field, index) => {
      if (struct.fields.findIndex((other) => other.name === field.name) < index) {
        refuse("invalid-name", `The struct ${name} has two fields named ${field.name}. Rename one.`, at);
      }
      const type = resolveType(scope, field.type, at);
      const { kind } = fixedArrayShape(type).element;
      if (kind === "number" || kind === "struct") return { name: field.name, type };
      const message = `The field ${name}.${field.name} is ${printType(type)}. A field is a number, a struct, or a fixed array such as float32[3].`;
      return refuse("type-mismatch", message, at);
    });
    const type = structType(name, fields);
    structTypes.set(struct, type);
    return type;
  } catch (error) {
    structTypes.delete(struct);
    throw error;
  }
}

/** The definition that gives a struct its methods. Data from a file has only its fields to be known by. */
export function definitionOf(scope: Scope, type: StructType): ast.StructDef | undefined {
  const { structs } = scope.home;
  const matches = (struct: ast.StructDef | undefined): boolean =>
    struct !== undefined && sameType(typeOfStruct(scope, struct), type);
  const named = structs.get(type.name);
  return matches(named) ? named : [...structs.values()].find(matches);
}
