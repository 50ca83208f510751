import { numberTypes, printType, type Type } from "@warploom/ir";

/** The suffix of a `--type-…` token. An array has the colour of its elements. */
export function hueOf(type: Type | undefined): string {
  if (!type) return "unknown";
  if (type.kind === "array") return hueOf(type.element);
  if (type.kind !== "number") return "compound";
  const { family } = numberTypes[type.name];
  return family === "float" ? type.name : family === "uint" ? "int" : family;
}

/** A port's outline says what its colour cannot: round for a number, square for an array, a diamond for the rest. */
export function outlineOf(type: Type | undefined): string {
  return !type || type.kind === "number" ? "round" : type.kind === "array" ? "square" : "diamond";
}

/** A type in the few letters that fit beside a port. */
export function shortType(type: Type | undefined): string {
  if (!type) return "";
  const abridged = (inner: Type): string =>
    printType(inner).replace(/\b([uifc])(?:int|nt|loat|omplex)(\d+)/g, "$1$2");
  if (type.kind === "array") return `${abridged(type.element)}[${Array(type.ndim).fill(":").join()}]`;
  if (type.kind === "function" || type.kind === "closure") return "function";
  return printType(type).length > 8 ? abridged(type).replaceAll(" ", "") : printType(type);
}
