/** NumPy's `.npy` format, versions 1 to 3. */
import { alignUp, contiguousStrides, refuse, sizeOf, volume, type HostArray } from "@warploom/ir";
import {
  allocateArray,
  bytesOf,
  checkedSize,
  contiguous,
  copyArray,
  orderOf,
  printArray,
} from "../arrays.ts";
import { parseLiteral } from "../literal.ts";
import type { ReadOptions } from "../read-options.ts";
import { parseDescr, parseShape, printDescr, printShape, type StoredType } from "./npy-dtype.ts";

const MAGIC = [0x93, 0x4e, 0x55, 0x4d, 0x50, 0x59];
const LENGTH_OFFSET = 8;
const DATA_ALIGNMENT = 64;
export const MAX_HEADER_BYTES = 2 ** 20;

export function readNpy(bytes: Uint8Array, { keepsBytes, maxBytes }: ReadOptions): HostArray {
  const { header, data } = splitFile(bytes);
  const literal = parseLiteral(header);
  const entries = literal.kind === "dict" ? literal.entries : undefined;
  const fortran = entries?.get("fortran_order");
  if (!entries || fortran?.kind !== "real") refuse("unreadable-file", "The header is malformed.");
  const stored = parseDescr(entries.get("descr"));
  const [dtype, shape, order] = [
    stored.type,
    parseShape(entries.get("shape")),
    fortran.value ? "F" : "C",
  ] as const;

  const size = checkedSize(dtype, shape, maxBytes);
  const wanted = (size / sizeOf(dtype)) * stored.bytes;
  if (data.length !== wanted) {
    const cause =
      data.length < wanted
        ? "The file was cut short"
        : "It may hold several arrays, which belong in an .npz file";
    refuse(
      "unreadable-file",
      `${printArray({ dtype, shape })} takes ${wanted} bytes, and the file has ${data.length}. ${cause}.`,
    );
  }
  if (stored.bytes === sizeOf(dtype) && stored.moves.every(({ from, to, swap }) => from === to && !swap)) {
    const view = {
      dtype,
      shape,
      strides: contiguousStrides(shape, order),
      buffer: data.buffer,
      byteOffset: data.byteOffset,
    };
    return keepsBytes ? contiguous(view, order) : copyArray(view, order);
  }
  const array = allocateArray(dtype, shape, { order });
  if (size > 0) rearrange(bytesOf(array), data, stored, volume(shape));
  return array;
}

function splitFile(bytes: Uint8Array): { header: string; data: Uint8Array } {
  if (bytes.length < LENGTH_OFFSET + 4 || MAGIC.some((byte, index) => bytes[index] !== byte)) {
    refuse("unreadable-file", "This is not a .npy file. Write it with numpy.save.");
  }
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const version = view.getUint8(MAGIC.length);
  if (version < 1 || version > 3)
    refuse("unreadable-file", `Version ${version} of the .npy format is not known.`);
  const start = LENGTH_OFFSET + (version === 1 ? 2 : 4);
  const length = version === 1 ? view.getUint16(LENGTH_OFFSET, true) : view.getUint32(LENGTH_OFFSET, true);
  if (start + length > bytes.length || length > MAX_HEADER_BYTES) {
    refuse("unreadable-file", "The header is cut short, or far too long.");
  }
  const header = new TextDecoder(version === 3 ? "utf-8" : "latin1").decode(
    bytes.subarray(start, start + length),
  );
  return { header, data: bytes.subarray(start + length) };
}

/** Swaps big-endian numbers, and moves the fields of packed records to their aligned places. */
function rearrange(target: Uint8Array, source: Uint8Array, stored: StoredType, count: number): void {
  const size = sizeOf(stored.type);
  for (const { from, to, bytes, swap } of stored.moves) {
    for (let byte = 0; byte < bytes; byte++) {
      const first = from + (swap ? bytes - 1 - byte : byte);
      for (let index = 0; index < count; index++)
        target[index * size + to + byte] = source[index * stored.bytes + first] ?? 0;
    }
  }
}

/** The file in two parts, so that a large array need not be copied. */
export function writeNpy(array: HostArray): [header: Uint8Array, data: Uint8Array] {
  const fortran = orderOf(array) === "F" ? "True" : "False";
  const text = `{'descr': ${printDescr(array.dtype)}, 'fortran_order': ${fortran}, 'shape': ${printShape(array.shape)}, }`;
  const encoded = new TextEncoder().encode(text);
  const version = encoded.length > text.length ? 3 : encoded.length + DATA_ALIGNMENT > 0xffff ? 2 : 1;
  const start = LENGTH_OFFSET + (version === 1 ? 2 : 4);
  const header = new Uint8Array(alignUp(start + encoded.length + 1, DATA_ALIGNMENT)).fill(0x20);
  header.set([...MAGIC, version, 0]);
  // Version 1 has a length of two bytes, and its text then overwrites the other two.
  new DataView(header.buffer).setUint32(LENGTH_OFFSET, header.length - start, true);
  header.set(encoded, start);
  header[header.length - 1] = 0x0a;
  return [header, bytesOf(contiguous(array))];
}
