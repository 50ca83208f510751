import type { Driver } from "./device.ts";

/** Every kind of device, in the order that they are listed. Each is loaded only when it is asked for. */
export const drivers: Readonly<Record<string, () => Promise<Driver>>> = {
  cpu: async () => (await import("./cpu/driver.ts")).cpuDriver,
  sim: async () => (await import("./sim.ts")).simDriver,
  opencl: async () => (await import("./opencl/driver.ts")).openclDriver,
  webgpu: async () => (await import("./webgpu/driver.ts")).webgpuDriver,
  cuda: async () => (await import("./cuda.ts")).cudaDriver,
  hip: async () => (await import("./hip.ts")).hipDriver,
};
