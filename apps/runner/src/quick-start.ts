/**
 * Most of a small run goes on parsing and compiling Warploom's own JavaScript. V8 can keep that work for a script, and
 * under Node 20 not for a module, so the commands are also bundled as one script, whose compiled form is cached.
 */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";
import { DiskCache } from "@warploom/runtime/disk-cache";
import { cacheFolder } from "@warploom/runtime/locations";
import type * as Commands from "./commands/main.ts";

type Bundle = (module: { exports?: typeof Commands }, require: NodeJS.Require, scriptUrl: string) => void;

const MAX_CACHE_BYTES = 32 * 2 ** 20;

/** A plugin imports the library, and needs the commands to be built on those same modules. */
export function canStartQuickly(args: readonly string[]): boolean {
  return (
    !import.meta.url.endsWith(".ts") &&
    ["run", "check", "tune", "export", "import"].includes(args[0] ?? "") &&
    !args.some((arg) => arg.startsWith("--plugin"))
  );
}

/** Gives the exit status. */
export async function startQuickly(args: readonly string[]): Promise<number> {
  const url = new URL("commands.cjs", import.meta.url);
  const source = readFileSync(url);
  // Only the functions that have run are compiled, and which those are depends on the command and its kind of file.
  const key = [source, process.version, process.arch, args[0] ?? "", extname(args[1] ?? "")];
  const cache = new DiskCache(join(cacheFolder(), "start"), MAX_CACHE_BYTES);
  const script = new Script(`(function (module, require, scriptUrl) {${source.toString()}\n})`, {
    filename: fileURLToPath(url),
    cachedData: cache.find(key),
  });
  const module: Parameters<Bundle>[0] = {};
  (script.runInThisContext() as Bundle)(module, createRequire(url), url.href);
  const status = await (module.exports as typeof Commands).main(args);
  if (status === 0 && script.cachedDataRejected !== false) cache.keep(key, script.createCachedData());
  return status;
}
