import { spawnSync } from "node:child_process";

/**
 * For `describe.runIf(needs("nvcc", hasCommand("nvcc")))`: a missing tool skips the suite and says so,
 * except in CI, where it fails.
 */
export function needs(tool: string, present: boolean): boolean {
  if (present) return true;
  if (process.env.CI === "true") throw new Error(`${tool} is missing, and CI may not skip its tests.`);
  console.warn(`Skipping the tests that need ${tool}.`);
  return false;
}

export function hasCommand(command: string): boolean {
  return spawnSync(command, ["--version"], { stdio: "ignore" }).error === undefined;
}

/** Debian's Python packages belong to this interpreter, whatever `python3` is first on the PATH. */
export const systemPython = "/usr/bin/python3";

export function hasPythonModule(name: string): boolean {
  const probe = "import importlib.util, sys; sys.exit(importlib.util.find_spec(sys.argv[1]) is None)";
  return spawnSync(systemPython, ["-c", probe, name], { stdio: "ignore" }).status === 0;
}
