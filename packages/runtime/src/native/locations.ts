import { existsSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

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

/** Where the addon and compiled kernels are kept. It may not exist yet. */
export function cacheFolder(): string {
  const { WARPLOOM_CACHE, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  if (WARPLOOM_CACHE) return resolve(WARPLOOM_CACHE);
  if (XDG_CACHE_HOME) return resolve(XDG_CACHE_HOME, "warploom");
  if (process.platform === "win32" && LOCALAPPDATA) return join(LOCALAPPDATA, "warploom", "Cache");
  return join(homedir(), process.platform === "darwin" ? "Library/Caches" : ".cache", "warploom");
}
