/** What a build on first use is made from. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { filesUnder, fromRoot } from "../files.js";

/** @returns {Map<string, Buffer>} Each file's content, by its path in the package. */
export function readSources() {
  const files = filesUnder("apps", "entry", "examples", "native", "packages", "scripts");
  const sources = files.filter((path) => !path.includes("/test/"));
  const paths = ["package.json", "tsconfig.base.json", ...sources].sort();
  return new Map(paths.map((path) => [path, readFileSync(fromRoot(path))]));
}

/** @returns {Map<string, string>} The folder of each installed package that the bundle loads at run time. */
export function findDependencies() {
  const require = createRequire(fromRoot("package.json"));
  /** @type {Record<string, Record<string, string>>} */
  const { dependencies, optionalDependencies, peerDependencies } = require("./package.json");
  const found = new Map();
  for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
    const folder = require.resolve
      .paths(name)
      ?.map((modules) => join(modules, name))
      .find(existsSync);
    if (folder) found.set(name, realpathSync(folder));
  }
  return found;
}
