import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readDataFile, valuesOf } from "@warploom/data";
import { expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "warploom-plugin-"));
const plugin = ["--plugin", "examples/plugin/plugin.js"];

async function run(file: string, array: string, ...options: string[]): Promise<(number | bigint)[]> {
  execFileSync(process.execPath, ["bin/warploom.js", "run", file, ...plugin, "--out", folder, ...options]);
  const path = join(folder, `${array}.npy`);
  return [...valuesOf(await readDataFile(path, readFileSync(path)))];
}

test.each(["sim", "cpu"])("the example's ripple is right on %s", async (device) => {
  const image = await run("examples/plugin/ripple.loom.json", "image", "--device", device);
  // J0(0), J0(1) and J0(2) from the tables, then the faded rim.
  expect([64, 67, 70, 0].map((x) => image[64 * 128 + x])).toEqual(
    [1, 0.76519769, 0.22389078, 0].map((value) => expect.closeTo(value, 6)),
  );
});

test.each(["sim", "cpu"])("native nodes give each thread its own value on %s", async (device) => {
  const file = join(folder, "bits.py");
  writeFileSync(
    file,
    `from numba import cuda, int32
@cuda.jit
def bits(out):
    i = cuda.threadIdx.x
    out[i, 0] = lowest_bit(i + 4)
    out[i, 1] = saturating_add(2147483646, i)
    out[i, 2] = high_product(0x80000000, 2 * i + 1)
`,
  );
  const out = await run(
    file,
    "out",
    "--device",
    device,
    "--grid",
    "1",
    "--block",
    "3",
    "--arg",
    "out=zeros(i4,3,3)",
  );
  expect(out).toEqual([4, 2147483646, 0, 1, 2147483647, 1, 2, 2147483647, 2]);
});

test("the graph alone cannot reach the plugin's code", () => {
  const { status, stdout } = spawnSync(
    process.execPath,
    ["bin/warploom.js", "run", "examples/plugin/ripple.loom.json", "--json"],
    { encoding: "utf8" },
  );
  expect([status, JSON.parse(stdout).diagnostics[0].message]).toEqual([
    1,
    expect.stringContaining("bessel_j0"),
  ]);
});
