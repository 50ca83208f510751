/** What the runner uses. Programs get library.ts. */
export {
  defaultDeviceId,
  describeMissing,
  listDevices,
  openDevice,
  statusesOf,
  type DeviceStatus,
} from "./devices/registry.ts";
export { chooseKernel, loadFile, readUserFile, systemReason } from "./files.ts";
export { mergeExtensions } from "./launch/definition.ts";
export { gapsOf } from "./plan/data.ts";
export { exportJob, exportTargets, type ExportTarget } from "./plan/export.ts";
export { KernelStore, type Job } from "./plan/job.ts";
export { applyOverrides } from "./plan/overrides.ts";
export { runJob, type Timings } from "./plan/run.ts";
export type { NamedArray } from "./plan/session.ts";
export { median, tuneJob, type Trial } from "./plan/tune.ts";
export type { ComputeDevice } from "./stream.ts";
