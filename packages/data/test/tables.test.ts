import { arrayType, structType, types } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import {
  fieldOf,
  hostArray,
  loadValue,
  readDataFile,
  valuesOf,
  writeDataFile,
  type ReadOptions,
} from "../src/index.ts";

async function read(content: string | Uint8Array, options: ReadOptions = {}) {
  const warnings: string[] = [];
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  const array = await readDataFile("t.csv", bytes, {
    ...options,
    warn: ({ message }) => warnings.push(message),
  });
  return { shape: array.shape, values: [...valuesOf(array)], warnings };
}

const clean = "a,b\n1.5,-2\n1234.5,0.25\n";
const utf16 = Buffer.from(`\ufeff${clean.replaceAll(",", "\t")}`, "utf16le");

describe("an ordinary file gives the same array as a clean one", () => {
  test.each<[string, string | Uint8Array]>([
    ["clean", clean],
    ["no header, no last line end", "1.5,-2\n1234.5,0.25"],
    ["a byte-order mark and CRLF", `\ufeff${clean.replaceAll("\n", "\r\n")}`],
    ["CR alone", clean.replaceAll("\n", "\r")],
    ["UTF-16 with tabs", utf16],
    ["UTF-16, big-endian", Buffer.from(utf16).swap16()],
    ["UTF-16 with no mark", utf16.subarray(2)],
    ["Windows-1252", Buffer.from(clean.replace("a", "Größe µm"), "latin1")],
    ["semicolons and decimal commas", "a;b\n1,5;-2\n1234,5;0,25\n"],
    ["points between thousands", "a;b\n1,5;-2\n1.234,5;0,25\n"],
    ["quoted thousands", 'a,b\n1.5,-2\n"1,234.5",0.25\n'],
    ["quoted decimal commas", 'a,b\n"1,5","-2"\n"1234,5","0,25"\n'],
    ["a sep= line", "sep=|\na|b\n1.5|-2\n1234.5|0.25\n"],
    ["title and blank rows", "Results for 2024,\n,\na,b\n1.5,-2\n,\n1234.5,0.25\n,\n\n"],
    ["an empty first column", ",a,b\n,1.5,-2\n,1234.5,0.25\n"],
    ["spaces, as numpy.savetxt writes", "# a b\n1.5e+00 -2.0e+00\n1.2345e+03  2.5e-01\n"],
    ["a typographic minus and padding", "a, b\n 1.5 , −2\n1234.5,\u00a00.25\n"],
  ])("%s", async (_, content) => {
    expect(await read(content)).toEqual({ shape: [2, 2], values: [1.5, -2, 1234.5, 0.25], warnings: [] });
  });
});

test.each([
  ["1,2\n3\n5,6\n7,8.5\n", /Line 2, column 2: the cell is empty/],
  ["a,b\n1.5,n/a\n2,3\n", /Line 2, column 2: "n\/a" is not a number/],
  ["n/a,1.5\n2,3\n4,5\n", /Line 1, column 1: "n\/a"/],
  ["a\tb\n1,234\t2\n", /Line 2 has 1,234, whose mark may be a decimal one/],
  ["a\tb\n3.000\t2\n", /Line 2 has 3.000, whose mark may be a decimal one/],
  ["1,5;2.5\n3,5;4.5\n", /mixes decimal points/],
  ["1,05\n2,50\n", /two integers or one number with a decimal comma/],
  ["x\n5%\n7%\n", /holds no numbers.*"5%"/],
  ['{"a": 1}', /looks like JSON/],
  ["", /empty/],
])("%j is refused with its cause", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test.each([
  [",a,b\n0,1.5,2\n1,3,4\n", [1.5, 2, 3, 4], /only numbers the rows/],
  ["city,day,x\nOslo,2024-01-31,1.5\nRome,2024-02-01,2\n", [1.5, 2], /The column city holds no numbers/],
  ["a,b,c\n1.5,,2\n3,,4\n", [1.5, 2, 3, 4], /The column b holds no numbers/],
  ["x\n1.5\n\n2.5\n", [1.5, 2.5], /blank line above line 4/],
  ["1.250\t2.500\n", [1.25, 2.5], /read as a decimal one/],
])("%j is read with a warning", async (content, values, warning) => {
  const result = await read(content);
  expect(result.values).toEqual(values);
  expect(result.warnings[0]).toMatch(warning);
});

test("options settle an ambiguous file", async () => {
  const readFile = () => Buffer.from("a\tb\n1,234\t2\n");
  const load = async (text: string) => [...valuesOf((await loadValue(text, { readFile })) as never)];
  expect(await load('load("t.tsv", decimal=",")')).toEqual([1.234, 2]);
  expect(await load('load("t.tsv", decimal=".")')).toEqual([1234, 2]);
  expect(await load("t.tsv:b")).toEqual([2]);
});

test("a table takes its parameter's type, and nothing is rounded or wrapped to fit", async () => {
  const declared = arrayType(types.int64, 1);
  expect((await read("9007199254740993\n-1\n", { declared })).values).toEqual([9007199254740993n, -1n]);
  await expect(read("1\n2.5\n", { declared })).rejects.toThrow(/Line 2.*not a whole number/);
  await expect(read("1\n300\n", { dtype: types.uint8 })).rejects.toThrow(/300 does not fit uint8/);
  await expect(read("1e60\n", { dtype: types.float32 })).rejects.toThrow(/too large/);
});

test("records take their columns by heading", async () => {
  const dtype = structType("P", [
    { name: "x", type: types.float32 },
    { name: "n", type: types.int16 },
  ]);
  const records = await readDataFile("t.csv", Buffer.from("n,x\n1,0.5\n2,1.5\n"), { dtype });
  expect([...valuesOf(fieldOf(records, "x"))]).toEqual([0.5, 1.5]);
  expect(Buffer.from(await writeDataFile("csv", records)).toString()).toBe("x,n\n0.5,1\n1.5,2\n");
});

test.each(["csv", "tsv"] as const)("%s reads back exactly", async (format) => {
  const values = Float32Array.of(0.1, -0, NaN, Infinity, 1e-30, 16777216);
  const written = await writeDataFile(format, hostArray(values, [3, 2]));
  expect(await read(written, { dtype: types.float32 })).toEqual({
    shape: [3, 2],
    values: [...values],
    warnings: [],
  });
});

test("a heading cannot become a spreadsheet's formula", async () => {
  const dtype = structType("P", [{ name: "=1+1", type: types.uint8 }]);
  const written = await writeDataFile("csv", hostArray(Uint8Array.of(7), [1], { dtype }));
  expect(Buffer.from(written).toString()).toBe(`"'=1+1"\n7\n`);
});
