/** Fixed costs: one launch against PyOpenCL's, features that a launch does not use, and a whole `warploom run`. */
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { cpus } from "node:os";
import { build } from "../scripts/build/build.ts";
import { fromRoot } from "../scripts/files.js";
import { hasPythonModule, systemPython } from "../scripts/test/needs.ts";
import type { Situation } from "./launcher.ts";

/** Each process optimises a little differently, so every situation gets several. */
const PROCESSES = 3;
const ROUNDS = 100;
const STARTS = 20;

type Timer = () => number[] | Promise<number[]>;

/** The least of each time. The timers take turns, so that a busy moment of the machine falls on all alike. */
async function fastest(rounds: number, timers: readonly Timer[]): Promise<number[][]> {
  const best: number[][] = [];
  for (let round = 0; round < rounds; round++) {
    for (const [index, timer] of timers.entries())
      best[index] = (await timer()).map((time, at) => Math.min(time, best[index]?.[at] ?? Infinity));
  }
  return best;
}

/** Microseconds for a launch with 0 to 4 arrays. A feature can slow its whole process, so each has its own. */
async function launchTimes(situations: readonly Situation[]): Promise<number[][]> {
  let best: number[][] = [];
  for (let count = 0; count < PROCESSES; count++) {
    const children = situations.map((situation) => fork(fromRoot("bench/launcher.ts"), [situation]));
    const timers = children.map((child) => async () => {
      child.send("time");
      return (await once(child, "message"))[0] as number[];
    });
    best = (await fastest(ROUNDS, timers)).map((times, index) =>
      times.map((time, at) => Math.min(time, best[index]?.[at] ?? Infinity)),
    );
    for (const child of children) child.disconnect();
  }
  return best;
}

function pyopenclTimes(): number[] {
  if (!hasPythonModule("pyopencl")) return [];
  const script = fromRoot("bench/launch_pyopencl.py");
  return JSON.parse(execFileSync(systemPython, [script, "0", "1", "2", "3", "4"]).toString()) as number[];
}

function wholeProcess(...args: string[]): Timer {
  // Reading extra certificates takes Node longer than the rest of its start, and would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return () => {
    const start = performance.now();
    execFileSync(process.execPath, args, { stdio: "ignore", env });
    return [performance.now() - start];
  };
}

function mean(values: readonly number[]): number {
  return values.reduce((a, b) => a + b, 0) / values.length;
}

function report(measure: string, own: number, reference: number, unit: string, target: number): void {
  const ratio = own / reference;
  const verdict = Number.isNaN(ratio) ? "no reference" : ratio <= target ? "holds" : "MISSED";
  const figures = `${own.toFixed(2)} ${unit} | ${reference.toFixed(2)} ${unit} | ${ratio.toFixed(3)}`;
  console.log(`| ${measure} | ${figures} | ${target}, ${verdict} |`);
}

await build(["runner"]);
console.log(`${cpus()[0]?.model}, Node ${process.versions.node}\n`);
console.log("| measure | Warploom | reference | ratio | at most |\n| --- | --- | --- | --- | --- |");

const [plain = [], handlers = [], configuration = []] = await launchTimes([
  "plain",
  "handlers",
  "configuration",
]);
const peer = pyopenclTimes();
plain.forEach((time, count) =>
  report(`launch with ${count} arrays, against PyOpenCL`, time, peer[count] ?? NaN, "µs", 0.1),
);
report("with 100 unrelated handlers, against none", mean(handlers), mean(plain), "µs", 1.05);
report("once another kernel has read its launch configuration", mean(configuration), mean(plain), "µs", 1.05);

const [bare = [], run = []] = await fastest(STARTS, [
  wholeProcess("-e", "0"),
  wholeProcess(fromRoot("bin/warploom.js"), "run", fromRoot("examples/saxpy.loom.json")),
]);
report("`warploom run` of a cached saxpy, against `node -e 0`", mean(run), mean(bare), "ms", 8);
