/** Runs the same launch here and under Numba's simulator. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describeDifference, readDataFile, writeNpy } from "@warploom/data";
import type { HostArray } from "@warploom/ir";
import { afterAll } from "vitest";
import { hasPythonModule, needs, systemPython } from "../../../../scripts/test/needs.ts";

export const hasNumba = needs("Numba", hasPythonModule("numba"));

const folder = mkdtempSync(join(tmpdir(), "warploom-numba-"));
afterAll(() => rmSync(folder, { recursive: true }));
let files = 0;

function save(extension: string, content: string | Uint8Array): string {
  const path = join(folder, `file${files++}.${extension}`);
  writeFileSync(path, content);
  return path;
}

export interface NumbaLaunch {
  readonly file: string;
  /** Without one, the module's own launcher is called. */
  readonly kernel?: string;
  readonly grid: readonly number[];
  readonly block: readonly number[];
  /** The paths that `saveArray` gave. An array with no axes is a scalar. */
  readonly args: readonly string[];
}

export const saveModule = (text: string): string => save("py", text);
export const saveArray = (array: HostArray): string => save("npy", Buffer.concat(writeNpy(array)));

/** Gives each launch's arguments as it leaves them. One process runs them all, since Numba is slow to start. */
export function simulate(launches: readonly NumbaLaunch[]): Promise<HostArray[][]> {
  const script = fileURLToPath(new URL("simulate.py", import.meta.url));
  execFileSync(systemPython, [script], { input: JSON.stringify(launches), stdio: "pipe", timeout: 100_000 });
  return Promise.all(
    launches.map(({ args }) => Promise.all(args.map((path) => readDataFile(path, readFileSync(path))))),
  );
}

export function differences(
  actual: readonly HostArray[],
  expected: readonly HostArray[],
  tolerance: number,
): string[] {
  return actual.flatMap((array, i) => {
    const difference = describeDifference(array, expected[i]!, tolerance);
    return difference ? [`In argument ${i}, ${difference}.`] : [];
  });
}
