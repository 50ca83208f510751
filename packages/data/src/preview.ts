import {
  partType,
  printReal,
  readValue,
  required,
  sizeOf,
  volume,
  type HostArray,
  type HostValue,
  type Type,
} from "@warploom/ir";

/** As Python spells it, with the fewest digits that read back as the same value. */
export function printValue(value: HostValue, type: Type): string {
  if (typeof value !== "object") return printReal(value, type.kind === "number" ? type : undefined);
  if (type.kind === "number") {
    const [real = "", imag = ""] = value.map((part) => printValue(part, partType(type)));
    return `${real}${imag.startsWith("-") ? "" : "+"}${imag}j`;
  }
  const parts =
    type.kind === "struct" ? type.fields.map((field) => field.type) : type.kind === "tuple" ? type.items : [];
  return `(${value.map((item, index) => printValue(item, required(parts[index]))).join(", ")})`;
}

const SHOWN_AT_EACH_END = 3;

/** The first and last elements in C order, on one line. */
export function previewArray({ dtype, shape, strides, buffer, byteOffset }: HostArray): string {
  const count = volume(shape);
  const print = (flat: number): string => {
    const steps = shape.map(
      (extent, axis) => (Math.floor(flat / volume(shape.slice(axis + 1))) % extent) * required(strides[axis]),
    );
    const offset = steps.reduce((sum, step) => sum + step * sizeOf(dtype), byteOffset);
    return printValue(readValue(new DataView(buffer), offset, dtype), dtype);
  };
  const run = (start: number, length: number): string[] =>
    Array.from({ length }, (_, index) => print(start + index));
  const isShort = count <= 2 * SHOWN_AT_EACH_END + 2;
  const items = isShort
    ? run(0, count)
    : [...run(0, SHOWN_AT_EACH_END), "…", ...run(count - SHOWN_AT_EACH_END, SHOWN_AT_EACH_END)];
  return `[${items.join(", ")}]`;
}
