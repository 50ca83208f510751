import type { Origin } from "@warploom/ir";

export interface SourceFile {
  readonly text: string;
  /** Relative to the folder of the file that the user opened, which itself has none. */
  readonly path?: string;
  originAt(offset: number): Origin;
}

export function sourceFile(text: string, path?: string): SourceFile {
  const starts = [0, ...[...text.matchAll(/\n/g)].map((match) => match.index + 1)];
  return {
    text,
    path,
    originAt(offset) {
      let [low, high] = [0, starts.length];
      while (high - low > 1) {
        const middle = (low + high) >> 1;
        if ((starts[middle] ?? 0) <= offset) low = middle;
        else high = middle;
      }
      const place = { line: low + 1, column: offset - (starts[low] ?? 0) + 1 };
      return path === undefined ? place : { ...place, file: path };
    },
  };
}

/** Removes the indentation of the first line from every line that has it. */
export function dedent(text: string): string {
  const margin = /^[ \t]*(?=\S)/m.exec(text)?.[0] ?? "";
  return text.replace(new RegExp(`^${margin}`, "gm"), "");
}
