import { spawn } from "node:child_process";
import { delimiter } from "node:path";
import { fromRoot } from "./files.js";

/** Says what is being done, and then how long it took. Progress goes to stderr, as `npm pack` owns stdout. */
export async function step<T>(title: string, work: () => Promise<T>): Promise<T> {
  const start = performance.now();
  console.error(`${title}…`);
  const result = await work();
  console.error(
    `${title}: ${result === false ? "FAILED" : "done"} in ${((performance.now() - start) / 1000).toFixed(1)} s`,
  );
  return result;
}

/** Runs a program in the project's folder, with the npm packages' commands on the path. True if it succeeds. */
export function run(command: string, args: readonly string[], env: NodeJS.ProcessEnv = {}): Promise<boolean> {
  const PATH = [fromRoot("node_modules/.bin"), process.env.PATH].join(delimiter);
  const shell = process.platform === "win32";
  const child = spawn(command, args, {
    cwd: fromRoot(),
    stdio: "inherit",
    env: { ...process.env, PATH, ...env },
    shell,
  });
  return new Promise((resolve) => {
    child.on("exit", (status) => resolve(status === 0));
    child.on("error", (error) => {
      console.error(error.message);
      resolve(false);
    });
  });
}
