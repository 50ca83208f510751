/** The system packages that the tests need: installed on Debian and Ubuntu, and named elsewhere. */
import { spawnSync } from "node:child_process";
import { createInterface } from "node:readline/promises";
import { run, step } from "../steps.ts";
import listed from "../system-packages.json" with { type: "json" };
import { hasCommand } from "../test/needs.ts";

interface Requirement {
  /** Releases name some packages differently. The first that exists is installed. */
  readonly oneOf: readonly string[];
  readonly for: string;
  /** Some supported release has none of them. */
  readonly optional?: boolean;
}

const requirements: readonly Requirement[] = listed;

function output(command: string, ...args: string[]): string {
  return spawnSync(command, args, { encoding: "utf8", env: { ...process.env, LC_ALL: "C" } }).stdout;
}

const isInstalled = (name: string): boolean =>
  output("dpkg-query", "-W", "-f=${db:Status-Status}", name) === "installed";
const isOffered = (name: string): boolean => /Candidate: \d/.test(output("apt-cache", "policy", name));

function list(missing: readonly Requirement[]): string {
  return missing.map((requirement) => `  ${requirement.oneOf[0]}, for ${requirement.for}`).join("\n");
}

async function mayInstall(missing: readonly Requirement[]): Promise<boolean> {
  console.error(`The tests need these system packages:\n${list(missing)}`);
  if (!process.stdin.isTTY) return true;
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question("Install them with apt-get? [y/N] ");
  terminal.close();
  return /^y/i.test(answer);
}

function aptGet(...args: string[]): Promise<boolean> {
  const command = ["DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "-y", "-o=Dpkg::Use-Pty=0", ...args];
  if (process.getuid?.() === 0) return run("env", command);
  return run("sudo", [...(process.stdin.isTTY ? [] : ["--non-interactive"]), "env", ...command]);
}

export async function installSystemPackages(): Promise<void> {
  if (!hasCommand("apt-get")) {
    console.error(
      `The tests use these packages, by their Debian names. A suite whose package is missing is skipped, and says so.\n${list(requirements)}`,
    );
    return;
  }
  const findMissing = (): Requirement[] =>
    requirements.filter(
      ({ oneOf, optional }) => !oneOf.some(isInstalled) && (!optional || oneOf.some(isOffered)),
    );
  if (findMissing().length === 0) return;
  if (await mayInstall(findMissing())) {
    await step("Installing the system packages", async () => {
      const updated = await aptGet("update");
      const names = findMissing().flatMap(({ oneOf }) => oneOf.find(isOffered) ?? []);
      return (await aptGet("install", "--no-install-recommends", ...names)) && updated;
    });
  }
  const missing = findMissing();
  if (missing.length > 0)
    console.error(`These are still missing, so their suites are skipped:\n${list(missing)}`);
}
