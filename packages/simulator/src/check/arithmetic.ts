/** NaNs, infinities, division by zero and signed overflow, governed by an `errstate` as in NumPy. */
import type { NumberType, Origin } from "@warploom/ir";
import type { Thread } from "../machine/thread.ts";
import { defaultErrstate, type CheckLevel, type Errstate, type FloatErrorKind } from "../options.ts";
import type { Description, Findings } from "./findings.ts";

const outcomes = {
  invalid: "is NaN in $. Guard against such operands, or clamp them first.",
  divide: "is infinite in $. Guard against the zero, or add a small number to it.",
  over: "overflows to infinity in $. Scale the values down, or use a wider type.",
  under: "underflows in $. Scale the values up, or use a wider type.",
} as const;

export class ArithmeticChecks {
  private readonly findings: Findings;
  private readonly errstate: Errstate;
  private readonly warns: boolean;

  constructor(findings: Findings, level: CheckLevel, errstate: Partial<Errstate> = {}) {
    this.findings = findings;
    this.errstate = { ...defaultErrstate, ...errstate };
    this.warns = level === "all";
  }

  watches(kind: FloatErrorKind): boolean {
    return this.errstate[kind] === "raise" || (this.errstate[kind] === "warn" && this.warns);
  }

  /** `print` gives the operation with its operands' values, such as `1.0 / 0.0`. */
  floatError(kind: FloatErrorKind, at: Origin, thread: Thread, print: () => string): void {
    this.report(kind, "float-error", at, thread, (who) => ({
      message: `${print()} ${outcomes[kind].replace("$", who)}`,
      detail: { kind: "float", error: kind },
    }));
  }

  divisionByZero(at: Origin, thread: Thread, print: () => string): void {
    if (thread.tainted) return;
    this.report("divide", "division-by-zero", at, thread, (who) => ({
      message: `${print()} divides by zero in ${who}. That gives 0 here, but is undefined in CUDA. Test the divisor first.`,
    }));
  }

  overflow(at: Origin, thread: Thread, type: NumberType, print: () => string): void {
    if (thread.tainted) return;
    const wider = type.name === "int64" ? "a float" : "a wider type";
    this.report("over", "integer-overflow", at, thread, (who) => ({
      message: `${print()} does not fit ${type.name} in ${who}, and wraps around. Use ${wider}, or an unsigned type if wrapping is meant.`,
    }));
  }

  private report(
    kind: FloatErrorKind,
    code: string,
    at: Origin,
    thread: Thread,
    describe: (who: string) => Description,
  ): void {
    if (this.errstate[kind] === "raise") this.findings.stop(code, at, thread, describe);
    if (this.errstate[kind] === "warn") this.findings.note("warning", code, at, thread, describe);
  }
}
