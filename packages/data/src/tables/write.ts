import { readValue, refuse, sizeOf, volume, type HostArray, type NumberType, type Type } from "@warploom/ir";
import Papa from "papaparse";
import { contiguous, printArray } from "../arrays.ts";
import { printValue } from "../preview.ts";

interface Column {
  readonly name: string;
  readonly type: NumberType;
  readonly offset: number;
}

/** One line for each index of the first axis. Records have a line of headings. */
export function writeTable(array: HostArray, separator: string): Uint8Array {
  const { dtype, shape } = array;
  if (shape.length > (dtype.kind === "struct" ? 1 : 2)) {
    refuse("unsupported", `${printArray(array)} has too many axes for a table. Write it as .npy.`);
  }
  const [rows = 1] = shape;
  const width = volume(shape.slice(1));
  const columns = Array.from({ length: width }).flatMap((_, index) =>
    columnsOf(dtype, "", index * sizeOf(dtype)),
  );
  const { buffer, byteOffset } = contiguous(array, "C");
  const view = new DataView(buffer, byteOffset);

  const lines = Array.from({ length: rows }, (_, row) =>
    columns
      .map(({ type, offset }) =>
        printValue(readValue(view, row * width * sizeOf(dtype) + offset, type), type),
      )
      .join(separator),
  );
  // A spreadsheet would run a heading that looks like a formula.
  const headings = Papa.unparse([columns.map(({ name }) => name)], {
    delimiter: separator,
    escapeFormulae: true,
  });
  return new TextEncoder().encode([...(dtype.kind === "struct" ? [headings] : []), ...lines, ""].join("\n"));
}

function columnsOf(type: Type, name: string, offset: number): Column[] {
  if (type.kind === "struct") {
    return type.fields.flatMap((field) =>
      columnsOf(field.type, name ? `${name}.${field.name}` : field.name, offset + field.offset),
    );
  }
  if (type.kind === "tuple")
    return type.items.flatMap((item, index) =>
      columnsOf(item, `${name}[${index}]`, offset + index * sizeOf(item)),
    );
  return type.kind === "number" ? [{ name, type, offset }] : [];
}
