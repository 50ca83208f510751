/** Where a piece of IR came from: a graph node, a place in source text, or both. */
export interface Origin {
  readonly node?: string;
  /** The input port of `node` that this piece feeds, or whose formula holds it. */
  readonly port?: string;
  /** Set on exactly the expression that yields this output port of `node`. */
  readonly output?: string;
  /** Lines and columns count from 1. In a formula only the column is set. */
  readonly line?: number;
  readonly column?: number;
  /** Set when the line is not in the file that the user opened. */
  readonly file?: string;
}

export type Severity = "error" | "warning" | "hint";

export interface Diagnostic extends Omit<Origin, "output"> {
  /** Stable and in kebab case, such as `type-mismatch` or `race`. */
  readonly code: string;
  readonly severity: Severity;
  /** What is wrong and what to do, in whole sentences. The place is in the other fields. */
  readonly message: string;
  /** Other places involved, such as the second access of a race. */
  readonly related?: readonly Origin[];
}

export function diagnostic(severity: Severity, code: string, message: string, at: Origin = {}): Diagnostic {
  const { output, ...place } = at;
  return { code, severity, message, ...place };
}

export function hasErrors(diagnostics: readonly Diagnostic[]): boolean {
  return diagnostics.some(({ severity }) => severity === "error");
}

/** Carries a user's mistake out of deep code, up to whoever collects diagnostics. */
export class DiagnosticError extends Error {
  override readonly name = "DiagnosticError";
  readonly diagnostics: readonly Diagnostic[];

  constructor(diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(({ message }) => message).join("\n"));
    this.diagnostics = diagnostics;
  }
}

export function refuse(code: string, message: string, at: Origin = {}): never {
  throw new DiagnosticError([diagnostic("error", code, message, at)]);
}
