/** NumPy's `descr`: a string such as `<f4`, or for records a list of `(name, descr)` and `(name, descr, shape)`. */
import {
  fixedArrayShape,
  fixedArrayType,
  numberNames,
  numberTypes,
  partType,
  refuse,
  sizeOf,
  structType,
  types,
  volume,
  type ElementType,
  type NumberFamily,
  type Type,
} from "@warploom/ir";
import type { Literal } from "../literal.ts";

/** One real number of an element: where the file has it, and where our layout does. */
interface Move {
  readonly from: number;
  readonly to: number;
  readonly bytes: number;
  readonly swap: boolean;
}

export interface StoredType {
  readonly type: ElementType;
  /** An element's size in the file, where records may be packed or padded. */
  readonly bytes: number;
  readonly moves: readonly Move[];
}

const MAX_RECORD_NUMBERS = 65_536;
const letters: Readonly<Record<NumberFamily, string>> = {
  bool: "b",
  int: "i",
  uint: "u",
  float: "f",
  complex: "c",
};
const refusals: Readonly<Record<string, string>> = {
  O: "Python objects, which only pickle can read and which could run code. Save a numeric array",
  S: "text. Save a numeric array",
  U: "text. Save a numeric array",
  M: "dates. Convert them with astype('int64')",
  m: "time spans. Convert them with astype('int64')",
  f: "floats of a size that no device has. Convert them with astype('float32') or astype('float64')",
  c: "complex numbers of a size that no device has. Convert them with astype('complex128')",
};

export function parseDescr(descr: Literal | undefined): StoredType {
  if (descr?.kind === "string") return parseNumber(descr.text);
  return descr?.kind === "list" ? parseRecord(descr.items) : malformed();
}

function malformed(): never {
  return refuse("unreadable-file", "The header's dtype is malformed.");
}

function parseNumber(text: string): StoredType {
  const [, byteOrder, letter = "", size] = /^([<>|=]?)([a-z])(\d*)/i.exec(text) ?? [];
  const name = numberNames.find(
    (each) => letters[numberTypes[each].family] === letter && numberTypes[each].bytes === Number(size),
  );
  if (!name)
    refuse(
      "unreadable-file",
      `The dtype ${text} holds ${refusals[letter] ?? "no numbers. Save a numeric array"}.`,
    );
  const type = types[name];
  const bytes = sizeOf(partType(type));
  const offsets = bytes < sizeOf(type) ? [0, bytes] : [0];
  const swap = byteOrder === ">" && bytes > 1;
  return {
    type,
    bytes: sizeOf(type),
    moves: offsets.map((offset) => ({ from: offset, to: offset, bytes, swap })),
  };
}

function parseRecord(entries: readonly Literal[]): StoredType {
  const fields: { name: string; type: Type; stored: StoredType; count: number; from: number }[] = [];
  let [bytes, numbers] = [0, 0];
  for (const entry of entries) {
    const [label, descr, extents] = entry.kind === "tuple" ? entry.items : malformed();
    // A field with a title is labelled (title, name).
    const named = label?.kind === "tuple" ? label.items[1] : label;
    const name = named?.kind === "string" ? named.text : malformed();
    const padding = name === "" && descr?.kind === "string" ? /^\|?V(\d+)$/.exec(descr.text) : null;
    if (padding) {
      bytes += Number(padding[1]);
      continue;
    }
    const stored = parseDescr(descr);
    const shape = extents ? parseShape(extents) : [];
    const count = volume(shape);
    numbers += count * stored.moves.length;
    if (!(count > 0) || numbers > MAX_RECORD_NUMBERS) {
      refuse(
        "unreadable-file",
        `A record's fields must not be empty, and may hold ${MAX_RECORD_NUMBERS} numbers in all.`,
      );
    }
    fields.push({ name, type: fixedArrayType(stored.type, shape), stored, count, from: bytes });
    bytes += count * stored.bytes;
  }
  if (fields.length === 0 || new Set(fields.map(({ name }) => name)).size < fields.length) malformed();

  const type = structType("Record", fields);
  const moves = fields.flatMap(({ stored, count, from }, index) =>
    Array.from({ length: count }).flatMap((_, item) =>
      stored.moves.map((move) => ({
        ...move,
        from: move.from + from + item * stored.bytes,
        to: move.to + (type.fields[index]?.offset ?? 0) + item * sizeOf(stored.type),
      })),
    ),
  );
  return { type, bytes, moves };
}

export function parseShape(literal: Literal | undefined): number[] {
  const extents = literal && "items" in literal ? literal.items : [literal];
  return extents.map((extent) =>
    extent?.kind === "real" && typeof extent.value === "bigint" && extent.value >= 0n
      ? Number(extent.value)
      : refuse("unreadable-file", "The header's shape is malformed."),
  );
}

export function printDescr(type: ElementType): string {
  if (type.kind === "number") {
    const { family, bytes } = numberTypes[type.name];
    return `'${bytes === 1 ? "|" : "<"}${letters[family]}${bytes}'`;
  }
  const entries: string[] = [];
  let end = 0;
  const padTo = (offset: number): void => void (offset > end && entries.push(`('', '|V${offset - end}')`));
  for (const field of type.fields) {
    padTo(field.offset);
    const { element, shape } = fixedArrayShape(field.type);
    const extents = shape.length > 0 ? `, ${printShape(shape)}` : "";
    entries.push(`(${printName(field.name)}, ${printDescr(element as ElementType)}${extents})`);
    end = field.offset + sizeOf(field.type);
  }
  padTo(type.bytes);
  return `[${entries.join(", ")}]`;
}

/** A JSON string is also a Python one. */
function printName(name: string): string {
  return /^\w+$/.test(name) ? `'${name}'` : JSON.stringify(name);
}

export function printShape(shape: readonly number[]): string {
  return `(${shape.join(", ")}${shape.length === 1 ? "," : ""})`;
}
