/** What `import … from "warploom"` gives. docs/library.md describes each of these, and a test pins the list. */
export { hostArray, valuesOf } from "@warploom/data";
export { annotate, DiagnosticError, query, types } from "@warploom/ir";
export type { ast, Diagnostic, Extensions as Plugin, HostArray, Type } from "@warploom/ir";
export { listDevices, openDevice, type DeviceStatus } from "./devices/registry.ts";
export {
  currentLaunchConfig,
  ensureCurrentLaunchConfig,
  type LaunchConfig,
  type PreLaunchCallback,
} from "./launch/config.ts";
export {
  registerArgHandler,
  type ArgExtension,
  type ArgHandler,
  type KernelArgument,
} from "./launch/handlers.ts";
export type { Kernel, LaunchOptions } from "./launch/kernel.ts";
export type { LaunchResult } from "./launch/launch.ts";
export { kernelFromSource, loadKernel, type KernelOptions } from "./launch/load.ts";
export { registerNdarray } from "./launch/ndarray.ts";
export { scalar } from "./launch/values.ts";
export { deviceArray, deviceArrayLike, toDevice, type DeviceArray } from "./memory/device-array.ts";
export { deregister, register, withRegistered } from "./memory/pinning.ts";
export type { ComputeDevice, Stream, TimingEvent } from "./stream.ts";
export { pythonNode } from "@warploom/graph";
