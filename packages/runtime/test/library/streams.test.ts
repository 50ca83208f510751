import { describe, expect, test } from "vitest";
import { deviceArray, openDevice } from "../../src/library.ts";
import { devices, floats, kernelNamed, refusal } from "./kernels.ts";

const [scale, bump] = [await kernelNamed("scale"), await kernelNamed("bump")];

describe.each(devices)("on %s", async (id) => {
  const device = await openDevice(id);

  test("copies and launches run in order, with no await between them", async () => {
    const x = await deviceArray(2, "f4", { device });
    const [middle, last] = [new Float32Array(2), new Float32Array(2)];
    await device.createStream().autoSynchronize((stream) => {
      void x.copyToDevice(floats(1, 2), { stream });
      void bump.launch({ grid: 1, block: 2, stream }, x);
      void x.copyToHost({ into: middle, stream });
      void scale.launch({ grid: 1, block: 2, stream }, 10, middle, x);
      void x.copyToHost({ into: last, stream });
    });
    expect([middle, last]).toEqual([floats(2, 3), floats(20, 30)]);
  });

  test("synchronize reports the first failure once, and the stream goes on", async () => {
    const [stream, x] = [device.createStream(), floats(0)];
    void bump.launch({ grid: 1, block: 2, stream }, x);
    void bump.launch({ grid: 1, block: 1, stream }, x);
    expect(await refusal(stream.synchronize())).toMatch(/^out-of-bounds/);
    await stream.synchronize();
    expect(x).toEqual(floats(1));
    stream.release();
    expect(await refusal(bump.launch({ grid: 1, block: 1, stream }, x))).toMatch(/^released/);
  });

  test("autoSynchronize waits even when its body throws", async () => {
    const x = floats(0);
    const fresh = await kernelNamed("bump");
    const scope = device.createStream().autoSynchronize((stream) => {
      void fresh.launch({ grid: 1, block: 1, stream }, x);
      throw new Error("gave up");
    });
    await expect(scope).rejects.toThrow("gave up");
    expect(x).toEqual(floats(1));
  });

  test("an event times the work before it, and holds back another stream", async () => {
    const [first, second, x] = [device.createStream(), device.createStream(), floats(0)];
    const start = first.recordEvent();
    const launch = (await kernelNamed("bump")).launch({ grid: 1, block: 1, stream: first }, x);
    const end = first.recordEvent();
    second.waitFor(end);
    await scale.launch({ grid: 1, block: 1, stream: second }, 5, x, x);
    expect(x).toEqual(floats(5));
    expect(await end.since(start)).toBeGreaterThanOrEqual((await launch).kernelMs);
  });

  test("a long kernel leaves the event loop free, even after short launches of it", async () => {
    const [churn, out] = [await kernelNamed("churn"), new BigInt64Array(1)];
    const launch = (rounds: number) => churn.launch({ grid: 1, block: 1, device }, rounds, out);
    for (let count = 0; count < 5; count++) await launch(1);
    let turns = 0;
    const timer = setInterval(() => turns++, 1);
    await launch(id === "sim" ? 1e6 : 3e7);
    clearInterval(timer);
    expect(turns).toBeGreaterThan(1);
  });
});
