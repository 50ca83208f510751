/** The shape of the cpu device's code. The conformance suite tests what it means. */
import { emitCpuModule, type CpuModule, type CpuTarget } from "@warploom/codegen";
import { describe, expect, test } from "vitest";
import { classicKernel, classicNames } from "../../../../bench/classic.ts";
import { needs } from "../../../../scripts/test/needs.ts";
import { typedKernel } from "../../../python/test/compile.ts";
import { hostAssembly } from "../../src/devices/cpu/assembly.ts";
import { compileForCpu } from "../../src/devices/cpu/compile.ts";
import { installedLlvmVersions, loadLlvm } from "../../src/native/llvm.ts";

const widths = [128, 256, 512] as const;

function classic(name: string, target: CpuTarget): CpuModule {
  const { program, block } = classicKernel(name);
  return emitCpuModule(program, { block, target });
}

function emitted(source: string, block = [16, 16, 1] as const): CpuModule {
  return emitCpuModule(typedKernel(source, { rules: "numba" }), { block, target: { vectorBits: 256 } });
}

test.each(widths)("saxpy has vector loads and stores and no gather, at %i bits", (vectorBits) => {
  const { text, tiling } = classic("saxpy", { vectorBits });
  expect(tiling.lanes).toBeGreaterThanOrEqual(vectorBits / 32);
  expect(text).toContain(`load <${tiling.lanes} x float>`);
  expect(text).toContain(`store <${tiling.lanes} x float>`);
  expect(text).not.toMatch(/gather|scatter/);
});

test("the lanes follow the rows of an array, whichever axis of the grid does", () => {
  const copy = (index: string) => `
    def copy(a: float32[:, ::1], out: float32[:, ::1]):
        x, y = cuda.grid(2)
        out[${index}] = a[${index}]`;
  expect(emitted(copy("y, x")).tiling.axes[0]).toBe(0);
  expect(emitted(copy("x, y")).tiling.axes[0]).toBe(1);
  expect(emitted(copy("x, y")).text).not.toContain("gather");
});

test("a kernel that would do little but gather runs one thread at a time", () => {
  const { tiling } = emitted(`
    def rows(starts: int32[::1], at: int32[::1], x: float64[::1], out: float64[::1]):
        row = cuda.grid(1)
        total = 0.0
        for k in range(starts[row], starts[row + 1]):
            total += x[at[k]]
        out[row] = total`);
  expect(tiling.lanes).toBe(1);
});

test("a float64 variable that only holds float32 values stays narrow", () => {
  const { text } = emitted(`
    def least(x: float32[:, ::1], out: float32[::1]):
        i = cuda.grid(1)
        best = math.inf
        for k in range(x.shape[0]):
            if x[k, i] < best:
                best = x[k, i]
        out[i] = best`);
  expect(text).toMatch(/phi <\d+ x float>/);
  expect(text).not.toMatch(/phi <\d+ x double>/);
});

test("a grid-stride loop asks for its next elements", () => {
  expect(classic("histogram", { vectorBits: 256 }).text).toContain("llvm.prefetch");
});

test("masks cross branches as whole lanes, unless there are mask registers", () => {
  expect(classic("mandelbrot", { vectorBits: 256 }).text).not.toMatch(/phi <\d+ x i1>/);
  expect(classic("mandelbrot", { vectorBits: 512 }).text).toMatch(/phi <\d+ x i1>/);
});

const versions = installedLlvmVersions();

describe.runIf(needs("LLVM", versions.length > 0))("machine code", () => {
  const machines = [
    [{ triple: "aarch64-unknown-linux-gnu", cpu: "cortex-a72", features: "" }, 128, /fmla\s+v\d+\.4s/],
    [{ triple: "x86_64-unknown-linux-gnu", cpu: "haswell", features: "" }, 256, /vfmadd\d+ps.*ymm/],
    [{ triple: "x86_64-unknown-linux-gnu", cpu: "skylake-avx512", features: "" }, 512, /vfmadd\d+ps.*zmm/],
  ] as const;

  test.each(machines)("every benchmark kernel compiles for %o", async (machine, vectorBits, multiplyAdd) => {
    const llvm = await loadLlvm();
    for (const name of classicNames) {
      expect(
        compileForCpu(llvm, machine, classic(name, { vectorBits }).text, "object").length,
      ).toBeGreaterThan(0);
    }
    expect(
      compileForCpu(llvm, machine, classic("matmul", { vectorBits }).text, "assembly").toString(),
    ).toMatch(multiplyAdd);
  });

  test("the host's assembly leads back to the source", async () => {
    const { program, block } = classicKernel("saxpy");
    const { text, origins } = await hostAssembly(program, block);
    const multiplying = text
      .split("\n")
      .findIndex((line) => /^\s+v?f?(madd|mul|mla)\w*s?\s.*(mm\d|\.4s)/.test(line));
    expect(origins[multiplying]).toContainEqual(expect.objectContaining({ line: 16 }));
  });
});
