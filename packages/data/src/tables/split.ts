/** Splits text into rows of cells, finding the separator. */
import { refuse } from "@warploom/ir";
import Papa from "papaparse";
import { cleanCell, isNumber } from "./numbers.ts";

export interface Row {
  readonly line: number;
  readonly followsBlank: boolean;
  /** It ends with its last filled cell. */
  readonly cells: readonly string[];
}

/** A separator that no text holds, which keeps each line as one cell. */
export const ONE_COLUMN = "\0";

/** A comma comes late, since it may be a decimal mark among other separators. */
const SEPARATORS = ["\t", ";", "|", ",", " "];
const SAMPLE_LINES = 200;

/** Leaves out blank rows and comments. */
export function splitRows(text: string, separator: string): Row[] {
  const rows: Row[] = [];
  let line = 1;
  let followsBlank = false;
  const source = separator === " " ? text.replace(/[ \t]+/g, " ").replace(/^ /gm, "") : text;
  for (const raw of Papa.parse<string[]>(source, { delimiter: separator, newline: "\n" }).data) {
    const cells = raw.map(cleanCell);
    cells.length = cells.findLastIndex((cell) => cell !== "") + 1;
    const isComment = /^(?:#(?![\w/]+[!?]$|n\/a$|#)|sep=)/i.test(cells[0] ?? "");
    if (cells.length > 0 && !isComment) rows.push({ line, followsBlank, cells });
    followsBlank = cells.length === 0;
    line += raw.reduce(
      (lines, cell) => (cell.includes("\n") ? lines + cell.split("\n").length - 1 : lines),
      1,
    );
  }
  return rows;
}

/** The one that Excel's `sep=` line declares, or else the one that gives the most rows of numbers side by side. */
export function findSeparator(text: string, decimal: string | undefined): string {
  const declared = /^"?sep=(.)"?$/im.exec(text.slice(0, 10))?.[1];
  if (declared) return declared;
  if (/^\s*[<{[]/.test(text))
    refuse("unreadable-file", "This is not a table of numbers: it looks like JSON or HTML.");
  const sample = text.split("\n", SAMPLE_LINES).join("\n");
  const score = (separator: string): number =>
    splitRows(sample, separator).reduce((total, { cells }) => {
      const numbers = cells.filter(isNumber).length;
      const allNumbers = numbers === cells.filter((cell) => cell !== "").length;
      return total + (numbers === 0 ? 0 : (allNumbers ? 2 : 1) + (cells.length > 1 ? 0.5 : 0));
    }, 0);
  const candidates = [ONE_COLUMN, ...SEPARATORS.filter((separator) => sample.includes(separator))];
  const scores = candidates.map((separator) => (separator === decimal ? -1 : score(separator)));
  const best = candidates[scores.indexOf(Math.max(...scores))] ?? ONE_COLUMN;
  return best === ONE_COLUMN && decimal === "," && /^"[^"]*","/m.test(sample) ? "," : best;
}
