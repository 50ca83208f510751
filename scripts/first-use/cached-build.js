/**
 * With install scripts disabled, a git URL delivers the sources and no dist/. Such an install, which may be read-only,
 * runs from a build in the user's cache. Nothing here can be compiled first, so this folder is JavaScript.
 */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { cacheFolder } from "../../packages/runtime/src/native/cache-folder.js";
import { findDependencies, readSources } from "./inputs.js";

/** @returns {string} */
function buildName() {
  const hash = createHash("sha256");
  for (const [name, content] of [...readSources(), ...findDependencies()])
    hash.update(`${name} ${content.length}\n`).update(content);
  return hash.digest("hex").slice(0, 20);
}

/** @returns {string} The folder that stands for dist/, which is built unless it is there already. */
export function buildOnFirstUse() {
  const build = join(cacheFolder(), "builds", buildName());
  if (!existsSync(build)) {
    const builder = fileURLToPath(new URL("builder.js", import.meta.url));
    // The caller's stdin and stdout may carry data.
    spawnSync(process.execPath, [builder, build], { stdio: ["ignore", 2, 2] });
  }
  if (!existsSync(build)) {
    throw new Error(
      "Warploom could not build itself, for the reason above. It needs npm, its registry, and a cache folder that you " +
        "can write to (WARPLOOM_CACHE). Or install the tarball that `npm pack` makes in a clone, which is built already.",
    );
  }
  return join(build, "dist");
}
