import { execFile } from "node:child_process";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";

interface ToolResult {
  readonly output: Uint8Array;
  readonly stderr: string;
}

/** Runs a program that turns one file into another. Rejects with its messages if it fails. */
export async function runTool(
  program: string,
  input: string | Uint8Array,
  args: (input: string, output: string) => string[],
): Promise<ToolResult> {
  const folder = await mkdtemp(join(tmpdir(), "warploom-"));
  try {
    const [from, to] = [join(folder, "input"), join(folder, "output")];
    await writeFile(from, input);
    const { stderr } = await promisify(execFile)(program, args(from, to));
    return { output: await readFile(to), stderr };
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
