/** Every export goes to its target's real tools. */
import { describe, expect, test } from "vitest";
import { hasCommand, hasPythonModule, needs } from "../../../../scripts/test/needs.ts";
import { exportSource } from "../../src/index.ts";
import { openIfPresent } from "./devices.ts";
import { narrowCases, wideCases } from "./language.ts";
import { exampleLaunches, expectSimulatorsResults, launchOf, type Launch } from "./launches.ts";
import {
  compile,
  exported,
  openDawn,
  runCudaOnHost,
  runOpencl,
  runWgsl,
  type Results,
} from "./run-exports.ts";

const language = Object.entries({ ...narrowCases, ...wideCases }).map(([name, given]) =>
  launchOf(name, given),
);
const launches = [...language, ...(await exampleLaunches())];

const talkative = launchOf("talkative", {
  source: `
    def talkative(x: int32[::1], limit: int32):
        i = cuda.grid(1)
        if i == 0:
            print('50% "é"??/ \\\\', -3, uint32(4000000000), 0.5, i == 0)
        assert i < limit, "%s too far"
        x[i] = 1`,
  block: [4],
  args: [[3], 4n],
});
const greeting = '50% "é"??/ \\ -3 4000000000 0.5 True\n';
const badIndex = "Index 3 is out of bounds for axis 0 of x, of extent 3 in thread 3 0 0 of block 0 0 0\n";

/** A fractal's pixel changes with the last bit of a fused multiply-add. */
function expectAll(ran: readonly Launch[], results: readonly Results[]): void {
  ran.forEach((launch, i) =>
    expectSimulatorsResults(launch, results[i]!, /julia|mandelbrot|spheres/.test(launch.name) ? 0.01 : 0),
  );
}

function allExports(target: "cuda" | "hip"): string[] {
  return [
    ...launches.map((launch) => exported(launch, target)),
    ...[talkative, ...language.slice(8)].map((launch) => exported(launch, target, { checks: true })),
  ];
}

const silent = { status: 0, stdout: "", stderr: "" };

describe("CUDA", () => {
  test.runIf(needs("nvcc", hasCommand("nvcc")))("nvcc compiles every export with no warning", () => {
    expect(compile(allExports("cuda"), "all.cu", ["nvcc", "-c", "-arch=sm_80", "-Xcompiler=-Wall"])).toEqual(
      silent,
    );
  });

  describe.runIf(needs("g++", hasCommand("g++")))("run on the host", () => {
    test("gives the simulator's results, with no undefined behaviour", () => {
      const { results, ...output } = runCudaOnHost(launches);
      expect(output).toEqual(silent);
      expectAll(launches, results);
    });

    test("prints, and stops at a bad index if checks were asked for", () => {
      expect(runCudaOnHost([talkative], { checks: true })).toMatchObject({
        status: 3,
        stdout: greeting + badIndex,
      });
    });
  });
});

test.runIf(needs("hipcc", hasCommand("hipcc")))("hipcc compiles every HIP export with no warning", () => {
  const command = ["hipcc", "-c", "-O1", "-Wall", "--offload-arch=gfx90a"];
  const { status, stderr } = compile(allExports("hip"), "all.hip", command, { HIP_PLATFORM: "amd" });
  expect(stderr).not.toMatch(/all\.hip.*(warning|error)/);
  expect(status).toBe(0);
});

test("no OpenCL function that takes local memory is static, which PoCL would share among blocks", () => {
  const heads = language.flatMap(
    (launch) => exported(launch, "opencl").match(/^\w[^(\n]*\([^)]*\blocal /gm) ?? [],
  );
  expect(heads.filter((head) => !head.startsWith("kernel")).length).toBeGreaterThan(3);
  expect(heads.filter((head) => head.startsWith("static"))).toEqual([]);
});

describe.runIf(needs("oclgrind and pyopencl", hasCommand("oclgrind") && hasPythonModule("pyopencl")))(
  "OpenCL",
  () => {
    const oclgrind = ["oclgrind", "--data-races", "--uniform-writes", "--check-api"];

    test("Oclgrind finds nothing, and gives the simulator's results", () => {
      const { results, ...output } = runOpencl(launches, oclgrind);
      expect(output).toEqual(silent);
      expectAll(launches, results);
    });

    test("Oclgrind finds a bad index, unless the export's own check does", () => {
      expect(runOpencl([talkative], oclgrind).stderr).toMatch(/Invalid write/);
      expect(runOpencl([talkative], oclgrind, { checks: true })).toMatchObject({
        stderr: "",
        stdout: expect.stringContaining(badIndex),
      });
    });
  },
);

describe.runIf(await openIfPresent("webgpu"))("WGSL", async () => {
  const dawn = await openDawn();
  const possible = launches.filter(({ program }) => exportSource(program, "wgsl").code);

  test("only kernels with 64-bit values are refused", () => {
    const refused = launches.filter((launch) => !possible.includes(launch));
    for (const { program } of refused) expect(JSON.stringify(program)).toMatch(/"(u?int|float)64"/);
  });

  test.each(possible.map((launch) => [launch.name, launch] as const))(
    "%s runs with the documented bindings",
    async (_, launch) => {
      expectAll([launch], [await runWgsl(dawn.device, launch)]);
    },
  );

  test("a failure is a record in the last binding", async () => {
    const report = new Uint32Array((await runWgsl(dawn.device, talkative, { checks: true })).at(-1)!.buffer);
    const [site, ...rest] = report.subarray(0, 11);
    expect(rest).toEqual([0, 0, 0, 3, 0, 0, 3, 0, 3, 0]);
    expect(exported(talkative, "wgsl", { checks: true })).toContain(
      `//   ${site}: index <int32> is out of bounds for axis 0 of x`,
    );
  });
});
