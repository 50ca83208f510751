/** Launches that are large enough for the pool, and the code that the device makes for particular arguments. */
import { describe, expect, test } from "vitest";
import { needs } from "../../../../scripts/test/needs.ts";
import { statusesOf } from "../../src/devices/registry.ts";
import { hostArray, openDevice, toDevice, valuesOf } from "../../src/library.ts";
import { kernelOf, refusal } from "../devices/kernels.ts";

process.env.WARPLOOM_THREADS = "3";
const [status] = await statusesOf("cpu");
const count = 300_007;
const large = { grid: Math.ceil(count / 128), block: 128, device: "cpu" };
const scrambled = Int32Array.from({ length: count }, (_, i) => Math.imul(i + 1, 2654435761));

describe.runIf(needs("the cpu device", status!.available))("cpu", () => {
  const folds: Record<string, (kept: number, value: number) => number> = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    min: Math.min,
    max: Math.max,
    and_: (a, b) => a & b,
    or_: (a, b) => a | b,
    xor: (a, b) => a ^ b,
  };

  test.each(Object.entries(folds))("merges the workers' copies after atomic %s", async (name, fold) => {
    const kernel = await kernelOf(`
      def reduce(x, out):
          i = cuda.grid(1)
          if i < x.size:
              cuda.atomic.${name}(out, i % out.size, x[i])`);
    const out = Int32Array.from({ length: 50_021 }, (_, i) => 77 - i);
    const expected = out.slice();
    scrambled.forEach((value, i) => (expected[i % out.length] = fold(expected[i % out.length]!, value)));
    await kernel.launch(large, scrambled, out);
    expect(out).toEqual(expected);
  });

  test("loses no atomic update when two streams share an array", async () => {
    const kernel = await kernelOf(`
      def tally(out, rounds):
          for k in range(rounds):
              cuda.atomic.add(out, (cuda.grid(1) + k) % 3, 1)`);
    const device = await openDevice("cpu");
    const out = await toDevice(new Int32Array(3), { device });
    const streams = [device.createStream(), device.createStream()];
    await Promise.all(
      streams.flatMap((stream) =>
        [1, 2].map(() => kernel.launch({ grid: 1, block: 96, stream }, out, 30_000)),
      ),
    );
    expect([...valuesOf(await out.copyToHost())]).toEqual(Array(3).fill(4 * 32 * 30_000));
  });

  test.each([
    ["for i in range(cuda.grid(1), x.size, cuda.gridsize(1)):", ""],
    ["i = cuda.grid(1)\n          while i < x.size:", "i += cuda.gridDim.x * cuda.blockDim.x"],
  ])("keeps each thread's own order in the grid-stride loop %j", async (head, tail) => {
    const source = `
      def digest(x, out):
          total = int32(0)
          ${head}
              total = int32(total * 31 + x[i])
              ${tail}
          out[cuda.grid(1)] = total`;
    const [out, expected] = [new Int32Array(500), new Int32Array(500)];
    scrambled.forEach((value, i) => (expected[i % 500] = Math.imul(expected[i % 500]!, 31) + value));
    await (
      await kernelOf(source, { rules: "numba" })
    ).launch({ grid: 5, block: 100, device: "cpu" }, scrambled, out);
    expect(out).toEqual(expected);
  });

  test("reports the first thread with a bad index, whichever worker meets one first", async () => {
    const kernel = await kernelOf(`
      def shift(x, out):
          i = cuda.grid(1)
          if i < out.size:
              out[i] = x[2 * i]`);
    const { code, message } = await refusal(() => kernel.launch(large, scrambled, new Int32Array(count)));
    expect(code).toBe("out-of-bounds");
    expect(message).toMatch(/Index 300008 .* of x.*thread \(116, 0, 0\).*block \(1171, 0, 0\)/is);
  });

  test("serves every shape of array and grid after those that it was first compiled for", async () => {
    const kernel = await kernelOf(`
      def row_sums(x, out):
          i = cuda.grid(1)
          if i < x.shape[0]:
              for k in range(x.shape[1]):
                  out[i] += x[i, k]`);
    for (const rows of [1, 3, 40, 5000]) {
      for (const columns of [1, 3, 4, 9]) {
        const out = new Int32Array(rows);
        const x = hostArray(scrambled.subarray(0, rows * columns), [rows, columns]);
        await kernel.launch({ grid: Math.ceil(rows / 2), block: 2, device: "cpu" }, x, out);
        expect(out).toEqual(
          out.map((_, i) => scrambled.subarray(i * columns, (i + 1) * columns).reduce((a, b) => a + b)),
        );
      }
    }
  });
});
