import { existsSync } from "node:fs";
import { cudaLimits, required } from "@warploom/ir";
import { NativeUnavailable } from "../../native/missing.ts";
import { installCommandFor } from "../../toolchain/install-commands.ts";
import type { DeviceInfo, Driver } from "../device.ts";
import { discovery } from "../gpu/library.ts";
import { WebgpuDevice } from "./device.ts";

/** A device starts from WebGPU's modest defaults, whatever its adapter can do, unless it asks for more. */
const raisedLimits = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
  "maxUniformBufferBindingSize",
  "maxComputeWorkgroupStorageSize",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupSizeX",
  "maxComputeWorkgroupSizeY",
  "maxComputeWorkgroupSizeZ",
  "maxComputeWorkgroupsPerDimension",
] as const;

/** Chromium's Vulkan driver for the CPU. Dawn puts every real GPU before it. */
const swiftShaderManifests = ["/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"].map(
  (folder) => `${folder}/vk_swiftshader_icd.json`,
);

/** Dawn shuts down when this is collected. */
let dawn: Promise<GPU> | undefined;

export const webgpuDriver: Driver = {
  discover: () =>
    discovery(async () => {
      const devices = (await findAdapters()).map(describe);
      if (devices.length > 0) return { devices };
      return {
        missing: "WebGPU finds no adapter. Install your GPU's Vulkan driver, or Chromium to run on the CPU.",
        install: installCommandFor("vulkan"),
      };
    }),

  async open(index) {
    const adapter = required((await findAdapters())[index], "a WebGPU adapter");
    const device = await adapter.requestDevice({
      requiredFeatures: adapter.features.has("timestamp-query") ? ["timestamp-query"] : [],
      requiredLimits: Object.fromEntries(raisedLimits.map((name) => [name, adapter.limits[name]])),
    });
    return new WebgpuDevice(device);
  },
};

async function startDawn(): Promise<GPU> {
  const { create } = await import("webgpu").catch((error: NodeJS.ErrnoException) => {
    const fact =
      error.code === "ERR_MODULE_NOT_FOUND" ? "is not installed" : `does not load (${error.message})`;
    throw new NativeUnavailable(`The optional package webgpu ${fact}.`, "npm install webgpu");
  });
  const swiftShader = swiftShaderManifests.find((file) => existsSync(file));
  if (swiftShader) process.env.VK_ADD_DRIVER_FILES ??= swiftShader;
  // Browsers blur timestamps for privacy, and Dawn does so by default.
  return create(["disable-dawn-features=timestamp_quantization"]);
}

/** WebGPU has no list of adapters. Asking for each preference finds a laptop's two. */
async function findAdapters(): Promise<GPUAdapter[]> {
  const gpu = await (dawn ??= startDawn());
  const fast = await gpu.requestAdapter({ powerPreference: "high-performance" });
  if (!fast) return [];
  const frugal = await gpu.requestAdapter({ powerPreference: "low-power" });
  return frugal && frugal.info.device !== fast.info.device ? [fast, frugal] : [fast];
}

function describe({ info, limits }: GPUAdapter): DeviceInfo {
  const name = [info.vendor, info.device.replaceAll("-", " ").trim()].filter(Boolean).join(" ");
  return {
    name,
    details: info.isFallbackAdapter ? `${info.description}, on the CPU` : info.description,
    limits: {
      threadsPerBlock: limits.maxComputeInvocationsPerWorkgroup,
      block: [
        limits.maxComputeWorkgroupSizeX,
        limits.maxComputeWorkgroupSizeY,
        limits.maxComputeWorkgroupSizeZ,
      ],
      // A grid beyond the adapter's own limit becomes several dispatches.
      grid: cudaLimits.grid,
      sharedBytes: limits.maxComputeWorkgroupStorageSize,
    },
  };
}
