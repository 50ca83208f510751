/** Runs exports as their users would: from the text and the manual, with none of Warploom's runtime. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { alignUp } from "@warploom/ir";
import { systemPython } from "../../../../scripts/test/needs.ts";
import { exportSource, reportWords, type ExportOptions, type SourceTarget } from "../../src/index.ts";
import { bytesOf, flatArguments, isArray, scalarBytes, type Launch } from "./launches.ts";

export type Results = (Uint8Array | undefined)[];

export function exported(
  { program, shape }: Launch,
  target: SourceTarget,
  options: ExportOptions = {},
): string {
  const { code, diagnostics } = exportSource(program, target, { block: shape.block, ...options });
  assert(code, diagnostics[0]?.message);
  return code.text;
}

function inFolder<T>(use: (folder: string) => T): T {
  const folder = mkdtempSync(join(tmpdir(), "warploom-export-"));
  try {
    return use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function run(folder: string, [command, ...args]: readonly string[], env = {}) {
  const { status, stdout, stderr } = spawnSync(command!, args, {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, ...env },
  });
  return { status, stdout, stderr };
}

/** One file for all, as a compiler spends most of its time on the vendor's headers. */
function together(sources: readonly string[]): string {
  return sources
    .map((text, i) =>
      text.replace("namespace warploom", `namespace export${i}`).replace(/_t launch_/, `_t launch${i}_`),
    )
    .join("");
}

export function compile(sources: readonly string[], file: string, command: readonly string[], env = {}) {
  return inFolder((folder) => {
    writeFileSync(join(folder, file), together(sources));
    return run(folder, [...command, file], env);
  });
}

/** Puts each array in a file named by its launch and its parameter, and reads them back afterwards. */
function withArrayFiles<T>(
  launches: readonly Launch[],
  use: (folder: string) => T,
): T & { results: Results[] } {
  return inFolder((folder) => {
    const eachArray = <R>(visit: (file: string, bytes: Uint8Array) => R) =>
      launches.map(({ args }, n) =>
        args.map((argument, i) =>
          isArray(argument) ? visit(join(folder, `${n}-${i}`), bytesOf(argument)) : undefined,
        ),
      );
    eachArray(writeFileSync);
    return { ...use(folder), results: eachArray((file) => readFileSync(file)) };
  });
}

export function runOpencl(launches: readonly Launch[], under: readonly string[], options?: ExportOptions) {
  return withArrayFiles(launches, (folder) => {
    const list = launches.map((launch, n) => {
      const { grid, block, sharedBytes } = launch.shape;
      const flat = flatArguments(launch).map((part) =>
        typeof part === "number" ? { file: `${n}-${part}` } : { bytes: [...scalarBytes(part)] },
      );
      const local = sharedBytes > 0 ? [{ local: sharedBytes }] : [];
      return {
        source: exported(launch, "opencl", options),
        arguments: [...flat, ...local],
        block,
        threads: grid.map((count, axis) => count * block[axis]!),
      };
    });
    writeFileSync(join(folder, "launches.json"), JSON.stringify(list));
    return run(
      folder,
      [...under, systemPython, join(import.meta.dirname, "run_opencl.py"), "launches.json"],
      { PYOPENCL_NO_CACHE: "1" },
    );
  });
}

const hostHarness = `
  #include "${join(import.meta.dirname, "../../../../native/test/cuda_on_host.h")}"
  #include <fcntl.h>
  #include <sys/mman.h>
  #include <unistd.h>
  struct Array {
    void* data;
    Array(const char* path) {
      int file = open(path, O_RDWR);
      data = mmap(nullptr, lseek(file, 0, SEEK_END), PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    }
    template <typename T> operator T*() { return static_cast<T*>(data); }
  };
  struct Scalar {
    unsigned long long bits;
    template <typename T> operator T() { return host::Bits<T>(bits); }
  };
`;

