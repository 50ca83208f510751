import { bytesOf, printArray } from "@warploom/data";
import { refuse } from "@warploom/ir";
import { streamFor, type Placement } from "../devices/registry.ts";
import { toHostArray, type HostData } from "./host.ts";

interface Pin {
  readonly bytes: Uint8Array;
  readonly unpin?: () => void;
}

/** It holds the buffers strongly: memory must not be freed while a driver has it locked. */
const pins = new Map<ArrayBufferLike, Set<Pin>>();

function overlap(a: Uint8Array, b: Uint8Array): boolean {
  return a.byteOffset < b.byteOffset + b.length && b.byteOffset < a.byteOffset + a.length;
}

/** Page-locks an array until `deregister`, which speeds up copies on the devices that can use it. */
export async function register(data: HostData, placement: Placement = {}): Promise<void> {
  const array = toHostArray(data);
  const { device } = await streamFor(placement);
  const bytes = bytesOf(array);
  const others = pins.get(bytes.buffer) ?? new Set();
  if ([...others].some((other) => overlap(other.bytes, bytes))) {
    refuse(
      "already-registered",
      `The memory of ${printArray(array)} is registered already, in whole or in part.`,
    );
  }
  const unpin = bytes.length > 0 ? device.backend.pin?.(bytes) : undefined;
  pins.set(bytes.buffer, others.add({ bytes, unpin }));
}

export function deregister(data: HostData): void {
  const array = toHostArray(data);
  const { buffer, byteOffset, length } = bytesOf(array);
  const others = pins.get(buffer) ?? new Set();
  const pin = [...others].find(({ bytes }) => bytes.byteOffset === byteOffset && bytes.length === length);
  if (!pin) refuse("not-registered", `The memory of ${printArray(array)} is not registered.`);
  others.delete(pin);
  if (others.size === 0) pins.delete(buffer);
  pin.unpin?.();
}

/** Keeps arrays registered while `body` runs. */
export async function withRegistered<T>(
  arrays: readonly HostData[],
  body: () => T | Promise<T>,
  placement: Placement = {},
): Promise<T> {
  const registered: HostData[] = [];
  try {
    for (const array of arrays) {
      await register(array, placement);
      registered.push(array);
    }
    return await body();
  } finally {
    registered.forEach(deregister);
  }
}
