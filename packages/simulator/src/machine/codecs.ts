import { required, sizeOf, type ScalarName, type Type } from "@warploom/ir";
import { fromBigInt, type Int } from "../numbers/integer.ts";
import { partsOf, type Value } from "./values.ts";

/** Moves values of one type between registers and little-endian memory. */
interface Codec<T = Value> {
  readonly load: (data: DataView, offset: number) => T;
  readonly store: (data: DataView, offset: number, value: T) => void;
}

function store64(data: DataView, offset: number, value: Int): void {
  if (typeof value === "bigint") return data.setBigUint64(offset, BigInt.asUintN(64, value), true);
  data.setUint32(offset, value >>> 0, true);
  data.setInt32(offset + 4, Math.floor(value / 2 ** 32), true);
}

const narrow: Record<Exclude<ScalarName, "int64" | "uint64">, Codec<number>> = {
  bool: { load: (d, o) => (d.getUint8(o) === 0 ? 0 : 1), store: (d, o, v) => d.setUint8(o, v) },
  int8: { load: (d, o) => d.getInt8(o), store: (d, o, v) => d.setInt8(o, v) },
  uint8: { load: (d, o) => d.getUint8(o), store: (d, o, v) => d.setUint8(o, v) },
  int16: { load: (d, o) => d.getInt16(o, true), store: (d, o, v) => d.setInt16(o, v, true) },
  uint16: { load: (d, o) => d.getUint16(o, true), store: (d, o, v) => d.setUint16(o, v, true) },
  int32: { load: (d, o) => d.getInt32(o, true), store: (d, o, v) => d.setInt32(o, v, true) },
  uint32: { load: (d, o) => d.getUint32(o, true), store: (d, o, v) => d.setUint32(o, v, true) },
  float32: { load: (d, o) => d.getFloat32(o, true), store: (d, o, v) => d.setFloat32(o, v, true) },
  float64: { load: (d, o) => d.getFloat64(o, true), store: (d, o, v) => d.setFloat64(o, v, true) },
};

const scalars = {
  ...narrow,
  int64: {
    load(data, offset) {
      const value = data.getInt32(offset + 4, true) * 2 ** 32 + data.getUint32(offset, true);
      return Number.isSafeInteger(value) ? value : data.getBigInt64(offset, true);
    },
    store: store64,
  },
  uint64: { load: (data, offset) => fromBigInt(data.getBigUint64(offset, true)), store: store64 },
} as Record<ScalarName, Codec<Int>>;

export function scalarCodec(type: Type): Codec<Int> {
  return required(type.kind === "number" ? scalars[type.name as ScalarName] : undefined, "a scalar type");
}

export function codecOf(type: Type): Codec {
  const parts = partsOf(type)?.map((part, i) => ({
    ...codecOf(part),
    offset: type.kind === "struct" ? required(type.fields[i]).offset : i * sizeOf(part),
  }));
  if (!parts) return scalarCodec(type) as Codec;
  return {
    load: (data, start) => parts.map(({ load, offset }) => load(data, start + offset)),
    store: (data, start, value) =>
      parts.forEach(({ store, offset }, i) => store(data, start + offset, (value as Value[])[i] as Value)),
  };
}

const scratch = new DataView(new ArrayBuffer(8));

export function reinterpreter(from: Type, to: Type): (value: Int) => Int {
  const [{ store }, { load }] = [scalarCodec(from), scalarCodec(to)];
  return (value) => {
    store(scratch, 0, value);
    return load(scratch, 0);
  };
}
