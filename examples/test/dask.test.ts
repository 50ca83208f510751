import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build } from "../../scripts/build/build.ts";
import { fromRoot } from "../../scripts/files.js";
import { hasPythonModule, needs, systemPython } from "../../scripts/test/needs.ts";

const present = needs("Dask and Numba", ["distributed", "dask", "numba"].every(hasPythonModule));

test.runIf(present)("an exported kernel runs over the chunks of a Dask array", async ({ onTestFinished }) => {
  await build(["runner"]);
  const folder = mkdtempSync(join(tmpdir(), "warploom-dask-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const kernel = join(folder, "saxpy_kernel.py");
  const exporting = ["export", fromRoot("examples/saxpy.loom.json"), "--to", "numba", "--out", kernel];
  execFileSync(process.execPath, [fromRoot("bin/warploom.js"), ...exporting]);
  const printed = execFileSync(
    systemPython,
    ["-B", fromRoot("examples/dask/chunked_saxpy.py"), kernel, "--size=500", "--chunk=120"],
    {
      cwd: folder,
      encoding: "utf8",
      env: { ...process.env, NUMBA_ENABLE_CUDASIM: "1" },
    },
  );
  expect(printed).toBe(`5 chunks on 2 workers, sum ${(3.5 * 499 * 250).toFixed(1)}\n`);
});
