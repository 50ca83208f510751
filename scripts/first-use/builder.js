/**
 * Builds a copy of the package into the folder that its argument names. That folder appears by renaming, so any number
 * of builders may run at once. This is a process of its own so that it can tidy up after Ctrl-C while its caller blocks.
 */
import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { copyFile, mkdir, rename, rm, symlink, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { findDependencies, readSources } from "./inputs.js";

const target = String(process.argv[2]);
const work = `${target}.${randomUUID()}`;

const interruption = new AbortController();
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => interruption.abort());

/**
 * @param {string} command
 * @param {string[]} args
 * @param {{ shell?: boolean }} options
 * @returns {Promise<void>}
 */
async function run(command, args, options = {}) {
  interruption.signal.throwIfAborted();
  const child = spawn(command, args, { cwd: work, stdio: "inherit", ...options });
  interruption.signal.addEventListener("abort", () => child.kill());
  const [status] = await once(child, "exit");
  if (status !== 0) throw new Error(`\`${command} ${args[0]}\` failed.`);
}

/** @returns {Promise<void>} */
async function copySources() {
  // Written anew, as copies of a read-only install would be read-only too.
  for (const [path, content] of readSources()) {
    await mkdir(dirname(join(work, path)), { recursive: true });
    await writeFile(join(work, path), content);
  }
  // npm leaves package-lock.json out of every package, so a copy travels under another name.
  await copyFile(join(work, "scripts/first-use/lock.json"), join(work, "package-lock.json"));
}

/** @returns {Promise<void>} */
async function compile() {
  // The workspaces name all that the build needs. The root adds the linters and the test tools.
  const packages = ["--workspaces", "--include-workspace-root=false", "--include=dev", "--include=optional"];
  const flags = ["--ignore-scripts", "--global=false", "--prefer-offline", "--no-audit", "--no-fund"];
  await run("npm", ["ci", ...packages, ...flags, "--loglevel=error"], {
    shell: process.platform === "win32",
  });
  await run(process.execPath, ["--import=tsx", "scripts/tasks.ts", "build"]);
}

/** @returns {Promise<void>} */
async function keepWhatRuns() {
  for (const name of ["node_modules", "apps", "packages", "scripts"])
    await rm(join(work, name), { recursive: true });
  await mkdir(join(work, "node_modules"));
  for (const [name, folder] of findDependencies())
    await symlink(folder, join(work, "node_modules", name), "junction");
}

try {
  console.error(`Warploom was installed without its build. Building it once, into ${target}`);
  await copySources();
  console.error("Installing the npm packages that the build needs, with their scripts disabled…");
  await compile();
  await keepWhatRuns();
  await rename(work, target);
} catch (error) {
  const isFailure = !interruption.signal.aborted && !existsSync(target);
  if (isFailure) console.error(error instanceof Error ? error.message : error);
} finally {
  if (existsSync(work)) await rm(work, { recursive: true, force: true, maxRetries: 5 });
}
