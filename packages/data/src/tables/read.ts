import {
  diagnostic,
  DiagnosticError,
  familyOf,
  refuse,
  required,
  sizeOf,
  types,
  writeValue,
  type ElementType,
  type HostArray,
  type HostValue,
  type Type,
} from "@warploom/ir";
import { allocateArray } from "../arrays.ts";
import { parseLiteral } from "../literal.ts";
import type { ReadOptions } from "../read-options.ts";
import { decodeText } from "../text.ts";
import { valueOfLiteral } from "../values/convert.ts";
import { findDecimalMark, isOneColumnWithCommas } from "./decimal.ts";
import { findTable, hasRowNumbers, holdsOnlyLabels, type Table } from "./layout.ts";
import { isValue, pythonNumber, type DecimalMark } from "./numbers.ts";
import { findSeparator, ONE_COLUMN, splitRows, type Row } from "./split.ts";

/** CSV or TSV. One row or one column gives an array of one axis, as in `numpy.loadtxt`. */
export function readTable(bytes: Uint8Array, options: ReadOptions): HostArray {
  const text = decodeText(bytes, { legacy: true });
  let separator = options.separator ?? findSeparator(text, options.decimal);
  let table = findTable(splitRows(text, separator));
  const isGuess = !options.separator && !options.decimal && !/^"?sep=/i.test(text);
  if (isGuess && separator === "," && isOneColumnWithCommas(table, options)) {
    table = findTable(splitRows(text, (separator = ONE_COLUMN)));
    options = { ...options, decimal: "," };
  }

  const dtype = options.dtype ?? options.declared?.element ?? options.floatType ?? types.float64;
  table = { ...table, columns: chooseColumns(table, dtype, options) };
  const decimal = options.decimal ?? findDecimalMark(table, separator, options);
  warnOfGaps(table, options);
  const { body, columns } = table;
  const keepsBothAxes = options.declared?.ndim === 2 || (body.length > 1 && columns.length > 1);
  const shape =
    dtype.kind === "struct"
      ? [body.length]
      : keepsBothAxes
        ? [body.length, columns.length]
        : [body.length * columns.length];

  const array = allocateArray(dtype, shape, { maxBytes: options.maxBytes });
  const view = new DataView(array.buffer);
  const rowBytes = dtype.kind === "struct" ? dtype.bytes : sizeOf(dtype) * columns.length;
  const slots =
    dtype.kind === "struct"
      ? dtype.fields
      : columns.map((_, index) => ({ type: dtype, offset: index * sizeOf(dtype) }));
  body.forEach((row, index) => {
    slots.forEach(({ type, offset }, slot) => {
      writeValue(
        view,
        index * rowBytes + offset,
        type,
        readCell(table, row, required(columns[slot]), type, decimal),
      );
    });
  });
  return array;
}

function chooseColumns(table: Table, dtype: ElementType, { member, warn }: ReadOptions): readonly number[] {
  const names = table.heading?.cells ?? [];
  const named = (name: string): number => {
    const matches = names.filter((each) => each === name).length;
    if (matches === 1) return names.indexOf(name);
    const known =
      names.length > 0
        ? `The headings are ${names.filter((each) => each).join(", ")}.`
        : "There are no headings.";
    return refuse(
      "unreadable-file",
      `${matches === 0 ? "No" : "More than one"} column is named ${name}. ${known}`,
    );
  };
  if (dtype.kind === "struct") return dtype.fields.map(({ name }) => named(name));
  if (member !== undefined) return [named(member)];
  const leaveOut = (fact: string): void =>
    warn?.(diagnostic("warning", "ambiguous-data", `${fact}, and was left out.`));
  const dropped = new Set<number>();
  if (hasRowNumbers(table)) {
    dropped.add(0);
    leaveOut("The unnamed first column only numbers the rows");
  }
  names.forEach((name, column) => {
    // A heading of one cell over several columns is a title.
    if (name === "" || names.length < table.columns.length || !holdsOnlyLabels(table, column)) return;
    dropped.add(column);
    leaveOut(`The column ${name.slice(0, 40)} holds no numbers`);
  });
  return table.columns.filter((column) => !dropped.has(column));
}

/** In a single column, a blank line looks just like a missing value. */
function warnOfGaps({ heading, body, columns }: Table, { warn }: ReadOptions): void {
  const before = body.find((row, index) => row.followsBlank && (heading !== undefined || index > 0));
  if (!before || columns.length > 1) return;
  const message = `The blank line above line ${before.line} was skipped. If a value is missing there, write nan.`;
  warn?.(diagnostic("warning", "ambiguous-data", message));
}

function readCell(table: Table, row: Row, column: number, type: Type, decimal: DecimalMark): HostValue {
  const cell = row.cells[column] ?? "";
  const fail = (fact: string): never =>
    refuse("unreadable-file", `Line ${row.line}, column ${column + 1}: ${fact}`);
  const number = pythonNumber(cell, decimal) ?? fail(describeBadCell(table, cell));
  const quick = familyOf(type) === "float" ? Number(number) : NaN;
  if (Math.abs(quick) < 1e38) return quick;
  try {
    const value = valueOfLiteral(parseLiteral(number), type);
    return typeof value === "number" && !Number.isFinite(value) && /\d/.test(number)
      ? refuse("bad-value", `${cell} is too large for its type.`)
      : value;
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    return fail(
      number.includes("j") ? `${cell} is complex. Put c8: or c16: before the file's path.` : error.message,
    );
  }
}

function describeBadCell({ heading, columns }: Table, cell: string): string {
  if (cell === "")
    return "the cell is empty. Every row needs the same columns; write nan for a missing value.";
  const fact = `"${cell.slice(0, 40)}" is not a number.`;
  if (heading && columns.length > 1)
    return `${fact} Mend it, or take one column by its heading, as in FILE.csv:${heading.cells.at(-1)}.`;
  return `${fact} ${isValue(cell) ? "Save plain numbers, with nan for a missing one." : "Text may stand only above the numbers."}`;
}
