import type { GraphParameter } from "../document/types.ts";
import { isIdentifier } from "./read.ts";

/** Reads `a, b: float32[:, :]`. Gives nothing if that is not what the text looks like. */
export function parseParameters(text: string): GraphParameter[] | undefined {
  if (text.trim() === "") return [];
  const parameters = splitOutsideBrackets(text).map((part): GraphParameter => {
    const [name = "", ...type] = part.split(":");
    return type.length > 0 ? { name: name.trim(), type: type.join(":").trim() } : { name: name.trim() };
  });
  return parameters.every(({ name }) => isIdentifier(name)) ? parameters : undefined;
}

export function printParameters(parameters: readonly GraphParameter[]): string {
  return parameters.map(({ name, type }) => (type ? `${name}: ${type}` : name)).join(", ");
}

function splitOutsideBrackets(text: string): string[] {
  const parts: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: mark, index } of text.matchAll(/[()[\],]/g)) {
    if (mark !== ",") depth += "([".includes(mark) ? 1 : -1;
    else if (depth === 0) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}
