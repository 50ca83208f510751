/** Host values in little-endian memory. */
import { convertReal, type RealValue } from "./constants.ts";
import { required } from "./invariant.ts";
import type { HostValue } from "./launch.ts";
import { sizeOf } from "./layout.ts";
import { partType, type NumberType, type ScalarName, type Type } from "./types.ts";

interface Accessor {
  read(view: DataView, offset: number): RealValue;
  write(view: DataView, offset: number, value: RealValue): void;
}

function narrow(name: "Int8" | "Int16" | "Int32" | "Uint8" | "Uint16" | "Uint32"): Accessor {
  return {
    read: (view, offset) => BigInt(view[`get${name}`](offset, true)),
    write: (view, offset, value) => view[`set${name}`](offset, Number(value), true),
  };
}

function wide(name: "BigInt64" | "BigUint64"): Accessor {
  return {
    read: (view, offset) => view[`get${name}`](offset, true),
    write: (view, offset, value) => view[`set${name}`](offset, BigInt(value), true),
  };
}

function float(name: "Float32" | "Float64"): Accessor {
  return {
    read: (view, offset) => view[`get${name}`](offset, true),
    write: (view, offset, value) => view[`set${name}`](offset, Number(value), true),
  };
}

const accessors: Readonly<Record<ScalarName, Accessor>> = {
  bool: { ...narrow("Uint8"), read: (view, offset) => view.getUint8(offset) !== 0 },
  int8: narrow("Int8"),
  int16: narrow("Int16"),
  int32: narrow("Int32"),
  int64: wide("BigInt64"),
  uint8: narrow("Uint8"),
  uint16: narrow("Uint16"),
  uint32: narrow("Uint32"),
  uint64: wide("BigUint64"),
  float32: float("Float32"),
  float64: float("Float64"),
};

interface Member {
  readonly type: Type;
  readonly offset: number;
}

/** A complex number's parts, a struct's fields or a tuple's items. A real number has none. */
export function membersOf(type: Type): readonly Member[] | undefined {
  if (type.kind === "struct") return type.fields;
  if (type.kind === "number" && partType(type).name === type.name) return undefined;
  const items =
    type.kind === "number"
      ? [partType(type), partType(type)]
      : type.kind === "tuple"
        ? type.items
        : undefined;
  let end = 0;
  return required(items, `the layout of a ${type.kind}`).map((item) => {
    end += sizeOf(item);
    return { type: item, offset: end - sizeOf(item) };
  });
}

export function readValue(view: DataView, offset: number, type: Type): HostValue {
  const members = membersOf(type);
  if (members) return members.map((member) => readValue(view, offset + member.offset, member.type));
  return accessors[(type as NumberType).name as ScalarName].read(view, offset);
}

/** Converts each number as a Cast does. A real value may stand for a complex one. */
export function writeValue(view: DataView, offset: number, type: Type, value: HostValue): void {
  const members = membersOf(type);
  if (!members) {
    const number = type as NumberType;
    accessors[number.name as ScalarName].write(view, offset, convertReal(value as RealValue, number));
    return;
  }
  const parts = typeof value === "object" ? value : [value, 0];
  members.forEach((member, index) =>
    writeValue(view, offset + member.offset, member.type, required(parts[index], "a member's value")),
  );
}
