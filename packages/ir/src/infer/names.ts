/** What a name means as a value: a variable, an inner or a module's function, or a module's constant. */
import type * as ast from "../ast.ts";
import { parseFloatText, parseIntegerText } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { findExtension } from "../extensions.ts";
import { volume } from "../launch.ts";
import { sizeOf } from "../layout.ts";
import { membersOf, writeValue } from "../memory.ts";
import { isTypeName } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import { arrayType, type Type } from "../types.ts";
import { elementOf, nameOf } from "./build.ts";
import { isReference } from "./convert.ts";
import { constantOf } from "./fold.ts";
import { isLiteral } from "./literals.ts";
import { freeNames } from "./liveness.ts";
import type { Scope } from "./scope.ts";
import { giveUp, type Callable, type Operand } from "./session.ts";
import { refuseUnfilled, resolveType } from "./type-names.ts";

export function isLocal(scope: Scope, name: string): boolean {
  return scope.environment.has(name) || scope.liveness.locals.has(name);
}

export function inferName(scope: Scope, name: string, at: Origin): Operand {
  if (isLocal(scope, name)) {
    const value = readLocal(scope, name, at, []);
    return isReference(value.type) ? elementOf(value, [], at) : value;
  }
  const { home } = scope;
  const constant = home.constants.get(name);
  if (constant) return readConstant(scope, constant, at);
  const definition = home.functions.get(name);
  if (definition) return closureOf(scope, { definition, home, captures: [] }, [], at);
  if (home.structs.has(name) || isTypeName(name)) refuseType(name, at);
  if (findExtension(scope.session.options.extensions, name)) {
    refuse("type-mismatch", `${name} can only be called. To pass it on, wrap it in a device function.`, at);
  }
  return refuse("unknown-name", `Nothing is named ${name}.${suggestion(scope, name)}`, at);
}

function refuseType(name: string, at: Origin): never {
  return refuse(
    "type-mismatch",
    `${name} is a type, and a value belongs here. Call it to make one: ${name}(…).`,
    at,
  );
}

function suggestion(scope: Scope, name: string): string {
  const { constants, functions } = scope.home;
  const without = (text: string): string[] => [
    text,
    ...[...text].map((_, i) => text.slice(0, i) + text.slice(i + 1)),
  ];
  const near = new Set(
    name.length > 2 && name.length < 100 ? without(name.toLowerCase()) : [name.toLowerCase()],
  );
  const found = [...scope.environment.keys(), ...constants.keys(), ...functions.keys()].find((other) =>
    (name.length > 2 && other.length < 100 ? without(other.toLowerCase()) : [other.toLowerCase()]).some(
      (text) => near.has(text),
    ),
  );
  return found === undefined ? " Set it first, or add it as a parameter." : ` Did you mean ${found}?`;
}

function readLocal(scope: Scope, name: string, at: Origin, capturing: readonly string[]): typed.Expr {
  const binding = scope.environment.get(name);
  if (!binding) refuse("unknown-name", `${name} is read before it is set. Give it a value above this.`, at);
  switch (binding.kind) {
    case "variable":
      return nameOf(binding.variable, at);
    case "failed":
      return giveUp();
    case "conflict":
      return refuse("type-mismatch", `${name} is ${binding.reason}`, at);
    case "function": {
      if (capturing.includes(name)) refuseRecursion([...capturing.slice(capturing.indexOf(name)), name], at);
      const { definition } = binding;
      const captures = [...freeNames(definition)].filter((free) => isLocal(scope, free));
      const values = captures.map((free) => readLocal(scope, free, at, [...capturing, name]));
      return closureOf(scope, { definition, home: scope.home, captures }, values, at);
    }
  }
}

export function refuseRecursion(cycle: readonly string[], at: Origin): never {
  const message = `${cycle.join(" calls ")}: a kernel cannot use recursion. Write it as a loop, with a local array as its stack if it needs one.`;
  return refuse("recursion", message, at);
}

function closureOf(
  scope: Scope,
  callable: Callable,
  captures: readonly typed.Expr[],
  at: Origin,
): typed.Closure {
  const { callables } = scope.session;
  const known = callables.findIndex(({ definition }) => definition === callable.definition);
  const id = known < 0 ? callables.push(callable) - 1 : known;
  const { name } = callable.definition;
  return {
    kind: "Closure",
    type: { kind: "closure", name, id, captures: captures.map(({ type }) => type) },
    captures,
    at,
  };
}

function readConstant(scope: Scope, constant: ast.ConstantDef, at: Origin): Operand {
  const { constantValues } = scope.session;
  const { name, value } = constant;
  if (!value) refuseUnfilled(name, "VALUE", at);
  if (value.kind === "TypeName") refuseType(name, at);
  if (value.kind === "ConstantArray") return constantArray(scope, value, name, at);
  const known = constantValues.get(constant);
  if (known === "pending") refuse("recursion", `The constant ${name} is defined by itself.`, at);
  if (known) return { ...known, at };
  constantValues.set(constant, "pending");
  let operand: Operand;
  try {
    operand = scope.outside(() => scope.infer(value));
  } finally {
    constantValues.delete(constant);
  }
  const folded = isLiteral(operand) ? operand : constantOf(operand, () => undefined);
  if (!folded) return { ...operand, at };
  const named =
    folded.kind === "Tuple"
      ? operand.kind === "Tuple" && operand.items.every(({ kind }) => kind === "Const")
        ? operand
        : folded
      : { ...folded, name };
  constantValues.set(constant, named);
  return { ...named, at };
}

export function constantArray(
  scope: Scope,
  node: ast.ConstantArray,
  name: string,
  at: Origin,
): typed.ConstantArray {
  const { constantData, ids } = scope.session;
  let data = constantData.get(node);
  if (!data) {
    const element = resolveType(scope, node.dtype, at);
    if (element.kind !== "number" && element.kind !== "struct") {
      refuse("type-mismatch", `The elements of ${name} must be numbers or structs.`, at);
    }
    const type = { ...arrayType(element, node.shape.length, "C", "constant"), shape: node.shape };
    data = { id: ids.take(name), name, type, bytes: constantBytes(node, element, name, at) };
    constantData.set(node, data);
  }
  return { kind: "ConstantArray", type: data.type, constant: data.id, at };
}

function constantBytes(
  { shape, values }: ast.ConstantArray,
  element: Type,
  name: string,
  at: Origin,
): number[] {
  const leavesOf = (type: Type, offset: number): { type: Type; offset: number }[] =>
    membersOf(type)?.flatMap((member) => leavesOf(member.type, offset + member.offset)) ?? [{ type, offset }];
  const leaves = leavesOf(element, 0);
  const count = volume(shape);
  if (values.length !== count * leaves.length) {
    refuse(
      "type-mismatch",
      `${name} needs ${count * leaves.length} numbers for its shape, and has ${values.length}.`,
      at,
    );
  }
  const size = sizeOf(element);
  const view = new DataView(new ArrayBuffer(count * size));
  for (let index = 0; index < count; index++) {
    leaves.forEach(({ type, offset }, leaf) => {
      writeValue(view, index * size + offset, type, readNumber(values[index * leaves.length + leaf] ?? ""));
    });
  }
  return [...new Uint8Array(view.buffer)];
}

function readNumber(text: string): boolean | bigint | number {
  if (text === "True" || text === "False") return text === "True";
  return /^-?(\d+|0[xob][\da-f]+)$/i.test(text) ? parseIntegerText(text) : parseFloatText(text);
}
