/** NumPy's `.npz` format: a zip archive of `.npy` files. */
import { refuse, required, type HostArray } from "@warploom/ir";
import { unzipSync, zipSync, type UnzipFileInfo } from "fflate";
import type { ReadOptions } from "../read-options.ts";
import { decoding } from "./decoding.ts";
import { MAX_HEADER_BYTES, readNpy } from "./npy.ts";

const SUFFIX = ".npy";
/** DEFLATE cannot expand its input by more. */
const MAX_EXPANSION = 1032;

export function readNpz(bytes: Uint8Array, options: ReadOptions): HostArray {
  const entry = chooseEntry(listEntries(bytes), options.member);
  if (
    entry.originalSize >
    Math.min(bytes.length * MAX_EXPANSION, (options.maxBytes ?? Infinity) + MAX_HEADER_BYTES)
  ) {
    refuse(
      "limit",
      `${entry.name} claims ${entry.originalSize} bytes, more than the file or the limit allows.`,
    );
  }
  const files = decoding(".npz", () => unzipSync(bytes, { filter: ({ name }) => name === entry.name }));
  const content = required(files[entry.name]);
  if (!hasChecksum(bytes, crc32(content)))
    refuse("unreadable-file", `${entry.name} is damaged: its checksum is wrong.`);
  return readNpy(content, { ...options, keepsBytes: true });
}

function listEntries(bytes: Uint8Array): UnzipFileInfo[] {
  const entries: UnzipFileInfo[] = [];
  const note = (entry: UnzipFileInfo): boolean => {
    if (entries.push(entry) > bytes.length) throw new Error("its directory is damaged");
    return false;
  };
  decoding(".npz", () => unzipSync(bytes, { filter: note }));
  if (entries.some(({ name }) => name.startsWith("xl/") || name === "content.xml")) {
    refuse("unreadable-file", "This is a spreadsheet's workbook. Save the sheet as CSV.");
  }
  return entries.filter(({ name }) => name.endsWith(SUFFIX));
}

function chooseEntry(entries: readonly UnzipFileInfo[], member: string | undefined): UnzipFileInfo {
  const names = entries.map(({ name }) => name.slice(0, -SUFFIX.length));
  const entry =
    member === undefined && entries.length === 1 ? entries[0] : entries[names.indexOf(member ?? "")];
  if (entry) return entry;
  if (names.length === 0) refuse("unreadable-file", "The archive holds no arrays.");
  return refuse(
    "unreadable-file",
    `The archive holds ${names.join(", ")}. Name one after the path, as in FILE.npz:${names[0]}.`,
  );
}

const crcTable = Int32Array.from({ length: 256 }, (_, value) => {
  for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
  return value;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let index = 0; index < bytes.length; index++)
    crc = (crcTable[(crc ^ (bytes[index] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc;
}

/** fflate neither checks nor shows checksums, so look for this one among the records of the central directory. */
function hasChecksum(archive: Uint8Array, crc: number): boolean {
  const [RECORD_SIGNATURE, CRC_OFFSET] = [0x02014b50, 16];
  const view = new DataView(archive.buffer, archive.byteOffset, archive.length);
  for (let offset = archive.length - CRC_OFFSET - 4; offset >= 0; offset--) {
    if (view.getUint32(offset, true) === RECORD_SIGNATURE && view.getInt32(offset + CRC_OFFSET, true) === crc)
      return true;
  }
  return false;
}

/** Stored without compression, as `numpy.savez` does. */
export function writeNpz(files: ReadonlyMap<string, Uint8Array>): Uint8Array {
  return zipSync(Object.fromEntries([...files].map(([name, bytes]) => [name + SUFFIX, bytes])), { level: 0 });
}
