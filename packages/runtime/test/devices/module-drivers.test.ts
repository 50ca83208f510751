import { afterAll, afterEach, beforeAll, describe, expect, test, vi } from "vitest";
import { drivers } from "../../src/devices/drivers.ts";
import { deviceArray, openDevice, scalar, toDevice, withRegistered } from "../../src/library.ts";
import { kernelOf, refusal } from "./kernels.ts";
import { callsDuring, canStandIn, installStandIn, removeStandInFiles } from "./stand-in/index.ts";

const fill = `
  def fill(out, value):
      out[cuda.grid(1)] = value`;

const spelling = {
  cuda: {
    select: "cuCtxSetCurrent",
    load: "cuModuleLoadDataEx",
    synchronize: "cuStreamSynchronize",
    init: "cuInit",
    launch:
      "cuMemsetD8Async cuEventRecord cuLaunchKernel cuEventRecord cuStreamSynchronize cuEventElapsedTime cuMemcpyDtoHAsync_v2 cuStreamSynchronize",
    details: ["sm_80, 108 multiprocessors, 1024 MiB", "sm_61, 108 multiprocessors, 1024 MiB"],
    sharedBytes: [163 * 1024, 48 * 1024],
  },
  hip: {
    select: "hipSetDevice",
    load: "hipModuleLoadData",
    synchronize: "hipStreamSynchronize",
    init: "hipInit",
    launch:
      "hipMemsetD8Async hipEventRecord hipModuleLaunchKernel hipEventRecord hipStreamSynchronize hipEventElapsedTime hipMemcpyDtoHAsync hipStreamSynchronize",
    details: ["gfx90a, 104 compute units, 1024 MiB", "gfx1030, 104 compute units, 1024 MiB"],
    sharedBytes: [64 * 1024, 64 * 1024],
  },
};

afterEach(() => vi.unstubAllEnvs());
afterAll(removeStandInFiles);

