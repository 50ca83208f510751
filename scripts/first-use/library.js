/** The library of an install that has no dist/. It awaits nothing, so that `require` can load it too. */
import { createRequire } from "node:module";
import { join } from "node:path";
import { buildOnFirstUse } from "./cached-build.js";

/** @type {typeof import("../../packages/runtime/src/library.ts")} */
const library = createRequire(import.meta.url)(join(buildOnFirstUse(), "library.js"));

export const {
  annotate,
  currentLaunchConfig,
  deregister,
  deviceArray,
  deviceArrayLike,
  DiagnosticError,
  ensureCurrentLaunchConfig,
  hostArray,
  kernelFromSource,
  listDevices,
  loadKernel,
  openDevice,
  pythonNode,
  query,
  register,
  registerArgHandler,
  registerNdarray,
  scalar,
  toDevice,
  types,
  valuesOf,
  withRegistered,
} = library;
