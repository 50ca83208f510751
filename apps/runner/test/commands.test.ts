import { once } from "node:events";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadValue, readDataFile, valuesOf, writeDataFile } from "@warploom/data";
import type { HostArray } from "@warploom/ir";
import { describe, expect, test } from "vitest";
import { createProgram } from "../src/commands/main.ts";
import { Output } from "../src/terminal/output.ts";
import { paintFor } from "../src/terminal/style.ts";
import { example, exitOf, finish, folderWith, kernels, start } from "./command.ts";

const saxpy = readFileSync(example("saxpy"), "utf8");
const folder = folderWith({
  "kernels.py": kernels,
  "x.csv": "Readings\n\nx;y\n1,5;0\n2,5;0\n",
  "x.npy": await writeDataFile("npy", (await loadValue("arange(f4,3)")) as HostArray),
  "saxpy.loom.json": saxpy,
  "sum.loom.json": readFileSync(example("two_pass_reduction")),
  "wrong.loom.json": readFileSync(example("two_pass_reduction"), "utf8").replace("5000050000", "5000050001"),
  "windows.loom.json": Buffer.from(`\ufeff${saxpy.replaceAll("\n", "\r\n")}`, "utf16le"),
  "latin.loom.json": Buffer.from(saxpy.replace("SAXPY", "Größe"), "latin1"),
  "cut.loom.json": saxpy.slice(0, 200),
  "newer.loom.json": saxpy.replace('"version": 1', '"version": 99'),
  "mixed.py": `${kernels}\n@cuda.jit\ndef broken(x):\n    x[0] = {1: 2}\n`,
});

const warploom = (line: string, env?: NodeJS.ProcessEnv) => finish(start(folder, line.split(" "), env));

async function json(line: string) {
  const { status, stdout, stderr } = await warploom(`${line} --json`);
  expect(stderr).toBe("");
  return { status, ...JSON.parse(stdout) };
}

async function written(path: string) {
  return [...valuesOf(await readDataFile(path, readFileSync(join(folder, path))))];
}

test("the commands and their flags", () => {
  const flags = createProgram(new Output(false)).commands.map((command) => [
    command.name(),
    command.options.map(({ long }) => long).join(" "),
  ]);
  const kernel = "--kernel --arg --block --rules --plugin";
  const launch = `${kernel} --grid --shared-bytes --timeout`;
  expect(Object.fromEntries(flags)).toEqual({
    serve: "--port --dir --no-open --plugin",
    run: `${launch} --device --out --format --repeat --unchecked --json`,
    check: `${launch} --errstate --json`,
    tune: `${launch} --device --sweep --json`,
    export: `${kernel} --to --signature --arch --checked --out --json`,
    import: "--out --plugin --json",
    devices: "--json",
  });
});

test.each(["--help", "help run"])("%s has examples", async (line) => {
  expect(await warploom(line)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/Examples:\n {2}warploom/),
  });
});

describe("run", () => {
  test("writes the arrays that the kernel writes, and only those", async () => {
    const line =
      "run kernels.py --kernel scale --grid 1 --block 4 --arg a=2.5 --arg x=x.npy --arg out=ones(f4,3)";
    expect(await json(`${line} --out a/b`)).toMatchObject({ status: 0, ok: true });
    expect(readdirSync(join(folder, "a/b"))).toEqual(["out.npy"]);
    expect(await written("a/b/out.npy")).toEqual([0, 2.5, 5]);
  });

  test("--out holds one launch's result, and --repeat times more", async () => {
    const line =
      "run kernels.py --kernel bump --grid 2 --block 1 --arg x=x.csv:x --out c --format csv --repeat 3";
    const number = expect.any(Number);
    expect((await json(line)).timings).toEqual({
      compileMs: number,
      uploadMs: number,
      kernelMs: [number, number, number],
      downloadMs: number,
    });
    expect(await written("c/x.csv")).toEqual([2.5, 3.5]);
  });

  test.each([
    ["keep --arg value=bool:True", "1.0"],
    ["keep --arg value=float64:nan", "nan"],
    ["keep --arg value=0.1", "0.1"],
    ["keep --arg value=0.1 --rules gpu", "0.10000000149011612"],
    ["dynamic --shared-bytes 64 --device sim:0", "16.0"],
  ])("--kernel %s gives %s", async (flags, value) => {
    const { stdout } = await warploom(
      `run kernels.py --grid 1 --block 1 --arg out=zeros(f8,1) --kernel ${flags}`,
    );
    expect(stdout).toContain(`out: float64[1] = [${value}]`);
  });

  test("a run plan is held to its expected outputs", async () => {
    expect(await json("run sum.loom.json")).toMatchObject({ status: 0, diagnostics: [] });
    expect(await json("run wrong.loom.json")).toMatchObject({
      status: 1,
      diagnostics: [{ code: "unexpected-result" }],
    });
  });

  test("a graph in UTF-16 with CRLF opens", async () => {
    expect(await json("run windows.loom.json")).toMatchObject({ status: 0, ok: true });
  });

  test("printed output is limited, and says so", async () => {
    const result = await json("run kernels.py --kernel chatter --grid 50 --block 256 --arg x=0");
    expect([result.printed.length, result.diagnostics[0].code]).toEqual([10_000, "limit"]);
  });
});

