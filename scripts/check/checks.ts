import { availableParallelism } from "node:os";
import { build, prepareAddon } from "../build/build.ts";
import { run, step } from "../steps.ts";
import { hasCommand, needs } from "../test/needs.ts";
import { npmLinters, systemLinters, type Check } from "./lint.ts";
import { installSystemPackages } from "./system-packages.ts";

const setUp: Readonly<Record<string, Check>> = {
  "Set-up": async () => {
    await build();
    await prepareAddon();
    return run("tsx", ["packages/runtime/test/toolchain/prepare.ts"]);
  },
};

const unitTests: Check = () => run("vitest", ["run"]);
const browserTests: Check = async () =>
  !needs("chromium", hasCommand("chromium")) ||
  run("playwright", ["test", "--config=e2e/playwright.config.ts"]);

/** Yields the names of the checks that fail. */
async function sideBySide(checks: Readonly<Record<string, Check>>): Promise<string[]> {
  const waiting = Object.entries(checks);
  const failed: string[] = [];
  const work = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) {
      if (!(await step(...next))) failed.push(next[0]);
    }
  };
  await Promise.all(Array.from({ length: availableParallelism() }, work));
  return failed;
}

const stages = ["lint", "unit", "browser"];

/** Runs the named stages, or all of them. A failure does not stop the rest, so one run shows every fault. */
export async function runChecks(names: readonly string[]): Promise<boolean> {
  const unknown = names.find((name) => !stages.includes(name));
  if (unknown !== undefined)
    throw new Error(`There is no stage named ${unknown}. The stages are ${stages.join(", ")}.`);
  const wants = (stage: string): boolean => names.length === 0 || names.includes(stage);
  const installed = installSystemPackages();
  // On a terminal it asks questions, which other output would bury.
  if (process.stdin.isTTY) await installed;
  const needSystemPackages = {
    ...((wants("unit") || wants("browser")) && setUp),
    ...(wants("lint") && systemLinters),
  };
  const lanes = await Promise.all([
    sideBySide(wants("lint") ? npmLinters : {}),
    installed.then(() => sideBySide(needSystemPackages)),
  ]);
  const failed = lanes.flat();
  if (wants("unit")) failed.push(...(await sideBySide({ "Unit tests": unitTests })));
  if (wants("browser")) failed.push(...(await sideBySide({ "Browser tests": browserTests })));
  console.error(failed.length === 0 ? "All checks passed." : `Failed: ${failed.join(", ")}.`);
  return failed.length === 0;
}
