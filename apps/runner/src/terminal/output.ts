import { hasErrors, type Diagnostic } from "@warploom/ir";
import { printDiagnostic } from "./diagnostics.ts";
import type { Subject } from "./places.ts";
import { counted, harmless, paintFor, type Paint } from "./style.ts";

/** The errors that mean wrong usage or an unreadable file. */
const usageCodes = new Set([
  "usage",
  "bad-value",
  "unreadable-file",
  "unwritable-file",
  "invalid-document",
  "newer-version",
]);

const MAX_SHOWN = 50;
const PROGRESS_EVERY_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** What a command has to say: results on standard output and the rest on standard error, or all as one JSON object. */
export class Output {
  readonly json: boolean;
  readonly paint: Paint = paintFor(process.stdout);
  /** The file that the diagnostics are about. */
  subject: Subject | undefined;
  /** What `--json` prints besides `ok` and `diagnostics`. */
  readonly fields: Record<string, unknown> = {};
  private readonly diagnostics: Diagnostic[] = [];
  private readonly printed: string[] = [];
  private progressAt = performance.now();
  private showsProgress = false;

  constructor(json: boolean) {
    this.json = json;
  }

  report(diagnostics: readonly Diagnostic[]): void {
    for (const each of diagnostics) this.diagnostics.push(each);
  }

  get isClean(): boolean {
    return this.diagnostics.length === 0;
  }

  line(text: string): void {
    this.clearProgress();
    if (!this.json) process.stdout.write(`${text}\n`);
  }

  /** What a kernel printed. */
  readonly print = (lines: readonly string[]): void => {
    if (this.json) this.printed.push(...lines);
    else this.line(harmless(lines.join("\n")));
  };

  /** Shown only on a terminal, and only once the work has taken a moment. */
  progress(label: string, fraction: number): void {
    if (!process.stderr.isTTY || performance.now() - this.progressAt < PROGRESS_EVERY_MS) return;
    this.progressAt = performance.now();
    this.showsProgress = true;
    process.stderr.write(`${CLEAR_LINE}${label} ${Math.floor(fraction * 100)}%`);
  }

  /** Prints the diagnostics, and gives the exit status. */
  finish(): number {
    this.clearProgress();
    const ok = !hasErrors(this.diagnostics);
    if (this.json) {
      const diagnostics = this.diagnostics.map(({ code, severity, message, node, line, file }) => ({
        code,
        severity,
        message,
        node,
        line,
        file,
      }));
      const printed = this.printed.length > 0 ? this.printed : undefined;
      process.stdout.write(`${JSON.stringify({ ok, diagnostics, ...this.fields, printed })}\n`);
    } else if (!this.isClean) process.stderr.write(this.printDiagnostics());
    if (ok) return 0;
    return this.diagnostics.some(({ severity, code }) => severity === "error" && usageCodes.has(code))
      ? 2
      : 1;
  }

  private printDiagnostics(): string {
    const paint = paintFor(process.stderr);
    const width = process.stderr.isTTY ? Math.max(40, Math.min(process.stderr.columns || 80, 120)) : Infinity;
    const groups = (["error", "warning", "hint"] as const).map((severity) => ({
      severity,
      members: this.diagnostics.filter((each) => each.severity === severity),
    }));
    const all = groups.flatMap(({ members }) => members);
    const blocks = all.slice(0, MAX_SHOWN).map((each) => printDiagnostic(each, this.subject, paint, width));
    const totals = groups.flatMap(({ severity, members }) =>
      members.length > 0 ? counted(members.length, severity) : [],
    );
    const rest = all.length > MAX_SHOWN ? `; the first ${MAX_SHOWN} are shown, and --json gives all` : "";
    if (all.length > 1) blocks.push(paint("bold", `${totals.join(", ")}${rest}`));
    return `${blocks.join("\n\n")}\n`;
  }

  private clearProgress(): void {
    if (this.showsProgress) process.stderr.write(CLEAR_LINE);
    this.showsProgress = false;
  }
}
