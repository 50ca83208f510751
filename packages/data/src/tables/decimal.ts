/** Tells decimal marks from separators and from the marks between thousands. */
import { diagnostic, refuse } from "@warploom/ir";
import type { ReadOptions } from "../read-options.ts";
import type { Table } from "./layout.ts";
import { pythonNumber, type DecimalMark } from "./numbers.ts";

const ADVICE = `Say which with load("FILE", decimal=",") or load("FILE", decimal=".").`;

export function findDecimalMark(
  { body, columns }: Table,
  separator: string,
  { warn }: ReadOptions,
): DecimalMark {
  const only = new Map<DecimalMark, string>();
  let hasPlainIntegers = false;
  let doubtful: { place: string; cell: string } | undefined;
  for (const { line, cells } of body) {
    for (const column of columns) {
      const cell = cells[column] ?? "";
      const [point, comma] = [pythonNumber(cell, "."), pythonNumber(cell, ",")];
      hasPlainIntegers ||= /^-?\d+$/.test(cell);
      if (point === comma) continue;
      const mark = comma === undefined ? "." : point === undefined ? "," : undefined;
      if (!mark) doubtful ??= { place: `Line ${line} has ${cell}`, cell };
      else if (!only.has(mark)) only.set(mark, `${cell} in line ${line}`);
    }
  }
  if (only.size > 1) {
    refuse(
      "unreadable-file",
      `The file mixes decimal points, as in ${only.get(".")}, with decimal commas, as in ${only.get(",")}.`,
    );
  }
  const [proven] = only.keys();
  if (proven || !doubtful) return proven ?? ".";
  // Semicolons are what spreadsheets separate with where the comma is the decimal mark.
  const usual = separator === ";" ? "," : ".";
  const doubt = `${doubtful.place}, whose mark may be a decimal one or may separate thousands.`;
  // A sheet that writes 7 as it is would not write three as 3.000.
  const looksGrouped = separator !== "," && hasPlainIntegers && doubtful.cell.endsWith("0");
  if (!doubtful.cell.includes(usual) || looksGrouped) refuse("unreadable-file", `${doubt} ${ADVICE}`);
  if (separator !== ",")
    warn?.(diagnostic("warning", "ambiguous-data", `${doubt} It was read as a decimal one. ${ADVICE}`));
  return usual;
}

/** `1,5` on every line is two columns of integers, or one with decimal commas. Refuses when the signs are mixed. */
export function isOneColumnWithCommas({ heading, body }: Table, { declared, warn }: ReadOptions): boolean {
  const fits = body.every(
    ({ cells }) =>
      /^[-+]?[\d.]+(?:,\d+(?:e[-+]?\d+)?)?$/i.test(cells.join()) && pythonNumber(cells.join(), ","),
  );
  const split = body.find(({ cells }) => cells.length === 2);
  if (!fits || !split || (heading && heading.cells.length > 1)) return false;

  const wanted = heading !== undefined || declared?.ndim === 1;
  const unlikeIntegers = body.some(({ cells }) => cells.length === 1 || /^-0,|,0\d|e/i.test(cells.join()));
  if (wanted && (unlikeIntegers || declared?.ndim === 1)) return true;
  const doubt = `Line ${split.line} has ${split.cells.join()}, which may be two integers or one number with a decimal comma.`;
  if (declared?.ndim === 2) return false;
  if (wanted || unlikeIntegers) refuse("unreadable-file", `${doubt} ${ADVICE}`);
  warn?.(diagnostic("warning", "ambiguous-data", `${doubt} It was read as two. ${ADVICE}`));
  return false;
}
