/** How soon a first result comes, how quick the checker is, and how many registers our PTX takes. */
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportSource } from "@warploom/codegen";
import { hostArray } from "@warploom/data";
import { required, type HostArray } from "@warploom/ir";
import { simulate } from "@warploom/simulator";
import { loadKernel, openDevice } from "../packages/runtime/src/library.ts";
import { deviceCode } from "../packages/runtime/src/toolchain/device-code.ts";
import { readPtxasReport } from "../packages/runtime/src/toolchain/resources.ts";
import { fromRoot } from "../scripts/files.js";
import { hasCommand, systemPython } from "../scripts/test/needs.ts";
import { classicKernel, classicNames } from "./classic.ts";

const ROUNDS = 9;
const SIZE = 40;
const scratch = mkdtempSync(join(tmpdir(), "warploom-bench-"));

function matrices(): HostArray[] {
  return [1, 2, 3].map((seed) =>
    hostArray(
      Float32Array.from({ length: SIZE * SIZE }, (_, i) => (i * seed) % 7),
      [SIZE, SIZE],
    ),
  );
}

async function medianMs(work: (round: number) => unknown): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const start = performance.now();
    await work(round);
    times.push(performance.now() - start);
  }
  return required(times.sort((a, b) => a - b)[ROUNDS >> 1]);
}

async function firstResultMs(): Promise<number> {
  const device = await openDevice("cpu");
  return medianMs(async (round) => {
    process.env.WARPLOOM_CACHE = join(scratch, `empty-cache-${round}`);
    const kernel = await loadKernel(fromRoot("examples/matmul.loom.json"));
    await kernel.launch({ grid: [3, 3], block: [16, 16], device }, ...matrices());
  });
}

async function checkerSpeedUp(): Promise<string> {
  const { program, block } = classicKernel("matmul");
  const own = await medianMs(() =>
    simulate(program, matrices(), { grid: [3, 3, 1], block, sharedBytes: 0 }, { checks: "all" }),
  );
  const numba = Number(
    execFileSync(systemPython, ["-B", fromRoot("bench/numba_simulator.py"), String(SIZE)]),
  );
  return `${(numba / own).toFixed(0)}× (${own.toFixed(0)} ms against ${numba.toFixed(0)})`;
}

async function registerRatio(): Promise<number> {
  let product = 1;
  for (const name of classicNames) {
    const { program } = classicKernel(name);
    const file = join(scratch, `${name}.cu`);
    writeFileSync(file, required(exportSource(program, "cuda").code).text);
    const { stderr } = spawnSync("nvcc", ["-cubin", "-arch=sm_80", "-Xptxas=-v", file, "-o", `${file}bin`], {
      encoding: "utf8",
    });
    const { resources } = await deviceCode.ptx(program, { arch: "sm_80" });
    product *= required(resources).registers / readPtxasReport(stderr).registers;
  }
  return product ** (1 / classicNames.length);
}

console.log("\n| measure | figure |\n| --- | --- |");
console.log(
  `| tiled matmul, from its graph to a first result, with no cached code | ${(await firstResultMs()).toFixed(0)} ms |`,
);
console.log(
  `| \`sim\` with all checks against Numba's simulator, ${SIZE}×${SIZE} matmul | ${await checkerSpeedUp()} |`,
);
if (hasCommand("nvcc"))
  console.log(
    `| registers of our PTX ÷ nvcc's for our CUDA, geometric mean | ${(await registerRatio()).toFixed(2)} |`,
  );
rmSync(scratch, { recursive: true });
