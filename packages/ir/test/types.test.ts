import fc from "fast-check";
import { expect, test } from "vitest";
import {
  DiagnosticError,
  parseSignature,
  parseType,
  printType,
  readValue,
  structType,
  writeValue,
} from "../src/index.ts";

test.each([
  ["f4", "float32"],
  ["double", "float64"],
  ["float_", "float32"],
  ["char", "int8"],
  ["short", "int16"],
  ["int_", "int64"],
  ["ulonglong", "uint64"],
  ["c16", "complex128"],
  ["b1", "bool"],
  ["f8(f8[:])", "float64(float64[:])"],
  ["void(float32[:, ::1], int32)", "void(float32[:, ::1], int32)"],
  ["f4[::1, :]", "float32[::1, :]"],
  ["(i4, f4[2,3])", "(int32, float32[2, 3])"],
])("%s is printed as %s", (text, printed) => {
  expect(printType(parseType(text))).toBe(printed);
  expect(parseType(printed)).toEqual(parseType(text));
});

test.each([
  ["longdouble", "float64"],
  ["float128", "float64"],
  ["complex256", "complex128"],
])("%s is refused in favour of %s", (name, nearest) => {
  expect(() => parseType(`${name}[:]`)).toThrow(
    `no GPU has floats wider than 64 bits. The nearest type is ${nearest}.`,
  );
});

test("any text gives a signature or a diagnostic", () => {
  const pieces = fc.constantFrom(
    "f4",
    "void",
    "[",
    "]",
    "(",
    ")",
    ":",
    "::1",
    ",",
    "3",
    "0",
    " ",
    "x",
    "é",
    "99999999999",
  );
  const readsOrRefuses = (text) => {
    try {
      return parseSignature(text).kind === "function";
    } catch (error) {
      return error instanceof DiagnosticError;
    }
  };
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 14 }), (parts) => readsOrRefuses(parts.join(""))),
    { seed: 1, numRuns: 3000 },
  );
});

test("a struct has the layout of NumPy's aligned record, and its values survive memory", () => {
  const field = (name, text) => ({ name, type: parseType(text) });
  const inner = structType("Inner", [field("a", "i2"), field("b", "b1")]);
  const outer = structType("Outer", [
    field("c", "u1"),
    field("z", "c8"),
    { name: "inner", type: inner },
    field("v", "f8[2]"),
    field("e", "i1"),
  ]);
  expect([outer.fields.map(({ offset }) => offset), outer.bytes]).toEqual([[0, 4, 12, 16, 32], 40]);
  const value = [200n, [1.5, -2], [-3n, true], [0.1, 0.2], -1n];
  const view = new DataView(new ArrayBuffer(48));
  writeValue(view, 8, outer, value);
  expect(readValue(view, 8, outer)).toEqual(value);
});
