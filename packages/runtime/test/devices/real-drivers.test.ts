/** What is particular to the opencl and webgpu devices. The conformance suite covers the language on them. */
import { afterEach, describe, expect, test, vi } from "vitest";
import { needs } from "../../../../scripts/test/needs.ts";
import { drivers } from "../../src/devices/drivers.ts";
import { statusesOf } from "../../src/devices/registry.ts";
import { planBindings } from "../../src/devices/webgpu/bindings.ts";
import { deviceArray, openDevice } from "../../src/library.ts";
import { kernelOf, refusal } from "./kernels.ts";

afterEach(() => vi.unstubAllEnvs());

for (const device of ["opencl", "webgpu"]) {
  const [status] = await statusesOf(device);

  describe.runIf(needs(`the ${device} device`, status!.available))(device, () => {
    test("copies any run of bytes, and leaves its neighbours alone", async () => {
      const { backend } = await openDevice(device);
      const [queue, buffer, expected] = [backend.createQueue(), backend.allocate(23), new Uint8Array(23)];
      await queue.write(buffer, 0, expected);
      for (const [offset, length] of [
        [1, 1],
        [3, 2],
        [2, 13],
        [8, 4],
        [4, 7],
        [21, 2],
      ] as const) {
        const bytes = Uint8Array.from({ length }, (_, index) => 10 * offset + index);
        expected.set(bytes, offset);
        await queue.write(buffer, offset, bytes);
        const [part, whole] = [new Uint8Array(length), new Uint8Array(23)];
        await queue.read(buffer, offset, part);
        await queue.read(buffer, 0, whole);
        expect([part, whole]).toEqual([bytes, expected]);
      }
      buffer.release();
      queue.release();
    });

    test("runs a grid of more than 65535 blocks", async () => {
      const kernel = await kernelOf(`
        def number(out):
            x, y = cuda.grid(2)
            out[y * cuda.gridDim.x + x] = cuda.blockIdx.x - y`);
      const out = new Int32Array(2 * 70_000);
      const { kernelMs } = await kernel.launch({ grid: [70_000, 2], block: 1, device }, out);
      expect(out.findIndex((value, index) => value !== (index % 70_000) - Math.floor(index / 70_000))).toBe(
        -1,
      );
      expect(kernelMs).toBeGreaterThan(0);
    });

    test("takes 40 arrays of mixed types, read and written", async () => {
      const names = Array.from({ length: 40 }, (_, index) => `a${index}`);
      const updates = names.flatMap((name, index) =>
        index % 2 ? [`    ${name}[i] += ${names[index - 1]}[i]`] : [],
      );
      const kernel = await kernelOf(
        `def many(${names.join(", ")}):\n    i = cuda.grid(1)\n${updates.join("\n")}`,
      );
      const kinds = [Int32Array, Float32Array, Uint8Array, Int16Array, Uint32Array];
      const arrays = names.map((_, index) => new kinds[index % kinds.length]!([index, 1, 2]));
      await kernel.launch({ grid: 1, block: 3, device }, ...arrays);
      expect(arrays.map((array) => [...array])).toEqual(
        names.map((_, index) => (index % 2 ? [2 * index - 1, 2, 4] : [index, 1, 2])),
      );
    });

    test("gives each stream its own arguments and its own errors", async () => {
      const kernel = await kernelOf(`
        def put(out, at, value):
            out[at] = value`);
      const opened = await openDevice(device);
      const outs = [0, 1, 2, 3].map(() => new Int32Array(3));
      const launches = outs.map((out, at) =>
        kernel.launch({ grid: 1, block: 1, stream: opened.createStream() }, out, at, at + 5),
      );
      const outcomes = await Promise.allSettled(launches);
      expect(outcomes.map(({ status }) => status)).toEqual([
        "fulfilled",
        "fulfilled",
        "fulfilled",
        "rejected",
      ]);
      expect(outs.flatMap((out) => [...out])).toEqual([5, 0, 0, 0, 6, 0, 0, 0, 7, 0, 0, 0]);
    });

    test("refuses an array beyond its memory, and goes on working", async () => {
      const { backend } = await openDevice(device);
      expect(await refusal(() => backend.allocate(2 ** 45))).toMatchObject({ code: "out-of-memory" });
      expect((await deviceArray(0, "float32", { device })).size).toBe(0);
    });
  });
}

test("a missing OpenCL library is an answer that says what to install", async () => {
  vi.stubEnv("WARPLOOM_OPENCL", "no-such-library.so");
  expect(await (await drivers.opencl!()).discover()).toMatchObject({
    missing: expect.stringMatching(/no-such-library\.so.*PoCL/),
  });
});

describe("WebGPU's bindings", () => {
  const sizes = new Map(Object.entries({ a: 400, b: 4, c: 100, d: 20 }));

  test("are shared by the smallest arrays when they are too few", () => {
    const members = planBindings(sizes, 3, 1000).map((binding) =>
      binding.members.map(Object.values).join(" "),
    );
    expect(members).toEqual(["a,0", "b,0 d,16", "c,0"]);
  });

  test("refuse arrays that do not fit even so", async () => {
    expect(await refusal(() => planBindings(sizes, 1, 500))).toMatchObject({ code: "launch-limit" });
  });
});
