/** This is JavaScript because it is also needed before anything is installed or built. */
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const generated = new Set(["node_modules", "dist", "test-results", "playwright-report", "__pycache__"]);

/**
 * @param {string[]} parts
 * @returns {string}
 */
export function fromRoot(...parts) {
  return join(root, ...parts);
}

/**
 * The project's own files under the given folders, relative to its root.
 * @param {string[]} folders
 * @returns {string[]}
 */
export function filesUnder(...folders) {
  return folders
    .filter((folder) => existsSync(fromRoot(folder)))
    .flatMap((folder) =>
      readdirSync(fromRoot(folder), { withFileTypes: true }).flatMap((entry) => {
        const path = `${folder}/${entry.name}`;
        return generated.has(entry.name) ? [] : entry.isDirectory() ? filesUnder(path) : [path];
      }),
    );
}