const forever = "kernels.py --kernel forever --grid 1 --block 1 --arg x=zeros(i4,2)";

test.each<[string, number, string, object?]>([
  [`run ${forever} --timeout 0.2`, 1, "timeout"],
  [`run ${forever} --timeout 0.2 --device sim`, 1, "timeout"],
  [`check ${forever} --timeout 0.2`, 1, "timeout"],
  ["run kernels.py --kernel bump --grid 1 --block 4 --arg x=x.npy", 1, "out-of-bounds", { line: 12 }],
  ["run saxpy.loom.json --arg x=zeros(f4,10)", 1, "out-of-bounds", { node: "load1" }],
  ["run saxpy.loom.json --block 2048", 1, "launch-limit"],
  ["run saxpy.loom.json --arg x=3", 1, "type-mismatch"],
  ["run saxpy.loom.json --device sim:3", 1, "device-unavailable"],
  ["run absent.loom.json", 2, "unreadable-file"],
  ["run latin.loom.json", 2, "unreadable-file", { message: expect.stringMatching(/Save it as UTF-8\.$/) }],
  ["run cut.loom.json", 2, "invalid-document"],
  ["run newer.loom.json", 2, "newer-version"],
  ["run saxpy.loom.json --arg x=absent.npy", 2, "unreadable-file"],
  ["run saxpy.loom.json --arg x=zeros(", 2, "bad-value"],
  ["run saxpy.loom.json --arg z=1", 2, "usage"],
  ["run saxpy.loom.json --grid many", 2, "usage"],
  ["run saxpy.loom.json --out x.csv", 2, "unwritable-file"],
  ["run kernels.py", 2, "usage"],
  ["export saxpy.loom.json --to fortran", 2, "usage"],
  ["rnu saxpy.loom.json", 2, "usage"],
])("%s exits with %i and reports %s", async (line, status, code, place) => {
  const result = await json(line);
  expect(result).toMatchObject({ status, ok: false });
  expect(result.diagnostics[0]).toMatchObject({
    code,
    severity: "error",
    message: expect.any(String),
    ...place,
  });
});

test("check passes a sound kernel, and shows where a broken one fails", async () => {
  expect(await json("check saxpy.loom.json")).toMatchObject({ status: 0, ok: true });
  const { status, stderr } = await finish(start(folder, ["check", example("broken_sum")]));
  expect(status).toBe(1);
  expect(stderr).toMatch(/^error\[race\]: .*\n {2}at .*broken_sum\.loom\.json, node \w+\n +\| total\[0\]/);
});

test("tune reports each trial, and discards those that change the result", async () => {
  writeFileSync(
    join(folder, "sizes.py"),
    "from numba import cuda\n@cuda.jit\ndef sizes(out):\n    if cuda.grid(1) == 0:\n        out[0] = min(cuda.blockDim.x, 64)\n",
  );
  const { trials, best } = await json("tune sizes.py --grid 1 --block 128 --arg out=zeros(i4,1)");
  const outcomes = trials.map(({ block, discarded }) => [block[0], discarded ?? "kept"]);
  expect(outcomes).toEqual([
    [128, "kept"],
    [32, expect.stringMatching(/^It changes out/)],
    [64, "kept"],
  ]);
  expect(best.kernelMs).toBe(Math.min(trials[0].kernelMs, trials[2].kernelMs));
});

test("tune sweeps a constant", async () => {
  writeFileSync(
    join(folder, "steps.py"),
    "from numba import cuda\nSTEP = 2\n@cuda.jit\ndef steps(out):\n    out[0] = 8 // STEP * STEP\n",
  );
  const { stdout } = await warploom(
    "tune steps.py --grid 1 --block 1 --arg out=zeros(i4,1) --sweep STEP=3,4",
  );
  expect(stdout).toMatch(/STEP=3 +discarded.*STEP=4 +\d.*Best on .*--grid 1 --block \d+ --arg STEP=[24]/s);
});

