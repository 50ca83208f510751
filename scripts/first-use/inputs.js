/** What a build on first use is made from. */
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));
const skipped = new Set(["node_modules", "test", "__pycache__"]);

/**
 * @param {string} folder
 * @returns {string[]}
 */
function sourcesUnder(folder) {
  return readdirSync(join(root, folder), { withFileTypes: true })
    .filter(({ name }) => !skipped.has(name))
    .flatMap((entry) => {
      const path = `${folder}/${entry.name}`;
      return entry.isDirectory() ? sourcesUnder(path) : [path];
    });
}

/** @returns {Map<string, Buffer>} Each file's content, by its path in the package. */
export function readSources() {
  const folders = ["apps", "entry", "examples", "native", "packages", "scripts"];
  const paths = ["package.json", "tsconfig.base.json", ...folders.flatMap(sourcesUnder)].sort();
  return new Map(paths.map((path) => [path, readFileSync(join(root, path))]));
}

/** @returns {Map<string, string>} The folder of each installed package that the bundle loads at run time. */
export function findDependencies() {
  const require = createRequire(join(root, "package.json"));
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
