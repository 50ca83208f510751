import { DiagnosticError, type Diagnostic } from "@warploom/ir";
import { kernelFromSource, type KernelOptions } from "../../src/library.ts";

/** One kernel from its `def`, which may be indented. It is typed under the gpu rules unless told otherwise. */
export function kernelOf(definition: string, options: KernelOptions = {}) {
  const [, indent = ""] = /^( *)\S/m.exec(definition)!;
  const body = definition.replaceAll(`\n${indent}`, "\n").replace(/^def /m, "@cuda.jit\ndef ");
  const imports =
    "import math\nfrom numba import cuda, float32, float64, int32, int64, uint8, uint32, uint64\n";
  return kernelFromSource(imports + body, { rules: "gpu", ...options });
}

/** The first diagnostic with which the work is refused. */
export async function refusal(work: () => unknown): Promise<Diagnostic> {
  try {
    await work();
  } catch (error) {
    if (error instanceof DiagnosticError) return error.diagnostics[0]!;
    throw error;
  }
  throw new Error("The work was not refused.");
}
