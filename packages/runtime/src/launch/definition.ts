/** What a kernel is made from, and the types that its source declares. */
import { createCatalog, lower, standardLibrary, type GraphDocument } from "@warploom/graph";
import {
  DiagnosticError,
  hasErrors,
  parseSignature,
  parseType,
  refuse,
  structType,
  type Diagnostic,
  type Extensions,
  type InferOptions,
  type Module,
  type Origin,
  type Type,
} from "@warploom/ir";

export interface KernelParameter {
  readonly name: string;
  /** Undefined where the argument decides. */
  readonly declared: Type | undefined;
  readonly at: Origin;
}

export interface KernelDefinition {
  readonly name: string;
  readonly module: Module;
  readonly parameters: readonly KernelParameter[];
  readonly extensions: Extensions;
  readonly constants: InferOptions["constants"];
  /** From reading and lowering the source. */
  readonly warnings: readonly Diagnostic[];
}

interface DefinitionOptions {
  readonly plugins?: readonly Extensions[];
  readonly constants?: InferOptions["constants"];
}

export function mergeExtensions(all: readonly Extensions[] = []): Extensions {
  return {
    nodes: all.flatMap(({ nodes }) => nodes),
    rewrites: all.flatMap(({ rewrites }) => rewrites ?? []),
  };
}

export function defineKernel(
  document: GraphDocument,
  name: string,
  { plugins = [], constants }: DefinitionOptions,
): KernelDefinition {
  const lowered = lower(
    document,
    plugins.length > 0 ? { catalog: createCatalog(mergeExtensions(plugins)) } : {},
  );
  const { module, diagnostics } = lowered;
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  const kernel = module.functions.find((fn) => fn.role === "kernel" && fn.name === name);
  if (!kernel) refuse("usage", `There is no kernel named ${name}.`);
  const resolve = typeResolver(module);
  const parameters = kernel.parameters.map(({ name, type, at }) => ({
    name,
    at,
    declared:
      type === undefined || kernel.overloads?.length
        ? undefined
        : leniently(() => parseType(type, { resolve })),
  }));
  const extensions = mergeExtensions([standardLibrary, ...plugins]);
  return { name, module, parameters, extensions, constants, warnings: diagnostics };
}

export function signatureTypes(
  { name, module, parameters }: KernelDefinition,
  signature: string,
): readonly Type[] {
  const types = parseSignature(signature, { resolve: typeResolver(module) }).parameters;
  if (types.length !== parameters.length) {
    const names = parameters.map((parameter) => parameter.name).join(", ");
    refuse(
      "usage",
      `${name}(${names}) has ${parameters.length} parameters, and the signature has ${types.length}.`,
    );
  }
  return types;
}

/** Gives the struct, or the constant that holds a type, of a name. */
export function typeResolver({ structs, constants }: Module): (name: string) => Type | undefined {
  const known = new Map<string, Type | undefined>();
  const define = (name: string): Type | undefined => {
    const value = constants.find((constant) => constant.name === name)?.value;
    if (value?.kind === "TypeName") return parseType(value.type, { resolve });
    const fields = structs.find((struct) => struct.name === name)?.fields;
    return (
      fields &&
      structType(
        name,
        fields.map(({ name, type }) => ({ name, type: parseType(type, { resolve }) })),
      )
    );
  };
  const resolve = (name: string): Type | undefined => {
    // The first entry makes a struct that holds itself unknown, where it would recurse.
    if (!known.has(name))
      known.set(name, undefined).set(
        name,
        leniently(() => define(name)),
      );
    return known.get(name);
  };
  return resolve;
}

/** Inference reports a bad type in its place, so here it only counts as none. */
function leniently(parse: () => Type | undefined): Type | undefined {
  try {
    return parse();
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}
