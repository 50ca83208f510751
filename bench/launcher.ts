/** A process that times launches of empty kernels for launch.ts, in one of the situations that it compares. */
import { pathToFileURL } from "node:url";
import type * as Library from "warploom";
import { fromRoot } from "../scripts/files.js";

export type Situation = "plain" | "handlers" | "configuration";

const LAUNCHES = 2000;

// The bundle is what users run, and the loader of this script would add to each closure in the source.
const { deviceArray, kernelFromSource, openDevice, registerArgHandler } = (await import(
  pathToFileURL(fromRoot("dist/library.js")).href
)) as typeof Library;
const device = await openDevice("cpu");

/** Gives what times a round, in microseconds for each launch and wait. */
async function timerFor(arrays: number): Promise<() => Promise<number>> {
  const names = Array.from({ length: arrays }, (_, index) => `a${index}`);
  const kernel = await kernelFromSource(
    `from numba import cuda\n@cuda.jit\ndef empty(${names.join()}):\n    pass\n`,
  );
  const args = await Promise.all(names.map(() => deviceArray(16, "float32", { device })));
  return async () => {
    const start = performance.now();
    for (let count = 0; count < LAUNCHES; count++)
      await kernel.launch({ grid: 1, block: 1, device }, ...args);
    return ((performance.now() - start) * 1000) / LAUNCHES;
  };
}

const situation = process.argv[2] as Situation;
if (situation === "handlers") {
  const classes = Array.from({ length: 100 }, () => class Unrelated extends Array {});
  registerArgHandler(classes, { toArgument: () => 0 });
}
const other = await kernelFromSource("from numba import cuda\n@cuda.jit\ndef other():\n    pass\n", {
  preLaunch: situation === "configuration" ? [async ({ grid }) => void grid] : undefined,
});
await other.launch({ grid: 1, block: 1, device });

const timers = await Promise.all([0, 1, 2, 3, 4].map(timerFor));
process.on("message", async () => {
  const times: number[] = [];
  for (const time of timers) times.push(await time());
  process.send?.(times);
});
