import { numberTypes, partType, type StructType, type Type } from "./types.ts";

/** The bytes that a number, a struct or a fixed array takes in memory. */
export function sizeOf(type: Type): number {
  switch (type.kind) {
    case "number":
      return numberTypes[type.name].bytes;
    case "struct":
      return type.bytes;
    case "tuple":
      return type.items.reduce((total, item) => total + sizeOf(item), 0);
    default:
      throw new Error(`Internal error: a value of kind ${type.kind} has no layout in memory.`);
  }
}

export function alignmentOf(type: Type): number {
  switch (type.kind) {
    case "number":
      return sizeOf(partType(type));
    case "struct":
      return type.fields.reduce((widest, field) => Math.max(widest, alignmentOf(field.type)), 1);
    case "tuple":
      return type.items[0] ? alignmentOf(type.items[0]) : 1;
    default:
      return sizeOf(type);
  }
}

export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** Lays fields out as `numpy.dtype(fields, align=True)` and C do. */
export function structType(
  name: string,
  declared: readonly { readonly name: string; readonly type: Type }[],
): StructType {
  let end = 0;
  const fields = declared.map((field) => {
    const offset = alignUp(end, alignmentOf(field.type));
    end = offset + sizeOf(field.type);
    return { name: field.name, type: field.type, offset };
  });
  const unpadded: StructType = { kind: "struct", name, fields, bytes: end };
  return { ...unpadded, bytes: alignUp(end, alignmentOf(unpadded)) };
}
