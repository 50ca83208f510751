import { setImmediate } from "node:timers/promises";
import { inspect } from "node:util";
import { expect, test } from "vitest";
import {
  currentLaunchConfig,
  ensureCurrentLaunchConfig,
  hostArray,
  kernelFromSource,
  openDevice,
  pythonNode,
  toDevice,
  types,
  type LaunchConfig,
} from "../../src/library.ts";
import { floats, kernelNamed, refusal } from "./kernels.ts";

const one = { grid: 1, block: 1 };

/** A kernel that stores a number which a user node takes from the launch configuration. */
async function baking(read: (config: LaunchConfig) => number) {
  const seen: number[] = [];
  const node = pythonNode({ name: "baked", inputs: [], help: "A number from the launch." }, () => {
    const value = read(ensureCurrentLaunchConfig());
    seen.push(value);
    return { result: types.int32, body: () => [`return ${value}`] };
  });
  const source = "from numba import cuda\n@cuda.jit\ndef store(n, out):\n    out[cuda.grid(1)] = baked()\n";
  const kernel = await kernelFromSource(source, { plugins: [{ nodes: [node] }] });
  const run = async (grid: number, n = 0) => {
    const out = new Int32Array(grid);
    await kernel.launch({ grid, block: 1 }, n, out);
    return out[0];
  };
  return { run, seen };
}

test("there is no configuration outside a launch", async () => {
  await (await kernelNamed("bump", { preLaunch: [() => setImmediate()] })).launch(one, floats(0));
  expect(currentLaunchConfig()).toBeUndefined();
  expect(ensureCurrentLaunchConfig).toThrow(/no kernel is being launched/);
});

test("handlers, rewrites and callbacks read one immutable record", async () => {
  class Wrapped {
    readonly data = floats(0, 0);
  }
  const seen: LaunchConfig[] = [];
  const note = <T>(value: T): T => (seen.push(ensureCurrentLaunchConfig()), value);
  const bump = await kernelNamed("bump", {
    extensions: [{ types: [Wrapped], handler: { toArgument: ({ data }: Wrapped) => note(data) } }],
    plugins: [{ nodes: [], rewrites: [note] }],
    preLaunch: [(config) => void seen.push(config)],
  });
  const [stream, x] = [(await openDevice()).createStream(), new Wrapped()];
  await bump.launch({ grid: 2, block: 1, sharedBytes: 16, stream }, x);
  expect([seen.length, new Set(seen).size]).toEqual([3, 1]);
  const config = seen[0]!;
  expect({ ...config }).toEqual({
    kernel: { name: "bump" },
    args: [x],
    grid: [2, 1, 1],
    block: [1, 1, 1],
    stream,
    sharedBytes: 16,
  });
  expect([config, config.kernel, config.args, config.grid, config.block].every(Object.isFrozen)).toBe(true);
});

test("code that reads the configuration is cached for each", async () => {
  const { run, seen } = await baking(({ grid }) => grid[0]);
  expect([await run(2), await run(3)]).toEqual([2, 3]);
  const typings = seen.length;
  expect([await run(2), await run(3), seen.length]).toEqual([2, 3, typings]);
});

test("code that reads the arguments is never stale", async () => {
  const { run } = await baking(({ args }) => Number(args[0]));
  expect([await run(1, 5), await run(1, 6)]).toEqual([5, 6]);
});

test("concurrent launches never see each other's", async () => {
  const [device, seen] = [await openDevice(), [] as number[][]];
  const look = async ({ grid }: LaunchConfig) => {
    for (let turn = grid[0]; turn < 5; turn++) await setImmediate();
    seen.push([grid[0], ensureCurrentLaunchConfig().grid[0]]);
  };
  const bump = await kernelNamed("bump", { preLaunch: [look] });
  const launch = (grid: number) =>
    bump.launch({ grid, block: 1, stream: device.createStream() }, floats(0, 0, 0));
  await Promise.all([1, 2, 3].map(launch));
  expect(seen.sort()).toEqual([1, 2, 3].map((grid) => [grid, grid]));
});

test("callbacks run in order, and one that fails stops the launch and is named", async () => {
  const [order, x] = [[] as number[], floats(0)];
  const bump = await kernelNamed("bump", {
    preLaunch: [async () => void order.push(await setImmediate(1)), () => void order.push(2)],
  });
  function checkQuota(): void {
    throw new Error("none is left");
  }
  const launch = bump.launch({ ...one, preLaunch: [checkQuota, () => void order.push(3)] }, x);
  expect(await refusal(launch)).toMatch(/^callback-failed: .* checkQuota failed, .*: none is left/);
  expect([order, x]).toEqual([[1, 2], floats(0)]);
});

test("a callback may use the stream of its own launch", async () => {
  const x = await toDevice(floats(0));
  const bump = await kernelNamed("bump", {
    preLaunch: [({ stream }) => x.copyToDevice(floats(41), { stream })],
  });
  await bump.launch(one, x);
  expect(await x.copyToHost({ into: floats(0) })).toEqual(floats(42));
});

test("printing the record shows no array's contents", async () => {
  const printed: string[] = [];
  const print = (config: LaunchConfig) =>
    void printed.push(String(config), inspect(config), JSON.stringify(config));
  const data = new Float32Array(1000).fill(31337);
  await (await kernelNamed("scale")).launch({ ...one, preLaunch: [print] }, 2, data, hostArray(data.slice()));
  expect(printed).toHaveLength(3);
  for (const text of printed) {
    expect(text).toMatch(/scale.*Float32Array\(1000\).*float32\[1000\]/);
    expect(text).not.toContain("31337");
  }
});
