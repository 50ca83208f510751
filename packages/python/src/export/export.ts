import {
  chooseKernel,
  constantExpression,
  diagnostic,
  DiagnosticError,
  hasErrors,
  infer,
  type Diagnostic,
  type InferOptions,
  type LaunchShape,
  type Module,
  type Origin,
} from "@warploom/ir";
import { withoutClashes } from "../print/clashes.ts";
import { rewrite } from "../print/rewrite.ts";
import { isPlainNumba, reachedFrom, withWholeSignatures } from "./plain.ts";
import { withPlainShapes } from "./shapes.ts";
import { NamedConstants } from "./typed/constants.ts";
import { fromProgram } from "./typed/program.ts";
import { reservedNames, writeModule, type NumbaModule } from "./write.ts";

/** `grid`, `block` and `sharedBytes` become the launcher's defaults. */
export type NumbaOptions = InferOptions & Partial<LaunchShape>;

interface NumbaExport {
  /** Present exactly when there is no error. For each line of `text`, `origins` has the places that it came from. */
  readonly code?: { readonly text: string; readonly origins: readonly (readonly Origin[])[] };
  readonly diagnostics: readonly Diagnostic[];
}

/**
 * One kernel as a module for Numba. Under the numba rules it is written as it stands, and stays generic. Else it is
 * written for the types of its arguments, with the casts that keep its meaning under Numba's typing.
 */
export function exportNumba(source: Module, options: NumbaOptions = {}): NumbaExport {
  try {
    const { extensions } = options;
    const rewritten = (extensions?.rewrites ?? []).reduce((current, pass) => pass(current), source);
    const whole = prepare(rewritten, options);
    const kernel = chooseKernel(whole, options.kernel);
    const module = reachedFrom(whole, kernel);
    const isPlain = isPlainNumba(module, extensions?.nodes.map(({ name }) => name) ?? []);
    const constants = new NamedConstants(module);
    const inferred = infer(isPlain ? module : constants.tagged(whole), {
      ...options,
      kernel: kernel.name,
      constants: {},
      extensions: extensions && { nodes: extensions.nodes },
    });
    // Numba specialises the kernel at each launch, and the user can fill in its constants.
    const diagnostics = inferred.diagnostics.filter(
      ({ code }) => !isPlain || !/^(untyped-parameter|missing-constant)$/.test(code),
    );
    if (hasErrors(diagnostics)) return { diagnostics };
    const numba: NumbaModule =
      inferred.program && !isPlain
        ? fromProgram(inferred.program, module, constants)
        : { module: withWholeSignatures(module), tuples: [] };
    const { text, lines } = writeModule(
      { ...numba, module: withoutClashes(withPlainShapes(numba.module), reservedNames) },
      options,
    );
    const unfilled = numba.module.constants
      .filter(({ value }) => !value)
      .map(({ name, at }) =>
        diagnostic(
          "warning",
          "missing-constant",
          `${name} has no value. Fill it in at the top of the module, or give it with --arg.`,
          at,
        ),
      );
    return { code: { text, origins: lines }, diagnostics: [...diagnostics, ...unfilled] };
  } catch (error) {
    if (error instanceof DiagnosticError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

/** Fills in the constants, and drops the ports, which have no text. */
function prepare(module: Module, { constants: given = {} }: NumbaOptions): Module {
  const constants = module.constants.map((constant) => {
    const value = Object.hasOwn(given, constant.name) ? given[constant.name] : undefined;
    return value === undefined ? constant : { ...constant, value: constantExpression(value, constant.at) };
  });
  return rewrite({ ...module, constants }, (node) => (node.kind === "Port" ? node.value : node));
}
