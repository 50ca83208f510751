import { parseFloatText, volume, type ast } from "@warploom/ir";

/** A Python string. Nothing in it can end the line or the string. */
export function printString(text: string): string {
  const escaped = text.replace(/["\\\p{Cc}\p{Cs}\u2028\u2029\ufeff]/gu, (character) => {
    const short = { '"': '\\"', "\\": "\\\\", "\n": "\\n", "\t": "\\t" }[character];
    return short ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
  return `"${escaped}"`;
}

/** The lines of a comment, with nothing left in them that Python would take for the end of a line. */
export function commentLines(text: string): string[] {
  return text
    .split(/\r\n?|[\n\u2028\u2029]/)
    .map((line) => line.replace(/[^\P{Cc}\t]|\p{Cs}/gu, " ").trimEnd());
}

const namedFloats = new Map([
  ["inf", "math.inf"],
  ["nan", "math.nan"],
  [String(Math.PI), "math.pi"],
  [String(Math.E), "math.e"],
]);

/** A number that is written as a Const's value is. */
function printNumber(value: string): string {
  const named = namedFloats.get(value.replace(/^-/, ""));
  return named === undefined ? value : `${value.startsWith("-") ? "-" : ""}${named}`;
}

export function printConst({ literal, value }: ast.Const): string {
  if (literal === "imaginary")
    return Number.isFinite(parseFloatText(value)) ? `${value}j` : `complex(0.0, ${printNumber(value)})`;
  return literal === "float" && /^-?\d+$/.test(value) ? `${value}.0` : printNumber(value);
}

/** Nested lists. `element` writes one from its numbers. */
export function printTable(
  { shape, values }: ast.ConstantArray,
  element: (numbers: string[]) => string,
): string {
  const width = values.length / volume(shape);
  const list = (axis: number, first: number): string => {
    const extent = shape[axis];
    if (extent === undefined)
      return element(values.slice(first * width, (first + 1) * width).map(printNumber));
    return `[${Array.from({ length: extent }, (_, i) => list(axis + 1, first * extent + i)).join(", ")}]`;
  };
  return list(0, 0);
}

export function printTuple(items: readonly string[]): string {
  return items.length === 1 ? `(${items[0]},)` : `(${items.join(", ")})`;
}

/** Stands beside an exported constant that has no value. It is not the user's note. */
export const fillInComment = "Fill this in.";
