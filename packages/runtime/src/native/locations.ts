import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export { cacheFolder } from "./cache-folder.js";

/** The folder of the `warploom` package, whether this file runs from source or from the bundle. */
export function installRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (packageName(folder) !== "warploom") {
    if (dirname(folder) === folder) throw new Error("The warploom package has no package.json.");
    folder = dirname(folder);
  }
  return folder;
}

function packageName(folder: string): string | undefined {
  const file = join(folder, "package.json");
  return existsSync(file) ? (JSON.parse(readFileSync(file, "utf8")) as { name?: string }).name : undefined;
}
