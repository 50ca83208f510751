import { alignUp, refuse } from "@warploom/ir";

/** A buffer's place in a binding. */
export interface Member<Buffer> {
  readonly buffer: Buffer;
  readonly byteOffset: number;
}

/** One buffer as it is, or several that are copied into a temporary one for the launch. */
export interface Binding<Buffer> {
  readonly members: readonly Member<Buffer>[];
  readonly bytes: number;
}

/** Enough for any element. */
const memberAlignment = 16;

/**
 * Gives each buffer one binding, because WebGPU refuses a buffer that is written through one of two. If there are too
 * few bindings, the smallest buffers share one.
 */
export function planBindings<Buffer>(
  sizes: ReadonlyMap<Buffer, number>,
  available: number,
  maxBytes: number,
): Binding<Buffer>[] {
  const bindings: Binding<Buffer>[] = [...sizes].map(([buffer, bytes]) => ({
    members: [{ buffer, byteOffset: 0 }],
    bytes,
  }));
  while (bindings.length > available) {
    const [smallest, next] = bindings.toSorted((a, b) => a.bytes - b.bytes);
    const start = alignUp(smallest?.bytes ?? 0, memberAlignment);
    if (!smallest || !next || start + next.bytes > maxBytes) {
      refuse(
        "launch-limit",
        `The kernel's ${sizes.size} arrays do not fit this WebGPU device's ${available} bindings of ${maxBytes} ` +
          `bytes each. Use fewer or smaller arrays.`,
      );
    }
    const moved = next.members.map(({ buffer, byteOffset }) => ({ buffer, byteOffset: start + byteOffset }));
    bindings[bindings.indexOf(smallest)] = {
      members: [...smallest.members, ...moved],
      bytes: start + next.bytes,
    };
    bindings.splice(bindings.indexOf(next), 1);
  }
  return bindings;
}
