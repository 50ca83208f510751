/** How arrays lie in WGSL, which has no pointers, no narrow integers, and atomics only on arrays of atomic integers. */
import { alignUp, sizeOf, typeKey, volume, type ElementType } from "@warploom/ir";
import type { Buffer, Kernel } from "../../core/ir.ts";
import { bitsOf, isFloat } from "../../core/scalars.ts";
import { accessesIn, bodiesOf, buffersIn } from "../../core/walk.ts";
import { initializersOf } from "../constant-data.ts";
import type { Purpose } from "../dialect.ts";
import { scalarsOf } from "../structs.ts";
import { isOrdinary } from "./syntax.ts";

/** One variable of the shader, and the buffers that lie in it. */
export interface Region {
  readonly buffers: readonly [Buffer, ...Buffer[]];
  readonly space: "storage" | "workgroup" | "private" | "function" | "const";
  /** Undefined if it is an array of words, from which the code takes the bytes that it needs. */
  readonly element: ElementType | undefined;
  readonly atomic: boolean;
  readonly written: boolean;
  /** In elements or words. Undefined if the launch decides it. */
  readonly length: number | undefined;
}

/** Whether WGSL lays the type out as NumPy does. */
function hasOnlyWords(element: ElementType): boolean {
  const scalars = scalarsOf(element);
  return sizeOf(element) === 4 * scalars.length && scalars.every(({ type }) => bitsOf(type) === 32);
}

function hasLiterals(buffer: Buffer): boolean {
  const spelled = initializersOf(buffer, {
    scalar: (value) => (typeof value === "number" && !isOrdinary(value) ? "?" : ""),
    compound: (_, parts) => parts.join(""),
  });
  return spelled.join("") === "";
}

export function planRegions(kernel: Kernel, { device, bindingOf }: Purpose): Region[] {
  const groups = new Map<string, [Buffer, ...Buffer[]]>();
  const place = (key: string, buffer: Buffer): void =>
    void groups.set(key, [...(groups.get(key) ?? []), buffer] as [Buffer, ...Buffer[]]);
  const written = new Set<Buffer>();
  for (const slot of kernel.slots) {
    if (!("buffer" in slot)) continue;
    const shared = slot.kind === "data" ? bindingOf?.[slot.parameter] : undefined;
    place(shared === undefined ? `buffer ${slot.buffer.id}` : `binding ${shared}`, slot.buffer);
    if (slot.kind === "report" || slot.written) written.add(slot.buffer);
  }
  for (const buffer of kernel.buffers) place(buffer.shape ? `buffer ${buffer.id}` : "dynamic", buffer);

  const bodies = bodiesOf(kernel);
  const accesses = bodies.flatMap(accessesIn);
  const users = bodies.map(buffersIn);
  return [...groups.values()].map((buffers): Region => {
    const [first] = buffers;
    const own = accesses.filter(({ access }) => buffers.includes(access.buffer));
    const atomics = own.filter(({ kind }) => kind === "atomic");
    const typed =
      buffers.every(({ element }) => typeKey(element) === typeKey(first.element)) &&
      hasOnlyWords(first.element) &&
      !atomics.some(({ access }) => isFloat(access.type)) &&
      // A device's array may start at any multiple of 4 bytes.
      !(device && first.space === "global" && sizeOf(first.element) > 4) &&
      !(first.bytes && !hasLiterals(first));
    const alone = typed && users.filter((user) => user.has(first)).length === 1;
    const space = (
      {
        global: "storage",
        shared: "workgroup",
        constant: "const",
        local: alone ? "function" : "private",
      } as const
    )[first.space];
    // Two threads may store to the same word without storing to the same element.
    const splitsWords =
      first.space !== "local" && own.some(({ kind, access }) => kind === "store" && bitsOf(access.type) < 32);
    const count = first.shape && volume(first.shape);
    return {
      buffers,
      space,
      element: typed ? first.element : undefined,
      atomic: atomics.length > 0 || splitsWords,
      written: buffers.some((buffer) => written.has(buffer)),
      length:
        count === undefined
          ? undefined
          : Math.max(1, typed ? count : alignUp(count * sizeOf(first.element), 4) / 4),
    };
  });
}
