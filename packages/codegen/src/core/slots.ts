import { convertReal, required, types, type ArrayShape, type HostValue, type RealValue } from "@warploom/ir";
import type { Slot } from "./ir.ts";

type ScalarSlot = Extract<Slot, { readonly variable: unknown }>;

/** What a launch passes in a slot. `args` has an entry for each of the program's parameters. */
export function slotValue(
  slot: ScalarSlot,
  args: readonly (ArrayShape | HostValue)[],
  sharedBytes: number,
): RealValue {
  if (slot.kind === "sharedBytes") return BigInt(sharedBytes);
  const argument = required(args[slot.parameter], "an argument");
  if (slot.kind === "value") {
    const part = slot.path.reduce<HostValue>(
      (value, i) => required((value as readonly HostValue[])[i]),
      argument as HostValue,
    );
    return convertReal(part as RealValue, types[slot.variable.type]);
  }
  const { shape, strides } = argument as ArrayShape;
  return BigInt(required((slot.kind === "extent" ? shape : strides)[slot.axis]));
}
