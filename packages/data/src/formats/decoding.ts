import { DiagnosticError, refuse } from "@warploom/ir";

/** Runs a library's decoder, which throws whatever it likes on a damaged file. */
export function decoding<T>(format: string, decode: () => T): T {
  try {
    return decode();
  } catch (error) {
    if (error instanceof DiagnosticError) throw error;
    const cause = error instanceof Error ? error.message : String(error);
    return refuse("unreadable-file", `This is not a ${format} file that can be read (${cause}).`);
  }
}
