import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { refuse } from "@warploom/ir";
import { systemReason } from "@warploom/runtime";

/** Makes the folder too. Content in several parts is written without joining them. */
export async function writeUserFile(
  path: string,
  content: string | Uint8Array | readonly Uint8Array[],
): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, content);
  } catch (error) {
    refuse("unwritable-file", `${path} cannot be written: ${systemReason(error)}.`);
  }
}

/** A name from a user's file, made fit to be one file's name in any folder. */
export function fileNameOf(name: string): string {
  return name.replace(/[^\p{ID_Continue}-]/gu, (mark) => `%${mark.codePointAt(0)?.toString(16)}`);
}