test("export writes to standard output or a file, for a signature or for arguments", async () => {
  const line = "export kernels.py --kernel bump --to cuda";
  const { stdout } = await warploom(`${line} --signature void(f8[::1])`);
  expect(stdout).toMatch(/__global__ void bump\(\s*double/);
  expect(await json(`${line} --arg x=zeros(f8,4) --out bump.cu`)).toMatchObject({ status: 0 });
  expect(readFileSync(join(folder, "bump.cu"), "utf8")).toBe(stdout);
  expect(await json("export saxpy.loom.json --to llvm")).toMatchObject({
    code: expect.stringContaining("define "),
  });
  expect(JSON.parse((await warploom("export saxpy.loom.json --to ast")).stdout).kernel.name).toBe("saxpy");
});

test("import makes a graph of each kernel that it can, and overwrites no edited one", async () => {
  const { status, kernels: results } = await json("import mixed.py --out graphs");
  expect(status).toBe(1);
  expect(results).toContainEqual({ name: "bump", ok: true, file: join("graphs", "bump.loom.json") });
  expect(results).toContainEqual({ name: "broken", ok: false });
  expect(await json("run graphs/bump.loom.json --grid 1 --block 3 --arg x=x.npy")).toMatchObject({
    ok: true,
  });
  writeFileSync(join(folder, "graphs/bump.loom.json"), "edited");
  await json("import kernels.py --out graphs");
  expect(readFileSync(join(folder, "graphs/bump.loom.json"), "utf8")).toBe("edited");
  expect(readdirSync(join(folder, "graphs")).filter((name) => name.includes("-2"))).toEqual([
    "bump-2.loom.json",
  ]);
});

test("devices lists every kind, available or not", async () => {
  const { devices } = await json("devices");
  expect(devices.map(({ id }) => id)).toEqual(
    expect.arrayContaining(["cpu", "sim", "opencl", "webgpu", "cuda", "hip"]),
  );
});

test("without LLVM, sim stands in for cpu and says so", async () => {
  const { stdout } = await warploom("run saxpy.loom.json --json", {
    WARPLOOM_LLVM: join(folder, "absent.so"),
  });
  expect(JSON.parse(stdout)).toMatchObject({
    ok: true,
    device: "sim",
    diagnostics: [{ code: "device-unavailable" }],
  });
});

test("the command's own compiled code is cached, and a damaged or unwritable cache does no harm", async () => {
  const run = async (cache: string) =>
    (await warploom("run saxpy.loom.json --device sim", { WARPLOOM_CACHE: join(folder, cache) })).status;
  expect(await run("cache")).toBe(0);
  const entry = join(folder, "cache/start", readdirSync(join(folder, "cache/start"))[0]!);
  const { ino } = statSync(entry);
  expect([await run("cache"), statSync(entry).ino]).toEqual([0, ino]);
  writeFileSync(entry, readFileSync(entry).fill(7, 1000));
  expect(await run("cache")).toBe(0);
  expect(statSync(entry).ino).not.toBe(ino);
  expect(await run("x.csv/cache")).toBe(0);
});

describe("the terminal", () => {
  test("gets colour, unless it is a pipe or NO_COLOR is set", async () => {
    const isColoured = (isTTY: boolean, env: NodeJS.ProcessEnv) =>
      paintFor({ isTTY }, env)("red", "a") !== "a";
    expect([isColoured(true, {}), isColoured(true, { NO_COLOR: "1" })]).toEqual([true, false]);
    expect((await warploom("run absent.py")).stderr).toMatch(/^error/);
    expect((await warploom("run absent.py", { FORCE_COLOR: "1" })).stderr).toContain("\x1b[31m");
  });

  test("a reader that stops early is no failure", async () => {
    const child = start(folder, ["export", example("spheres"), "--to=ast"]);
    child.stdout.once("data", () => child.stdout.destroy());
    const errors: Buffer[] = [];
    child.stderr.on("data", (chunk) => errors.push(chunk));
    expect([await exitOf(child), errors]).toEqual([0, []]);
  });

  test("Ctrl-C ends a run at once, and quietly", async () => {
    const child = start(
      folder,
      "run kernels.py --kernel bump --grid 1 --block 1 --arg x=x.npy --repeat 1000000".split(" "),
    );
    await once(child.stdout, "data");
    child.kill("SIGINT");
    expect(await finish(child)).toMatchObject({ status: "SIGINT", stderr: "" });
  });
});
