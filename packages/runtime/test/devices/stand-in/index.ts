/** Stand-in CUDA and HIP libraries. With one installed, the real `cuda` or `hip` device runs kernels on the host. */
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { hasCommand, needs } from "../../../../../scripts/test/needs.ts";
import type { Device, Driver } from "../../../src/devices/device.ts";
import { drivers } from "../../../src/devices/drivers.ts";
import { loadLlvm } from "../../../src/native/llvm.ts";
import { cacheFolder, installRoot } from "../../../src/native/locations.ts";
import { vendorHeaders } from "./headers.ts";
import { writeHostCode } from "./host-code.ts";

type StandInApi = "cuda" | "hip";

export function canStandIn(api: StandInApi): boolean {
  const { header, present } = vendorHeaders(api);
  return needs(header, present) && needs("ld.lld", hasCommand("ld.lld"));
}

let folder: string | undefined;

/** Call it before the device is first opened or listed. */
export async function installStandIn(api: StandInApi): Promise<void> {
  if (!folder) {
    process.env.STAND_IN_FOLDER = folder = mkdtempSync(join(tmpdir(), "warploom-stand-in-"));
  }
  const library = (process.env[`WARPLOOM_${api.toUpperCase()}`] = build(api));
  const driver = await drivers[api]!();
  const { open } = driver;
  (driver as { open: Driver["open"] }).open = async (index) => withHostCode(await open(index), library);
}

export function removeStandInFiles(): void {
  if (folder) rmSync(folder, { recursive: true, force: true });
}

/** The calls that the stand-ins got during `work`. `live` counts buffers, streams, events, modules and pinnings. */
export async function callsDuring(work: () => unknown) {
  const log = join(folder!, "calls.log");
  rmSync(log, { force: true });
  await work();
  const lines = readFileSync(log, "utf8").trim().split("\n");
  return lines
    .map((line) => line.split(" "))
    .map(([name, status, live]) => ({ name, status: +status!, live: +live! }));
}

/** The code cache is where a device shows both its IR and the image that it will load. */
function withHostCode(device: Device, library: string): Device {
  const compile = device.compile.bind(device);
  device.compile = (program, options) =>
    compile(program, {
      ...options,
      cache: {
        async remember([ir], build) {
          const image = await build();
          writeHostCode(await loadLlvm(), ir as string, image, library, folder!);
          return image;
        },
      },
    });
  return device;
}

function build(api: StandInApi): string {
  const sources = join(installRoot(), "native", "test", "stand_in");
  const extra = process.env.WARPLOOM_CXXFLAGS?.split(" ").filter(Boolean) ?? [];
  const digest = createHash("sha256").update(extra.join());
  for (const file of readdirSync(sources)) digest.update(readFileSync(join(sources, file)));
  const library = join(cacheFolder(), "stand-ins", `${api}-${digest.digest("hex").slice(0, 16)}.so`);
  if (!existsSync(library)) {
    mkdirSync(join(library, ".."), { recursive: true });
    const flags = [
      "-std=c++17",
      "-Wall",
      "-Wextra",
      "-Werror",
      "-shared",
      "-fPIC",
      "-Wl,-Bsymbolic",
      ...extra,
    ];
    const files = [`${api}.cc`, "gpu.cc", "threads.cc", "-ldl", "-o", `${library}.${process.pid}`];
    execFileSync("c++", [...flags, ...vendorHeaders(api).flags, ...files], { cwd: sources });
    renameSync(`${library}.${process.pid}`, library);
  }
  return library;
}
