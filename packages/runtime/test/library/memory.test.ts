import { describe, expect, test, vi } from "vitest";
import {
  deregister,
  deviceArray,
  deviceArrayLike,
  hostArray,
  kernelFromSource,
  openDevice,
  register,
  toDevice,
  valuesOf,
  withRegistered,
  type DeviceArray,
} from "../../src/library.ts";
import { devices, floats, kernelNamed, refusal } from "./kernels.ts";

const scale = await kernelNamed("scale");
const contents = async (array: DeviceArray) => [...valuesOf(await array.copyToHost())];

describe.each(devices)("on %s", (device) => {
  test("device arrays keep their data between launches", async () => {
    const x = await toDevice(floats(1, 2, 3), { device });
    const out = await deviceArrayLike(x);
    await scale.launch({ grid: 1, block: 4 }, 2, x, out);
    await scale.launch({ grid: 1, block: 4 }, 5, out, x);
    expect(await contents(x)).toEqual([10, 20, 30]);
    expect(await out.copyToHost({ into: new Float32Array(3) })).toEqual(floats(2, 4, 6));
    expect(await refusal(out.copyToHost({ into: new Float64Array(3) }))).toMatch(/^type-mismatch/);
  });

  test("order survives allocation, likeness and copies", async () => {
    const array = await deviceArray([2, 3], "i4", { device, order: "F" });
    await (await kernelNamed("number_cells")).launch({ grid: 1, block: [2, 3] }, array);
    for (const each of [
      array,
      await deviceArrayLike(array),
      await toDevice(await array.copyToHost(), { device }),
    ])
      expect([each.isCContiguous(), each.isFContiguous(), each.shape]).toEqual([false, true, [2, 3]]);
    expect(await contents(array)).toEqual([0, 1, 2, 10, 11, 12]);
    expect(await contents(array.ravel("F"))).toEqual([0, 10, 1, 11, 2, 12]);
    expect(await refusal(() => array.ravel())).toMatch(/would need a copy/);
  });

  test("a reshaped array is a view", async () => {
    const flat = await toDevice(new Float32Array(6), { device });
    await (await kernelNamed("number_cells")).launch({ grid: 1, block: [3, 2] }, flat.reshape([-1, 2]));
    expect(await contents(flat)).toEqual([0, 1, 10, 11, 20, 21]);
    expect(await refusal(() => flat.reshape([4, -1]))).toMatch(/cannot take the shape/);
  });

  test("release waits for queued work, may be repeated, and ends every view", async () => {
    const stream = (await openDevice(device)).createStream();
    const [x, out] = [await toDevice(floats(1, 2), { device }), new Float32Array(2)];
    const view = x.ravel();
    void (await kernelNamed("scale")).launch({ grid: 1, block: 2, stream }, 3, x, out);
    x.release();
    x.release();
    await stream.synchronize();
    expect(out).toEqual(floats(3, 6));
    expect(await refusal(view.copyToHost())).toMatch(/^released/);
    expect(await refusal(scale.launch({ grid: 1, block: 2 }, 3, view, out))).toMatch(/^released/);
  });

  test("only the host arrays that the kernel writes come back", async () => {
    const [x, out] = [floats(1, 2), new Float32Array(2)];
    const print = () => x.fill(9);
    const copy = await kernelFromSource(
      "from numba import cuda\n@cuda.jit\ndef copy(x, out):\n    out[0] = x[1]\n    print(1)\n",
    );
    // Printed lines arrive after the kernel and before the copies back.
    await copy.launch({ grid: 1, block: 1, device, print }, x, out);
    expect([x, out]).toEqual([floats(9, 9), floats(2, 0)]);
  });

  test("one array passed twice, and overlapping views, share their memory", async () => {
    const kernel = await kernelNamed("write_then_read");
    const shape = { grid: 1, block: 1, device };
    const [apart, twice, wide] = [floats(0, 0), floats(0, 0), floats(0, 0, 0, 7)];
    await kernel.launch(shape, apart, floats(0));
    await kernel.launch(shape, twice, twice);
    await kernel.launch(shape, wide.subarray(1, 3), wide.subarray(1));
    const onDevice = await toDevice(floats(0, 0), { device });
    await kernel.launch(shape, onDevice, onDevice.ravel());
    expect([apart, twice, wide]).toEqual([floats(1, 1), floats(2, 2), floats(0, 2, 2, 7)]);
    expect(await contents(onDevice)).toEqual([2, 2]);
  });

  test("a reversed, strided view changes only its own elements", async () => {
    const data = floats(0, 0, 0, 0, 0);
    const view = { ...hostArray(data), shape: [3], strides: [-2], byteOffset: 16 };
    await scale.launch({ grid: 1, block: 3, device }, 1, floats(1, 2, 3), view);
    expect(data).toEqual(floats(3, 0, 2, 0, 1));
    const outside = scale.launch({ grid: 1, block: 3, device }, 1, data, { ...view, shape: [4] });
    expect(await refusal(outside)).toMatch(/argument out: .* does not lie inside its buffer/);
  });

  test("a failed launch leaves the host's arrays as they were", async () => {
    const out = floats(7, 7);
    expect(await refusal(scale.launch({ grid: 1, block: 2, device }, 1, floats(1), out))).toMatch(
      /^out-of-bounds/,
    );
    expect(out).toEqual(floats(7, 7));
  });

  test("empty arrays can be copied and passed", async () => {
    const empty = await toDevice(floats(), { device });
    await scale.launch({ grid: 1, block: 4 }, 2, empty, floats());
    expect(await contents(empty)).toEqual([]);
  });

  test("host memory is registered once, and the scoped form always lets go", async () => {
    const data = floats(1, 2, 3);
    await register(data, { device });
    expect(await refusal(register(data.subarray(1), { device }))).toMatch(/^already-registered/);
    deregister(data);
    const body = vi.fn(() => register(data, { device }));
    expect(await refusal(withRegistered([data], body, { device }))).toMatch(/^already-registered/);
    expect(body).toHaveBeenCalledOnce();
    expect(await refusal(() => deregister(data))).toMatch(/^not-registered/);
  });
});

test.runIf(devices.length > 1)("an array stays on its own device", async () => {
  const x = await toDevice(floats(1), { device: "sim" });
  const launch = scale.launch({ grid: 1, block: 1, device: devices[1] }, 1, x, floats(0));
  expect(await refusal(launch)).toMatch(/^wrong-device/);
});
