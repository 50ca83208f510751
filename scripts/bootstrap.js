/** Runs before any dependency is installed, so it is JavaScript and uses only Node itself. */
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { fromRoot } from "./files.js";

/**
 * @param {string} file
 * @returns {Record<string, { version?: string, optional?: boolean, peer?: boolean }>}
 */
function lockedPackages(file) {
  const path = fromRoot(file);
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")).packages : {};
}

/** @returns {boolean} */
function isInstalled() {
  const installed = lockedPackages("node_modules/.package-lock.json");
  return Object.entries(lockedPackages("package-lock.json")).every(
    ([path, { version, optional }]) =>
      optional ||
      !path.includes("node_modules/") ||
      (path in installed && installed[path]?.version === version),
  );
}

/** @returns {void} */
function install() {
  console.log("Installing the npm packages…");
  const verb = existsSync(fromRoot("node_modules")) ? "install" : "ci";
  const flags = [
    "--ignore-scripts",
    "--include=dev",
    "--global=false",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
  ];
  const shell = process.platform === "win32";
  const { status } = spawnSync("npm", [verb, ...flags], { cwd: fromRoot(), stdio: "inherit", shell });
  if (status !== 0) process.exit(status ?? 1);
}

/**
 * For `npm install --global git+URL`, npm prepares a temporary clone with an inner install that inherits `--global`.
 * That links the clone in, and npm then deletes it and reports success: https://github.com/npm/cli/issues/3692
 * @returns {boolean}
 */
function isLinkedTemporaryClone() {
  const { npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: preparing } = process.env;
  if (!prefix || !preparing) return false;
  const place = join(prefix, process.platform === "win32" ? "" : "lib", "node_modules", "warploom");
  return existsSync(place) && realpathSync(place) === realpathSync(fromRoot());
}

const [major = 0, minor = 0] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Warploom needs Node 20.19 or newer, and this is ${process.versions.node}.`);
  process.exit(1);
}
if (isLinkedTemporaryClone()) {
  console.error(
    "Add --install-links to a global install from a git URL. Without it npm leaves a broken link.",
  );
  process.exit(1);
}
if (!isInstalled()) install();
const { tsImport } = await import("tsx/esm/api");
await tsImport("./tasks.ts", import.meta.url);
