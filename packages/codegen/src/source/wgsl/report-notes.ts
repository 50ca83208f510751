import type { Site } from "../../core/ir.ts";
import { printCursor, recordHeaderWords, reportWords } from "../../core/report.ts";

function describe(site: Site): string {
  if (site.kind === "print")
    return `print ${site.items.map((item) => (typeof item === "string" ? item : `<${item.type}>`)).join(" ")}`;
  const { failure } = site;
  if (failure.code === "assertion") return `assertion failed${failure.message ? `: ${failure.message}` : ""}`;
  const place = failure.array === undefined ? "a tuple" : `axis ${failure.axis} of ${failure.array}`;
  return `index <${site.types[0]}> is out of bounds for ${place}, of extent <${site.types[1]}>`;
}

/** WGSL can neither print nor stop, so an export explains its report buffer. */
export function reportNotes(sites: readonly Site[], binding: number): string[] {
  return [
    `Binding ${binding} takes ${reportWords} words of zeros, and gets records: a number from the list below, the block's and`,
    `the thread's x, y and z, and from the record's word ${recordHeaderWords} on, two words for each value. The first failure's`,
    `record is at word 0, and those of printed lines follow one another from word ${printCursor + 1}.`,
    ...sites.map((site, i) => `  ${i + 1}: ${describe(site)}`),
  ];
}
