import { DiagnosticError, type Diagnostic } from "@warploom/ir";
import { importModule, printModule, type ImportOptions } from "../src/index.ts";

/** By name, each kernel of a file as Warploom's own text. Throws if one does not import. */
export function kernelsOf(source: string, options?: ImportOptions): Record<string, string> {
  const { kernels, diagnostics } = importModule(source, options);
  if (kernels.length === 0) throw new DiagnosticError(diagnostics);
  return Object.fromEntries(
    kernels.map(({ name, module, diagnostics: problems }) => {
      if (!module) throw new DiagnosticError(problems);
      return [name, printModule(module).text];
    }),
  );
}

export function diagnosticsOf(source: string, options?: ImportOptions): Diagnostic[] {
  const { kernels, diagnostics } = importModule(source, options);
  return [...diagnostics, ...kernels.flatMap((kernel) => kernel.diagnostics)];
}
