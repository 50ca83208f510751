import { DiagnosticError, type HostArray } from "@warploom/ir";
import fc from "fast-check";
import { encode } from "jpeg-js";
import { expect, test } from "vitest";
import {
  byteRange,
  isHostArray,
  loadValue,
  readDataFile,
  writeDataFile,
  type DataValue,
} from "../src/index.ts";

const maxBytes = 2 ** 20;

async function readsOrRefuses(reading: Promise<DataValue>): Promise<void> {
  const value = await reading.catch((error: unknown) => {
    if (!(error instanceof DiagnosticError)) throw error;
  });
  if (isHostArray(value)) expect(byteRange(value)[1]).toBeLessThanOrEqual(value.buffer.byteLength);
}

const made = async (text: string) => (await loadValue(text)) as HostArray;
const samples: Record<string, Uint8Array> = {
  "a.npy": await writeDataFile("npy", await made("random(f4,2,3,order=F)")),
  "records.npy": await writeDataFile("npy", await made("rng_states(2)")),
  "a.npz": await writeDataFile("npz", await made("arange(i2,20)")),
  "a.png": await writeDataFile("png", await made("arange(u1,4,4,3)")),
  "a.jpg": encode({ width: 8, height: 8, data: Buffer.alloc(256, "warploom") }).data,
  "a.csv": Buffer.from('Title\n\na;b\n1,5;"2"\n-3e2;1.000,5\n'),
};

const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 255, ...Buffer.from("09-,;.()[]'\"\n")));
const damage = fc.array(
  fc.tuple(fc.nat(), fc.constantFrom(0, 1, 1, 1, 1000), fc.array(byte, { maxLength: 2 })),
  {
    minLength: 1,
    maxLength: 3,
  },
);

test.each(Object.entries(samples))("a damaged %s gives an array or a diagnostic", async (name, sample) => {
  await readDataFile(name, sample);
  const property = fc.asyncProperty(damage, (edits) => {
    const bytes = [...sample];
    for (const [at, removed, added] of edits) bytes.splice(at % sample.length, removed, ...added);
    return readsOrRefuses(readDataFile(name, Uint8Array.from(bytes), { maxBytes }));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

const textOf = (...pieces: string[]) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 12 }).map((parts) => parts.join(""));

test("any table gives an array or a diagnostic", async () => {
  const table = textOf(
    ...'1 23 456 - e . , ; " x nan j % $ sep= 1e999 True'.split(" "),
    " ",
    "\t",
    "\n",
    "\n",
  );
  const property = fc.asyncProperty(table, fc.constantFrom("", "u1:", "c8:", "b1:"), (text, type) =>
    readsOrRefuses(loadValue(`${type}a.csv`, { readFile: () => Buffer.from(text), maxBytes })),
  );
  await fc.assert(property, { seed: 1, numRuns: 2000 });
});

test("any value's text gives a value or a diagnostic", async () => {
  const starts = "zeros( random( arange( full( array( rng_states( load( ( i1: c8: f4: b1:".split(" ");
  const rest = textOf(
    ..."f4, u8, b1, c8, 3, 3, 0, -1, 2.5, 1e30, nan, 2j, [1], [ ] ( ) 'a' value= low= high= seed= step= start= order=".split(
      " ",
    ),
  );
  const property = fc.asyncProperty(
    fc.constantFrom(...starts),
    rest,
    fc.constantFrom(")", ")", ""),
    (...parts) => readsOrRefuses(loadValue(parts.join(""), { maxBytes })),
  );
  await fc.assert(property, { seed: 1, numRuns: 3000 });
});
