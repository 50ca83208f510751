/** Finds the numbers in a sheet, under its titles and headings. */
import { refuse } from "@warploom/ir";
import { isNumber, isValue } from "./numbers.ts";
import type { Row } from "./split.ts";

export interface Table {
  /** The row above the numbers, whether it names their columns or is only a title. */
  readonly heading: Row | undefined;
  readonly body: readonly Row[];
  /** The positions of the columns that hold anything. */
  readonly columns: readonly number[];
}

export function findTable(rows: readonly Row[]): Table {
  const counts = rows.map(({ cells }) => cells.filter(isNumber).length);
  const usual = commonest(counts.filter((count) => count > 0));
  if (usual === undefined) refuse("unreadable-file", describeNoNumbers(rows));
  const firstFull = counts.findIndex((count) => count >= usual);
  // A broken row of values above the first good one stays in the body, where it is refused, not skipped.
  const headingIndex = rows.slice(0, firstFull).findLastIndex(({ cells }) => {
    const filled = cells.filter((cell) => cell !== "");
    return filled.some((cell) => !isValue(cell))
      ? !filled.some(isNumber)
      : filled.length === 1 && usual > 1 && !filled.some(isNumber);
  });
  const body = rows.slice(headingIndex + 1);
  const used = new Set<number>();
  for (const { cells } of body) cells.forEach((cell, column) => cell !== "" && used.add(column));
  return { heading: rows[headingIndex], body, columns: [...used].sort((a, b) => a - b) };
}

function commonest(values: readonly number[]): number | undefined {
  const tally = new Map<number, number>();
  for (const value of values) tally.set(value, (tally.get(value) ?? 0) + 1);
  return [...tally].sort(([a, timesA], [b, timesB]) => timesB - timesA || b - a)[0]?.[0];
}

function describeNoNumbers(rows: readonly Row[]): string {
  const row = rows.find(({ cells }) => cells.some(isValue));
  const example = row
    ? ` Line ${row.line} has "${row.cells.find(isValue)?.slice(0, 40)}". Save plain numbers, without units.`
    : "";
  return `The file holds no numbers.${example}`;
}

/** The unnamed first column of 0, 1, 2, … that pandas writes. */
export function hasRowNumbers({ heading, body, columns }: Table): boolean {
  const unnamed = heading?.cells[0] === "" && heading.cells.length === columns.length;
  return unnamed && columns[0] === 0 && body.every(({ cells }, index) => cells[0] === String(index));
}

const dateOrTime = /^\d{1,4}([-/.])\d\d?\1\d{1,4}\b|^\d\d?:\d\d\b/;

/** Words, dates or nothing. One cell that may be meant as a number makes it a column of numbers, however broken. */
export function holdsOnlyLabels({ body }: Table, column: number): boolean {
  return body.every(({ cells }) => {
    const cell = cells[column] ?? "";
    return !isValue(cell) || (dateOrTime.test(cell) && !isNumber(cell));
  });
}