for (const device of ["cuda", "hip"] as const) {
  const names = spelling[device];
  const shape = { grid: 1, block: 4, device };
  const discover = async () => (await drivers[device]!()).discover();

  describe.runIf(canStandIn(device))(`${device}, on a stand-in driver`, () => {
    beforeAll(() => installStandIn(device));

    test("lists each GPU with its own limits", async () => {
      const devices = [0, 1].map((index) => ({
        name: `Stand-in ${index}`,
        details: names.details[index],
        limits: { threadsPerBlock: 1024, sharedBytes: names.sharedBytes[index] },
      }));
      expect(await discover()).toMatchObject({ devices });
    });

    test("says why it is missing", async () => {
      vi.stubEnv("STAND_IN_FAIL", `${names.init}:100`);
      expect(await discover()).toMatchObject({ missing: expect.stringMatching(/\(100\).*GPU is fitted/) });
      vi.stubEnv(`WARPLOOM_${device.toUpperCase()}`, "libm.so.6");
      expect(await discover()).toMatchObject({ missing: expect.stringContaining(names.init) });
    });

    test("clears the report, times the launch with events, and reads the report", async () => {
      const kernel = await kernelOf(fill);
      const out = await deviceArray(4, "float32", { device });
      await kernel.launch(shape, out, 1);
      const calls = await callsDuring(() => kernel.launch(shape, out, 1));
      expect(calls.map(({ name }) => name).filter((name) => name !== names.select)).toEqual(
        names.launch.split(" "),
      );
      expect(calls.filter(({ status }) => status !== 0)).toEqual([]);
    });

    test("packs parameters of every size where the compiled kernel expects them", async () => {
      const kernel = await kernelOf(`
        def mixed(a, b, c, out, d, e, f, g):
            for i, value in enumerate((float64(a), b, float64(c), float64(d), float64(e), float64(f), float64(g))):
                out[i] = value`);
      const out = new Float64Array(7);
      const before = [scalar("int8", -3), scalar("float64", 0.1), scalar("uint16", 65535)];
      const after = [true, scalar("float32", 2.5), scalar("uint8", 200), scalar("int64", -(2n ** 40n))];
      await kernel.launch({ ...shape, block: 1 }, ...before, out, ...after);
      expect([...out]).toEqual([-3, 0.1, 65535, 1, 2.5, 200, -(2 ** 40)]);
    });

    test("asks for more than 48 KiB of shared memory", async () => {
      const kernel = await kernelOf(`
        def last(out):
            words = cuda.shared.array(0, int32)
            words[-1] = words.size
            out[0] = words[-1]`);
      const out = new Int32Array(1);
      await kernel.launch({ ...shape, block: 1, sharedBytes: 60_000 }, out);
      expect(out[0]).toBe(15_000);
    });

    test("keeps the work of two GPUs apart", async () => {
      const kernel = await kernelOf(fill);
      const [first, second] = [new Int32Array(4), new Int32Array(4)];
      await Promise.all([
        kernel.launch(shape, first, 1),
        kernel.launch({ ...shape, device: `${device}:1` }, second, 2),
      ]);
      expect([...first, ...second]).toEqual([1, 1, 1, 1, 2, 2, 2, 2]);
    });

    test("gives back every buffer, module and pinning", async () => {
      const kernel = await kernelOf(fill);
      const host = new Float32Array(4);
      const use = async () => {
        const array = await toDevice(host, { device });
        await withRegistered([host], () => kernel.launch(shape, array, 1), { device });
        array.release();
        kernel.release();
        await (await openDevice(device)).defaultStream.synchronize();
      };
      await use();
      const calls = await callsDuring(use);
      const live = calls.map((call) => call.live);
      expect([Math.max(...live), live.at(-1)]).toEqual([live[0]! + 3, live[0]]);
    });

    test("reports exhausted memory, and goes on working", async () => {
      expect(await refusal(() => deviceArray(2 ** 29, "float32", { device }))).toMatchObject({
        code: "out-of-memory",
        message: expect.stringContaining("smaller arrays"),
      });
      expect((await deviceArray(0, "float32", { device })).size).toBe(0);
    });

    test.each([
      [700, "out-of-bounds", "bounds checks on"],
      [701, "launch-limit", "smaller block"],
      [702, "timeout", "shorter launches"],
      [999, "device-error", "stand-in error (999)"],
    ])("turns status %i into %s", async (status, code, words) => {
      const kernel = await kernelOf(fill);
      const out = await deviceArray(4, "float32", { device });
      vi.stubEnv("STAND_IN_FAIL", `${names.synchronize}:${status}`);
      expect(await refusal(() => kernel.launch(shape, out, 1))).toMatchObject({
        code,
        message: expect.stringContaining(words),
      });
      vi.unstubAllEnvs();
      await kernel.launch(shape, out, 1);
    });

    test("passes on what the driver says of a module that it refuses", async () => {
      const kernel = await kernelOf(fill);
      vi.stubEnv("STAND_IN_FAIL", `${names.load}:218`);
      const { message } = await refusal(() => kernel.launch(shape, new Float32Array(4), 1));
      expect(message).toContain(
        device === "cuda" ? "ptxas fatal: stand-in log" : `${names.load}: stand-in error`,
      );
    });

    test("refuses a block too large for the kernel's registers, and unloads its module", async () => {
      const kernel = await kernelOf(fill);
      const out = await deviceArray(512, "float32", { device });
      vi.stubEnv("STAND_IN_MAX_THREADS", "256");
      const calls = await callsDuring(async () => {
        const { code, message } = await refusal(() => kernel.launch({ ...shape, block: 512 }, out, 1));
        expect([code, message]).toEqual(["launch-limit", expect.stringContaining("at most 256 threads")]);
      });
      expect(calls.at(-1)).toMatchObject({ name: expect.stringMatching(/ModuleUnload$/), status: 0 });
    });
  });
}
