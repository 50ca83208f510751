import { describe, expect, test, vi } from "vitest";
import * as library from "../../src/library.ts";
import { kernelFromSource, loadKernel, openDevice, scalar } from "../../src/library.ts";
import { devices, floats, kernelNamed, refusal } from "./kernels.ts";

const two = { grid: 1, block: 2 };

test("the public exports", () => {
  expect(Object.keys(library).sort()).toEqual([
    "DiagnosticError",
    "annotate",
    "currentLaunchConfig",
    "deregister",
    "deviceArray",
    "deviceArrayLike",
    "ensureCurrentLaunchConfig",
    "hostArray",
    "kernelFromSource",
    "listDevices",
    "loadKernel",
    "openDevice",
    "pythonNode",
    "query",
    "register",
    "registerArgHandler",
    "registerNdarray",
    "scalar",
    "toDevice",
    "types",
    "valuesOf",
    "withRegistered",
  ]);
});

test("a graph file launches on host arrays", async () => {
  const saxpy = await loadKernel(new URL("../../../../examples/saxpy.loom.json", import.meta.url));
  const out = new Float32Array(2);
  await saxpy.launch(two, 2.5, floats(2, 4), floats(1, 1), out);
  expect([saxpy.parameters, out]).toEqual([["a", "x", "y", "out"], floats(6, 11)]);
});

test("a kernel lists its signatures, and specialize freezes one", async () => {
  const scale = await kernelNamed("scale");
  expect(scale.signatures).toEqual([]);
  await scale.launch(two, scalar("float32", 2), floats(1, 2), floats(0, 0));
  await scale.launch(two, 2, new Int32Array(2), new Int32Array(2));
  const signature = "void(float32, float32[::1], float32[::1])";
  expect(scale.signatures).toEqual([signature, "void(int64, int32[::1], int32[::1])"]);
  for (const frozen of [scale.specialize(signature), scale.specialize(scalar("f4", 0), floats(), floats())]) {
    const out = floats(0, 0);
    await frozen.launch(two, 3, floats(1, 2), out);
    expect([frozen.signatures, out]).toEqual([[signature], floats(3, 6)]);
    expect(await refusal(frozen.launch(two, 3, new Float64Array(2), out))).toMatch(/x: .* specialised for/);
    expect(await refusal(() => frozen.specialize(signature))).toMatch(/specialised already/);
  }
});

describe.each(devices)("on %s", (device) => {
  test("code is compiled once for each signature", async () => {
    const compile = vi.spyOn((await openDevice(device)).backend, "compile");
    const bump = await kernelNamed("bump");
    for (const x of [floats(0, 0), new Int32Array(2), floats(0, 0, 0), new Int32Array(5)])
      await bump.launch({ ...two, device }, x);
    expect(compile).toHaveBeenCalledTimes(2);
    compile.mockRestore();
  });

  test("an empty launch does nothing", async () => {
    const [callback, x] = [vi.fn(), floats(0)];
    const bump = await kernelNamed("bump", { preLaunch: [callback] });
    await bump.launch({ grid: [1, 0], block: 1, device }, x);
    await bump.launch({ grid: 1, block: 0, device }, x);
    expect([x, bump.signatures, callback.mock.calls]).toEqual([floats(0), [], []]);
  });

  test("printed lines reach the caller", async () => {
    const hello = await kernelFromSource(
      "from numba import cuda\n@cuda.jit\ndef hello(n):\n    print('n is', n)\n",
    );
    const print = vi.fn();
    await hello.launch({ grid: 1, block: 1, device, print }, 7);
    expect(print.mock.calls).toEqual([[["n is 7"]]]);
  });
});

test.each<[RegExp, library.LaunchOptions, ...unknown[]]>([
  [/takes 1 arguments, and was given 0/, two],
  [/argument x: .* this is string/, two, "x"],
  [/argument x: .* this is null/, two, null],
  [/A grid is one to three whole numbers/, { grid: 1.5, block: 1 }, floats(0)],
  [/^launch-limit/, { grid: 1, block: 1025 }, floats(0)],
  [/There is no device tpu/, { ...two, device: "tpu" }, floats(0)],
])("a launch is refused with %s", async (message, options, ...args) => {
  expect(await refusal((await kernelNamed("bump")).launch(options, ...args))).toMatch(message);
});

test("loading names what is wrong", async () => {
  expect(await refusal(kernelNamed("nothing"))).toMatch(/no kernel named nothing\. Choose one of scale/);
  expect(await refusal(loadKernel("absent.py"))).toMatch(/absent\.py cannot be read: no such file/);
});
