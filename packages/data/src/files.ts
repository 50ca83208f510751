/** Data files by their format. Each library is loaded only when a file needs it. */
import { DiagnosticError, refuse, sameType, sizeOf, type Diagnostic, type HostArray } from "@warploom/ir";
import { convertArray, fieldOf } from "./arrays.ts";
import { readNpy, writeNpy } from "./formats/npy.ts";
import type { ReadOptions } from "./read-options.ts";

type Reader = (bytes: Uint8Array, options: ReadOptions) => Promise<HostArray>;

const readers = {
  npy: async (bytes, options) => {
    const array = readNpy(bytes, options);
    return options.member === undefined ? array : fieldOf(array, options.member);
  },
  npz: async (bytes, options) => (await import("./formats/npz.ts")).readNpz(bytes, options),
  png: async (bytes, options) =>
    asDeclared((await import("./formats/png.ts")).readPng(bytes, options), options),
  jpeg: async (bytes, options) =>
    asDeclared((await import("./formats/jpeg.ts")).readJpeg(bytes, options), options),
  table: async (bytes, options) => (await import("./tables/read.ts")).readTable(bytes, options),
} satisfies Record<string, Reader>;

type Format = keyof typeof readers;

const signatures: Readonly<Record<string, Format>> = {
  "\x93NUMPY": "npy",
  "PK\x03\x04": "npz",
  "PK\x05\x06": "npz",
  "\x89PNG": "png",
  "\xff\xd8\xff": "jpeg",
};

const extensions = new Map<string, Format>([
  ["npy", "npy"],
  ["npz", "npz"],
  ["png", "png"],
  ["jpg", "jpeg"],
  ["jpeg", "jpeg"],
  ["csv", "table"],
  ["tsv", "table"],
  ["txt", "table"],
]);

export const dataFileExtensions: readonly string[] = [...extensions.keys()];

/** Reads a file by what its first bytes say that it is, or else by its name. Every message names the file. */
export async function readDataFile(
  name: string,
  bytes: Uint8Array,
  options: ReadOptions = {},
): Promise<HostArray> {
  const named = ({ code, message, ...rest }: Diagnostic): Diagnostic => ({
    ...rest,
    code: rest.severity === "error" && code !== "limit" ? "unreadable-file" : code,
    message: `${name}: ${message}`,
  });
  try {
    const read: Reader = readers[formatOf(name, bytes)];
    const array = await read(bytes, { ...options, warn: (warning) => options.warn?.(named(warning)) });
    const { dtype = array.dtype, maxBytes } = options;
    return sameType(dtype, array.dtype) ? array : convertArray(array, dtype, maxBytes);
  } catch (error) {
    throw error instanceof DiagnosticError ? new DiagnosticError(error.diagnostics.map(named)) : error;
  }
}

function formatOf(name: string, bytes: Uint8Array): Format {
  if (bytes.length === 0) refuse("unreadable-file", "The file is empty.");
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  const format =
    Object.entries(signatures).find(([signature]) => start.startsWith(signature))?.[1] ??
    extensions.get(name.slice(name.lastIndexOf(".") + 1).toLowerCase());
  return (
    format ??
    refuse("unreadable-file", `Data files end in ${dataFileExtensions.map((each) => `.${each}`).join(", ")}.`)
  );
}

/** Pixels take a wider declared type, which loses nothing. */
function asDeclared(image: HostArray, { declared, dtype, maxBytes }: ReadOptions): HostArray {
  const wider =
    !dtype && declared?.element.kind === "number" && sizeOf(declared.element) > sizeOf(image.dtype);
  return wider ? convertArray(image, declared.element, maxBytes) : image;
}

const writers = {
  npy: async (array) => concatenate(writeNpy(array)),
  npz: async (array, name) => writeArchive(new Map([[name, array]])),
  csv: async (array) => (await import("./tables/write.ts")).writeTable(array, ","),
  tsv: async (array) => (await import("./tables/write.ts")).writeTable(array, "\t"),
  png: async (array) => (await import("./formats/png.ts")).writePng(array),
} satisfies Record<string, (array: HostArray, name: string) => Promise<Uint8Array>>;

export type OutputFormat = keyof typeof writers;
export const outputFormats = Object.keys(writers) as readonly OutputFormat[];

/** `name` is the array's name inside an `.npz` file. */
export function writeDataFile(format: OutputFormat, array: HostArray, name = "arr_0"): Promise<Uint8Array> {
  return writers[format](array, name);
}

/** Several arrays as one `.npz` file. */
export async function writeArchive(arrays: ReadonlyMap<string, HostArray>): Promise<Uint8Array> {
  const members = [...arrays].map(([name, array]) => [name, concatenate(writeNpy(array))] as const);
  return (await import("./formats/npz.ts")).writeNpz(new Map(members));
}

function concatenate([header, data]: readonly [Uint8Array, Uint8Array]): Uint8Array {
  const whole = new Uint8Array(header.length + data.length);
  whole.set(header);
  whole.set(data, header.length);
  return whole;
}
