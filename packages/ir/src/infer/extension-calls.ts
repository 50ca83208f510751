/** Calls of what the library and plugins add to the language. */
import { DiagnosticError, refuse, type Origin } from "../diagnostics.ts";
import type {
  ExtensionDefinition,
  ForeignDefinition,
  UserNodeContext,
  UserNodeDefinition,
} from "../extensions.ts";
import { required } from "../invariant.ts";
import { isComplex } from "../rules.ts";
import { parseSignature } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import type { NumberType, Type } from "../types.ts";
import { convert, settle, typesTogether } from "./convert.ts";
import { invoke, requireCount } from "./invoke.ts";
import { isLiteral } from "./literals.ts";
import type { Scope } from "./scope.ts";
import { exactKey, type Namespace, type Operand } from "./session.ts";

export function callExtension(
  scope: Scope,
  extension: ExtensionDefinition,
  operands: readonly Operand[],
  at: Origin,
): typed.Expr {
  requireCount(extension.name, extension.inputs, operands.length, at);
  return extension.kind === "user"
    ? callUserNode(scope, extension, operands, at)
    : callForeign(scope, extension, operands, at);
}

function requireReal(name: string, all: readonly Type[], at: Origin): void {
  if (all.some((type) => type.kind !== "number" || isComplex(type))) {
    refuse("type-mismatch", `${name} is native code, which takes and yields only real numbers.`, at);
  }
}

function callForeign(
  scope: Scope,
  extension: ForeignDefinition,
  operands: readonly Operand[],
  at: Origin,
): typed.Expr {
  const { name, source = {} } = extension;
  const { parameters, result } = parseSignature(extension.signature, { at });
  requireReal(name, [...parameters, result], at);
  if (parameters.length !== operands.length) {
    refuse("plugin", `The signature of ${name} and its list of inputs differ in length.`, at);
  }
  const args = operands.map((operand, index) => convert(scope, operand, required(parameters[index])));
  const call = { type: result as NumberType, name, args, source, at };
  switch (extension.kind) {
    case "intrinsic":
      return { kind: "LLVMIntrinsic", ...call, symbol: extension.symbol };
    case "macro":
      return { kind: "LLMacro", ...call, llvm: extension.llvm };
    case "external": {
      const { symbol, library } = extension;
      return { kind: "LLVMExternalFunction", ...call, symbol, ...(library === undefined ? {} : { library }) };
    }
  }
}

/** A fault in a plugin is reported on the node that uses it. */
function guarded<T>(name: string, at: Origin, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof DiagnosticError) throw error;
    return refuse(
      "plugin",
      `The node ${name} failed: ${error instanceof Error ? error.message : String(error)}`,
      at,
    );
  }
}

function callUserNode(
  scope: Scope,
  node: UserNodeDefinition,
  operands: readonly Operand[],
  at: Origin,
): typed.Expr {
  const { session } = scope;
  const { name } = node;
  const together = typesTogether(scope, operands);
  const args = operands.map((operand, index) =>
    isLiteral(operand) ? convert(scope, operand, required(together[index])) : settle(scope, operand),
  );
  const parameters = args.map(({ type }) => type);
  const context: UserNodeContext = {
    rules: scope.rules,
    block() {
      session.readsBlock = true;
      return (
        session.options.block ??
        refuse("missing-block", `${name} is compiled for one block shape. Give it, as with --block.`, at)
      );
    },
    refuse(message, input) {
      const operand = input === undefined ? undefined : operands[input];
      return refuse("type-mismatch", message, operand ? scope.placeOf(operand) : at);
    },
  };
  const result = guarded(name, at, () => node.inferType(parameters, context));
  if ("codegen" in node) {
    requireReal(name, [...parameters, result], at);
    const { llvm, ...source } = guarded(name, at, () => node.codegen(parameters, context));
    return {
      kind: "LLMacro",
      type: result as NumberType,
      name,
      args,
      source,
      ...(llvm === undefined ? {} : { llvm }),
      at,
    };
  }
  const key = [name, ...parameters.map(exactKey)].join("\n");
  let callable = session.userNodes.get(key);
  if (!callable) {
    const all = guarded(name, at, () => node.specialize(parameters, context));
    const functions = new Map(all.map((definition) => [definition.name, definition]));
    const home: Namespace = {
      rules: "gpu",
      foreign: true,
      functions,
      constants: new Map(),
      structs: new Map(),
    };
    const [definition] = all;
    if (definition?.parameters.length !== args.length) {
      refuse("plugin", `The node ${name} must specialise into a function of ${args.length} parameters.`, at);
    }
    session.userNodes.set(key, (callable = { definition, home, captures: [] }));
  }
  return invoke(scope, { ...callable, parameters, result }, at, (called) => ({
    kind: "UserNode",
    name,
    ...called,
    args,
  }));
}
