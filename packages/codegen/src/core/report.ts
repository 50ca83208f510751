/**
 * The report buffer, through which a GPU hands back its first error and its printed lines. It is an array of uint32
 * that starts as zeros. A record is the number of its site plus one, the block's and the thread's x, y and z, and two
 * words for each value, the low one first. The first error's record is at word 0. Word `printCursor` counts the words
 * that printed lines have asked for, and their records follow it.
 */
import {
  convertReal,
  diagnostic,
  printReal,
  required,
  types,
  type Diagnostic,
  type Origin,
  type RealValue,
  type ScalarName,
} from "@warploom/ir";
import type { Failure, Site } from "./ir.ts";

export const recordHeaderWords = 7;
export const printCursor = recordHeaderWords + 4;
export const reportWords = 2 ** 18;

export interface ThreadId {
  readonly block: readonly number[];
  readonly thread: readonly number[];
}

export function failureDiagnostic(
  failure: Failure,
  values: readonly bigint[],
  id: ThreadId,
  at: Origin,
): Diagnostic {
  const who = `thread (${id.thread.join(", ")}) of block (${id.block.join(", ")})`;
  if (failure.code === "assertion") {
    return diagnostic(
      "error",
      failure.code,
      `An assertion failed in ${who}${failure.message ? `: ${failure.message}` : "."}`,
      at,
    );
  }
  const [index, extent] = values;
  const place =
    failure.array === undefined
      ? `a tuple of ${extent} items`
      : `axis ${failure.axis} of ${failure.array}, whose extent is ${extent},`;
  const message = `Index ${index} is out of bounds for ${place} in ${who}. Guard the access with a test of the index.`;
  return diagnostic("error", failure.code, message, at);
}

/** The value that a record holds as these bits. */
function decodeValue(low: number, high: number, type: ScalarName): RealValue {
  const { buffer } = Uint32Array.of(low, high);
  if (type === "float32") return required(new Float32Array(buffer)[0]);
  if (type === "float64") return required(new Float64Array(buffer)[0]);
  return convertReal(required(new BigUint64Array(buffer)[0]), types[type]);
}

function valueTypes(site: Site): readonly ScalarName[] {
  return site.kind === "fail"
    ? site.types
    : site.items.flatMap((item) => (typeof item === "string" ? [] : [item.type]));
}

interface ReportRecord extends ThreadId {
  readonly site: Site;
  readonly values: RealValue[];
}

function readRecord(sites: readonly Site[], words: Uint32Array, start: number): ReportRecord | undefined {
  const word = (offset: number): number => words[start + offset] ?? 0;
  const site = sites[word(0) - 1];
  if (!site) return undefined;
  const values = valueTypes(site).map((type, i) =>
    decodeValue(word(recordHeaderWords + 2 * i), word(recordHeaderWords + 2 * i + 1), type),
  );
  return { site, values, block: [word(1), word(2), word(3)], thread: [word(4), word(5), word(6)] };
}

export function compareThreads(a: ThreadId, b: ThreadId): number {
  const [first, second] = [a, b].map(({ thread, block }) => [...thread, ...block].reverse());
  return (
    required(first)
      .map((part, i) => part - (second?.[i] ?? 0))
      .find((difference) => difference !== 0) ?? 0
  );
}

/** Printed lines come sorted by block and thread, and each thread's in the order in which it printed them. */
export function readReport(
  sites: readonly Site[],
  words: Uint32Array,
): { diagnostics: Diagnostic[]; lines: string[] } {
  const diagnostics: Diagnostic[] = [];
  const error = readRecord(sites, words, 0);
  if (error?.site.kind === "fail") {
    diagnostics.push(failureDiagnostic(error.site.failure, error.values.map(BigInt), error, error.site.at));
  }
  const records: ReportRecord[] = [];
  let next = printCursor + 1;
  for (
    let record;
    (record = readRecord(sites, words, next));
    next += recordHeaderWords + 2 * record.values.length
  ) {
    records.push(record);
  }
  if (next - printCursor - 1 < (words[printCursor] ?? 0)) {
    const message = `The kernel printed more than the device keeps, so only ${records.length} lines are shown. Print from fewer threads.`;
    diagnostics.push(diagnostic("warning", "print-limit", message, records[0]?.site.at));
  }
  const lines = records
    .sort(compareThreads)
    .map(({ site, values }) =>
      (site.kind === "print" ? site.items : [])
        .map((item) =>
          typeof item === "string" ? item : printReal(required(values.shift()), types[item.type]),
        )
        .join(" "),
    );
  return { diagnostics, lines };
}
