/** Numbers as spreadsheets write them. */

export type DecimalMark = "." | ",";

const word = /^(?:[-+]?(?:nan|inf|infinity)|true|false)$/i;
const complex = /^\(?[-+]?[\d.][-+\d.e]*j\)?$/i;

function numberPattern(decimal: string, group: string): RegExp {
  const whole = String.raw`\d+|[1-9]\d{0,2}(?:[${group} '’]\d{3})+`;
  return new RegExp(
    String.raw`^[-+]?(?:(?:${whole})(?:[${decimal}]\d*)?|[${decimal}]\d+)(?:[ed][-+]?\d+)?$`,
    "i",
  );
}

const conventions = {
  ".": { number: numberPattern(".", ","), groups: /[, '’]/g },
  ",": { number: numberPattern(",", "."), groups: /[. '’]/g },
};

/** Drops the spaces and the quoting with which spreadsheets protect a cell, and gives signs their ASCII form. */
export function cleanCell(cell: string): string {
  if (/^[-\d.]*$/.test(cell)) return cell;
  return cell
    .normalize("NFKC")
    .replace(/[\u200b-\u200f\ufeff]/g, "")
    .trim()
    .replace(/^=?"(.*)"$|^'([-+\d.].*)$/s, "$1$2")
    .replace(/[−–]/g, "-")
    .replace(/^([-+]?)∞$/, "$1inf");
}

/** The cell in Python's spelling, or undefined if it is no number when written with this decimal mark. */
export function pythonNumber(cell: string, decimal: DecimalMark): string | undefined {
  const { number, groups } = conventions[decimal];
  if (number.test(cell)) return cell.replace(groups, "").replace(",", ".").replace(/d/i, "e");
  return word.test(cell) || (decimal === "." && complex.test(cell)) ? cell.toLowerCase() : undefined;
}

export function isNumber(cell: string): boolean {
  return pythonNumber(cell, ".") !== undefined || pythonNumber(cell, ",") !== undefined;
}

/** Whether a cell stands for a value, if perhaps a broken or missing one, and so cannot be a heading. */
export function isValue(cell: string): boolean {
  return isNumber(cell) || /^[-+($€£<>~]*\.?\d|^(?:n\/?a|null|none|-+|\?|#[\w/]+[!?]|#n\/a)$/i.test(cell);
}
