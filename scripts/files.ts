import { existsSync, readdirSync } from "node:fs";
import { fromRoot } from "./steps.ts";

const generated = new Set(["node_modules", "dist", "test-results", "playwright-report", "__pycache__"]);

/** The project's own files under the given folders, relative to its root. */
export function filesUnder(...folders: string[]): string[] {
  return folders
    .filter((folder) => existsSync(fromRoot(folder)))
    .flatMap((folder) =>
      readdirSync(fromRoot(folder), { withFileTypes: true }).flatMap((entry) => {
        const path = `${folder}/${entry.name}`;
        return generated.has(entry.name) ? [] : entry.isDirectory() ? filesUnder(path) : [path];
      }),
    );
}
