import { diagnostic, DiagnosticError, type Diagnostic } from "@warploom/ir";

/** Anything but a DiagnosticError is a fault in Warploom or in a plugin, and is shown with its stack. */
export function diagnosticsOf(error: unknown): readonly Diagnostic[] {
  if (error instanceof DiagnosticError) return error.diagnostics;
  const trace = error instanceof Error ? (error.stack ?? error.message) : String(error);
  return [
    diagnostic(
      "error",
      "internal-error",
      `Warploom or a plugin failed. Please report this, with the file:\n${trace}`,
    ),
  ];
}

export function timedOut(seconds: number): Diagnostic {
  const advice = "Look for a loop that never ends, with warploom check, or allow more time.";
  return diagnostic("error", "timeout", `The run was stopped after ${seconds} s. ${advice}`);
}