/** Any undefined behaviour in the exports, such as a signed overflow, ends the program. */
export function runCudaOnHost(launches: readonly Launch[], options?: ExportOptions) {
  const sources = launches.map((launch) =>
    exported(launch, "cuda", options)
      .replaceAll(/^#include.*|^extern "C"[^}]*}/gm, "")
      .replace(/^extern __shared__.* (\w+)\[\];/m, "auto* const $1 = ::dynamic_shared;"),
  );
  const calls = launches.map((launch, n) => {
    const args = flatArguments(launch).map((part) =>
      typeof part === "number"
        ? `Array("${n}-${part}")`
        : `Scalar{0x${Buffer.from(scalarBytes(part)).reverse().toString("hex")}}`,
    );
    const [, entry] = /__global__ void (\w+)/.exec(sources[n]!)!;
    const held = args.map((value, i) => `a${i} = ${value}`).join();
    return `host::Launch({${launch.shape.grid}}, {${launch.shape.block}}, [${held}]() mutable { export${n}::${entry}(${args.map((_, i) => `a${i}`)}); });`;
  });
  return withArrayFiles(launches, (folder) => {
    writeFileSync(
      join(folder, "main.cc"),
      `${hostHarness}${together(sources)}int main() {\n${calls.join("\n")}\n}`,
    );
    const checks = [
      "-fsanitize=signed-integer-overflow,shift,integer-divide-by-zero,float-cast-overflow",
      "-fsanitize-undefined-trap-on-error",
    ];
    const built = run(folder, ["g++", "-std=c++17", ...checks, "main.cc"]);
    return built.status === 0 ? run(folder, ["./a.out"]) : built;
  });
}

const usage = { mapRead: 0x1, copySource: 0x4, copyTarget: 0x8, uniform: 0x40, storage: 0x80 };

/** The report buffer, if there is one, follows the arguments in the results. */
export async function runWgsl(device: GPUDevice, launch: Launch, options?: ExportOptions): Promise<Results> {
  const code = exported(launch, "wgsl", options);
  const pipeline = await device.createComputePipelineAsync({
    layout: "auto",
    compute: { module: device.createShaderModule({ code }) },
  });
  device.pushErrorScope("validation");
  const upload = (bytes: Uint8Array, use: number) => {
    const buffer = device.createBuffer({
      size: alignUp(bytes.length, 4),
      usage: use | usage.copySource,
      mappedAtCreation: true,
    });
    new Uint8Array(buffer.getMappedRange()).set(bytes);
    buffer.unmap();
    return buffer;
  };
  const words = flatArguments(launch).flatMap((part) => {
    if (typeof part === "number") return [];
    return [
      ...scalarBytes(
        part.type === "float32"
          ? part
          : { type: "uint32", value: BigInt.asUintN(32, BigInt(part.value as bigint)) },
      ),
    ];
  });
  const contents = [
    ...launch.args.map((argument) => (isArray(argument) ? bytesOf(argument) : undefined)),
    ...(code.includes("words of zeros") ? [new Uint8Array(4 * reportWords)] : []),
  ];
  const storage = contents.map((bytes) => bytes && upload(bytes, usage.storage));
  const bound = [
    upload(Uint8Array.from(words), usage.uniform),
    ...storage.filter((buffer) => buffer !== undefined),
  ];
  const entries = bound.map((buffer, binding) => ({ binding, resource: { buffer } }));
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginComputePass();
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
  pass.dispatchWorkgroups(...launch.shape.grid);
  pass.end();
  const copies = storage.map((buffer) => {
    const copy =
      buffer && device.createBuffer({ size: buffer.size, usage: usage.mapRead | usage.copyTarget });
    if (copy) encoder.copyBufferToBuffer(buffer, 0, copy, 0, copy.size);
    return copy;
  });
  device.queue.submit([encoder.finish()]);
  assert.equal((await device.popErrorScope())?.message, undefined);
  return Promise.all(
    copies.map((copy) => copy?.mapAsync(1).then(() => new Uint8Array(copy.getMappedRange().slice(0)))),
  );
}

/** Importing Dawn after Warploom's driver has looked for it lets it find the same adapters. */
export async function openDawn(): Promise<{ gpu: GPU; device: GPUDevice }> {
  const gpu = (await import("webgpu")).create([]);
  const adapter = (await gpu.requestAdapter())!;
  const { maxComputeInvocationsPerWorkgroup, maxComputeWorkgroupSizeX, maxStorageBuffersPerShaderStage } =
    adapter.limits;
  const requiredLimits = {
    maxComputeInvocationsPerWorkgroup,
    maxComputeWorkgroupSizeX,
    maxStorageBuffersPerShaderStage,
  };
  return { gpu, device: await adapter.requestDevice({ requiredLimits }) };
}
