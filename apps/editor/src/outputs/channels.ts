import {
  type HostArray,
  numberTypes,
  partType,
  printReal,
  type RealValue,
  type ScalarName,
  sizeOf,
  type Type,
} from "@warploom/ir";

/** One real number of each element: the element itself, a field of a record, or a part of a complex number. */
export interface Channel {
  readonly name: string;
  /** Both take the element's place in the array's buffer, in bytes. */
  readonly value: (byte: number) => number;
  readonly text: (byte: number) => string;
}

const readers: Record<ScalarName, (view: DataView, byte: number) => RealValue> = {
  bool: (view, byte) => view.getUint8(byte) !== 0,
  int8: (view, byte) => view.getInt8(byte),
  int16: (view, byte) => view.getInt16(byte, true),
  int32: (view, byte) => view.getInt32(byte, true),
  int64: (view, byte) => view.getBigInt64(byte, true),
  uint8: (view, byte) => view.getUint8(byte),
  uint16: (view, byte) => view.getUint16(byte, true),
  uint32: (view, byte) => view.getUint32(byte, true),
  uint64: (view, byte) => view.getBigUint64(byte, true),
  float32: (view, byte) => view.getFloat32(byte, true),
  float64: (view, byte) => view.getFloat64(byte, true),
};

export function channelsOf(array: HostArray): Channel[] {
  return channelsAt(new DataView(array.buffer), array.dtype, 0, "");
}

function channelsAt(view: DataView, type: Type, offset: number, name: string): Channel[] {
  const inner = (part: string): string => (name === "" ? part : `${name}.${part}`);
  if (type.kind === "struct") {
    return type.fields.flatMap((field) =>
      channelsAt(view, field.type, offset + field.offset, inner(field.name)),
    );
  }
  if (type.kind === "tuple") {
    return type.items.flatMap((item, i) =>
      channelsAt(view, item, offset + i * sizeOf(item), `${name}[${i}]`),
    );
  }
  if (type.kind !== "number") return [];

  const part = partType(type);
  const read = readers[part.name as ScalarName];
  const { family, bytes } = numberTypes[part.name];
  const stored = (label: string, at: number): Channel => ({
    name: label,
    value: (byte) => Number(read(view, byte + at)),
    text(byte) {
      const value = read(view, byte + at);
      return family === "int" || family === "uint" ? String(value) : printReal(value, part);
    },
  });
  if (part === type) return [stored(name || "value", offset)];

  const real = stored(inner("real"), offset);
  const imag = stored(inner("imag"), offset + bytes);
  const derived = (label: string, of: (imag: number, real: number) => number): Channel => {
    const value = (byte: number): number => of(imag.value(byte), real.value(byte));
    const round = bytes === 4 ? Math.fround : Number;
    return { name: inner(label), value, text: (byte) => printReal(round(value(byte)), part) };
  };
  return [real, imag, derived("abs", Math.hypot), derived("phase", Math.atan2)];
}
