import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { needs } from "../../../../scripts/test/needs.ts";
import { loadAddon } from "../../src/native/addon.ts";
import { buildAddon } from "../../src/native/build.ts";
import { cacheFolder } from "../../src/native/locations.ts";
import { installedLlvmVersions, loadLlvm } from "../../src/native/llvm.ts";

const versions = installedLlvmVersions();

const entry = (body: string) => `
declare double @cbrt(double)
declare void @nowhere()
define i32 @entry(ptr %args, ptr %report, ptr %scratch, i64 %first, i64 %end, i32 %worker) {
${body}
}`;

const countBlocks = entry(`
  %count = sub i64 %end, %first
  atomicrmw add ptr %report, i64 %count monotonic
  ret i32 0`);

afterEach(() => vi.unstubAllEnvs());

describe.runIf(needs("LLVM", versions.length > 0)).each(versions)("LLVM %i", (version) => {
  async function load(ir: string) {
    const llvm = await loadLlvm(String(version));
    const object = llvm.compile({ ...llvm.host, ir, largeCodeModel: true, output: "object" });
    return llvm.load(object, "entry", []);
  }

  test("runs every block once, on the caller and on the pool", async () => {
    const kernel = await load(countBlocks);
    const counts = [1, 2, 7, 100_003].flatMap((blocks) =>
      [1, 3].map(async (threads) => {
        const count = new BigInt64Array(new ArrayBuffer(8));
        kernel.run(new ArrayBuffer(8), count.buffer, blocks, 0);
        await kernel.start(new ArrayBuffer(8), count.buffer, blocks, 100, threads);
        expect(Number(count[0])).toBe(2 * blocks);
      }),
    );
    await Promise.all(counts);
  });

  test("a launch leaves the event loop free, and outlives the release of its kernel", async () => {
    const kernel = await load(
      entry(`
        br label %wait
      wait:
        %flag = load atomic i32, ptr %report monotonic, align 4
        %set = icmp ne i32 %flag, 0
        br i1 %set, label %done, label %wait
      done:
        ret i32 1`),
    );
    const flag = new Int32Array(new ArrayBuffer(4));
    const running = kernel.start(new ArrayBuffer(8), flag.buffer, 1e12, 0, 2);
    kernel.release();
    kernel.release();
    setTimeout(() => (flag[0] = 1), 5);
    await running;
    expect(flag[0]).toBe(1);
    expect(() => kernel.run(new ArrayBuffer(8), flag.buffer, 1, 0)).toThrow("released");
  });

  test("finds the C library, and names a symbol that it cannot find", async () => {
    const kernel = await load(
      entry(`
        %x = load double, ptr %args
        %y = call double @cbrt(double %x)
        store double %y, ptr %report
        ret i32 0`),
    );
    const result = new Float64Array(new ArrayBuffer(8));
    kernel.run(Float64Array.of(8).buffer, result.buffer, 1, 0);
    expect(result[0]).toBe(2);
    await expect(load(entry("call void @nowhere()\nret i32 0"))).rejects.toThrow("nowhere");
  });

  test("turns LLVM's complaints into exceptions", async () => {
    const llvm = await loadLlvm(String(version));
    const options = { ...llvm.host, ir: countBlocks, output: "assembly" } as const;
    expect(() => llvm.compile({ ...options, ir: "nonsense" })).toThrow("expected top-level entity");
    expect(() => llvm.compile({ ...options, passes: "nonsense" })).toThrow("nonsense");
    expect(() => llvm.compile({ ...options, triple: "nonsense" })).toThrow(/target/i);
    expect(() => llvm.compile({ ...options, libraries: [Uint8Array.of(1, 2, 3, 4)] })).toThrow(/bitcode/i);
  });
});

test.runIf(versions.length > 0)("memory is zeroed and aligned, and can be freed early", async () => {
  const addon = await loadAddon();
  for (const size of [0, 1, 100, 3 << 20]) {
    const bytes = new Uint8Array(addon.allocate(size));
    expect(bytes.length).toBe(size);
    expect(bytes.includes(1)).toBe(false);
    expect(addon.addressOf(bytes) % 64n).toBe(0n);
    addon.free(bytes.buffer);
    expect(bytes.length).toBe(0);
  }
});

test("a relative cache folder starts from the working folder, since Node loads an addon by its whole path", () => {
  vi.stubEnv("WARPLOOM_CACHE", "cache");
  expect(cacheFolder()).toBe(join(process.cwd(), "cache"));
  vi.unstubAllEnvs();
});

test("a missing compiler or LLVM is named", async () => {
  await expect(loadLlvm("99")).rejects.toThrow("LLVM 99 was not found");
  const cache = mkdtempSync(join(tmpdir(), "warploom-"));
  vi.stubEnv("WARPLOOM_CACHE", cache);
  vi.stubEnv("CXX", "no-such-compiler");
  await expect(buildAddon()).rejects.toThrow("No C++ compiler was found (tried no-such-compiler)");
  rmSync(cache, { recursive: true });
});
