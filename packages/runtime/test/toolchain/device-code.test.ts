/** Device code for every example and benchmark kernel goes to the vendors' own tools. */
import { spawnSync } from "node:child_process";
import { exportSource } from "@warploom/codegen";
import { describe, expect, test, vi } from "vitest";
import { classicKernel, classicNames } from "../../../../bench/classic.ts";
import { hasCommand, needs } from "../../../../scripts/test/needs.ts";
import { exampleLaunches } from "../../../codegen/test/source/launches.ts";
import { compile } from "../../../codegen/test/source/run-exports.ts";
import { deviceCode } from "../../src/toolchain/device-code.ts";
import { refusal } from "../devices/kernels.ts";
import { setUpLlvmBindings } from "./set-up-llvm-bindings.ts";

const benchmarks = classicNames.map((name) => [name, classicKernel(name).program] as const);
const kernels = [
  ...(await exampleLaunches()).map(({ name, program }) => [`example ${name}`, program] as const),
  ...benchmarks,
];
const { program: saxpy } = classicKernel("saxpy");

describe.runIf(needs("ptxas", hasCommand("ptxas")))("NVIDIA", () => {
  test.each(kernels)("ptxas accepts %s", async (_, program) => {
    for (const arch of ["sm_80", "sm_90"]) {
      const { resources } = await deviceCode.ptx(program, { arch });
      expect(resources?.registers).toBeGreaterThan(0);
    }
  });

  test("nvcc compiles the benchmark kernels with no warning", () => {
    const sources = benchmarks.map(([, program]) => exportSource(program, "cuda").code!.text);
    expect(compile(sources, "all.cu", ["nvcc", "-c", "-arch=sm_80"])).toEqual({
      status: 0,
      stdout: "",
      stderr: "",
    });
  });
});

describe.runIf(needs("lld", hasCommand("ld.lld")))("AMD", () => {
  test.each(kernels)("%s links with no undefined symbol", async (_, program) => {
    for (const arch of ["gfx90a", "gfx1030"]) {
      const { content, resources } = await deviceCode.hsaco(program, { arch });
      expect(Buffer.from(content).toString("latin1")).toContain(`amdgcn-amd-amdhsa--${arch}`);
      expect(resources?.registers).toBeGreaterThan(0);
    }
  });
});

test.each([
  ["ptx", /fma\.rn\.f32/],
  ["amd-assembly", /v_fma\w*_f32/],
] as const)("an instruction of %s leads back to its source line", async (target, multiplyAdd) => {
  const { content, origins } = await deviceCode[target](saxpy, {});
  const line = String(content)
    .split("\n")
    .findIndex((text) => multiplyAdd.test(text));
  expect(origins![line]).toContainEqual(expect.objectContaining({ line: 16 }));
});

test("an unknown architecture is refused with those that are known", async () => {
  expect((await refusal(() => deviceCode.hsaco(saxpy, { arch: "gfx1" }))).message).toContain("gfx90a");
});

describe("bitcode", () => {
  test("says how to install llvm-bindings where it is missing", async () => {
    vi.stubEnv("NODE_PATH", "");
    expect((await refusal(() => deviceCode.bitcode(saxpy, {}))).message).toContain(
      "npm install llvm-bindings",
    );
  });

  // Debian 13 has no LLVM 14, which is the only one that llvm-bindings builds against.
  const modules = setUpLlvmBindings();
  if (modules) {
    test.each(["black_scholes", "matmul", "histogram"])("of %s is read back by LLVM 14", async (name) => {
      vi.stubEnv("NODE_PATH", modules);
      for (const arch of ["sm_80", "gfx90a"]) {
        const { content } = await deviceCode.bitcode(classicKernel(name).program, { arch, checked: true });
        expect(spawnSync("llvm-dis-14", { input: content, encoding: "utf8" }).stdout).toContain(
          `void @${name}(`,
        );
      }
    });
  }
});
