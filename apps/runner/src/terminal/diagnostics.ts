import type { Diagnostic, Origin } from "@warploom/ir";
import { placeOf, type Subject } from "./places.ts";
import { harmless, wrap, type Paint } from "./style.ts";

const colours = { error: "red", warning: "yellow", hint: "cyan" } as const;
const MAX_EXCERPT = 200;

/** The message, then each place with its line of text. `width` is Infinity where lines should not be broken. */
export function printDiagnostic(
  problem: Diagnostic,
  subject: Subject | undefined,
  paint: Paint,
  width: number,
): string {
  const { severity, code, message, related = [] } = problem;
  const heading = `${severity}[${code}]:`;
  const [first = "", ...rest] = wrap(`${heading} ${harmless(message)}`, width - 2);
  const lines = [
    paint(colours[severity], heading) + first.slice(heading.length),
    ...rest.map((line) => `  ${line}`),
  ];
  const shown = new Set<string>();
  const show = (origin: Origin): void => {
    const place = subject && placeOf(subject, origin);
    if (!place || shown.has(place.label)) return;
    lines.push(`  ${paint("dim", shown.size === 0 ? "at" : "and")} ${harmless(place.label)}`);
    shown.add(place.label);
    if (!place.excerpt) return;
    const { gutter, text, column } = place.excerpt;
    const margin = (label: string): string => paint("dim", `${label.padStart(6)} | `);
    lines.push(margin(gutter) + harmless(text.slice(0, MAX_EXCERPT)));
    if (column === undefined || column > MAX_EXCERPT) return;
    lines.push(margin("") + text.slice(0, column - 1).replace(/[^\t]/g, " ") + paint(colours[severity], "^"));
  };
  [problem, ...related].forEach(show);
  return lines.join("\n");
}
