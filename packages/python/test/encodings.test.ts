import { expect, test } from "vitest";
import { decodeSource } from "../src/index.ts";
import { kernelsOf } from "./imported.ts";

const source = `from numba import cuda

@cuda.jit
def größe(x):
    # Côté
    é = cuda.grid(1)
    if é < x.size:
        x[é] = 1 + \\
            2
`;
const utf16be = (text: string): Buffer => Buffer.from(text, "utf16le").swap16();

test.each([
  ["a byte-order mark", Buffer.from(`\ufeff${source}`)],
  ["CRLF", Buffer.from(source.replaceAll("\n", "\r\n"))],
  ["CR", Buffer.from(source.replaceAll("\n", "\r"))],
  ["tabs", Buffer.from(source.replaceAll("    ", "\t"))],
  ["no last newline", Buffer.from(source.trimEnd())],
  ["a form feed", Buffer.from(source.replace("\n\n", "\n\f\n"))],
  ["a margin", Buffer.from(source.replace(/^(?=.)/gm, "  "))],
  ["names in two Unicode forms", Buffer.from(source.replace("x[é]", "x[e\u0301]"))],
  ["a coding line", Buffer.from(`# -*- coding: latin-1 -*-\n${source}`, "latin1")],
  [
    "a coding line under #!",
    Buffer.from(`#!/usr/bin/env python\n# vim: fileencoding=cp1252\n${source}`, "latin1"),
  ],
  ["UTF-16LE", Buffer.from(`\ufeff${source}`, "utf16le")],
  ["UTF-16BE", utf16be(`\ufeff${source}`)],
  ["UTF-16 and no mark", Buffer.from(source, "utf16le")],
])("source with %s is the same kernel", (_, bytes) => {
  expect(kernelsOf(decodeSource(bytes))).toEqual(kernelsOf(source));
});

test.each([
  ["a code page that is not declared", Buffer.from(source, "latin1"), "Line 4 is not valid UTF-8"],
  ["an unknown encoding", Buffer.from("# coding: klingon\n"), "unknown encoding, klingon"],
  ["binary data", Buffer.from([0x93, 0x4e, 0x55, 0x4d, 1, 0]), "not a text file"],
])("%s is refused", (_, bytes, message) => {
  expect(() => decodeSource(bytes)).toThrow(message);
});
