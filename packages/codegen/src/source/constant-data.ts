import {
  required,
  sizeOf,
  volume,
  type RealValue,
  type ScalarName,
  type Type,
  readValue,
  types,
} from "@warploom/ir";
import type { Buffer } from "../core/ir.ts";
import { partsOf } from "./structs.ts";

interface Initializers {
  scalar(value: RealValue, type: ScalarName): string;
  /** Of a struct, a complex number or a fixed array. */
  compound(type: Type, parts: readonly string[]): string;
}

/** The text of each element of a constant array. */
export function initializersOf({ bytes, shape, element }: Buffer, spell: Initializers): string[] {
  const view = new DataView(Uint8Array.from(required(bytes)).buffer);
  const at = (type: Type, offset: number): string => {
    const parts = partsOf(type);
    if (parts)
      return spell.compound(
        type,
        parts.map((part) => at(part.type, offset + part.offset)),
      );
    const name = required(type.kind === "number" ? type.name : undefined) as ScalarName;
    return spell.scalar(readValue(view, offset, types[name]) as RealValue, name);
  };
  return Array.from({ length: volume(required(shape)) }, (_, index) => at(element, index * sizeOf(element)));
}
