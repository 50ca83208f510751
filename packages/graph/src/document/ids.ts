import type { GraphDocument, Id } from "./types.ts";

/** Gives readable ids that a document lacks: `add1`, `add2`, `atomicAdd1`. */
export type IdSource = (hint: string) => Id;

export function idSource(document?: GraphDocument): IdSource {
  const used = new Set(document?.functions.flatMap((fn) => [fn.id, ...Object.keys(fn.nodes)]));
  const counts = new Map<string, number>();
  return (hint) => {
    const word = hint
      .replace(/^user\./, "")
      .replace(/[^\p{L}\p{N}]+(.?)/gu, (_, next: string) => next.toUpperCase());
    const base = `${/^\p{L}/u.test(word) ? "" : "node"}${word}${/\d$/.test(word) ? "_" : ""}`;
    let count = counts.get(base) ?? 0;
    while (used.has(`${base}${++count}`));
    counts.set(base, count);
    used.add(`${base}${count}`);
    return `${base}${count}`;
  };
}
