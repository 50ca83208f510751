import { cudaLimits } from "@warploom/ir";
import { cString, type Library, output } from "./gpu/library.ts";
import { moduleDriver } from "./gpu/module-driver.ts";
import { sharedFailures } from "./gpu/vendor.ts";

/** From cuda.h. */
export const cu = {
  CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK: 1,
  CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_X: 2,
  CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_Y: 3,
  CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_Z: 4,
  CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_X: 5,
  CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_Y: 6,
  CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_Z: 7,
  CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT: 16,
  CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR: 75,
  CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR: 76,
  CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN: 97,
  CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES: 8,
  CU_JIT_ERROR_LOG_BUFFER: 5,
  CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES: 6,
  CU_LAUNCH_PARAM_END_AS_INT: 0,
  CUDA_ERROR_UNSUPPORTED_PTX_VERSION: 222,
  CUDA_ERROR_SYSTEM_DRIVER_MISMATCH: 803,
} as const;

function deviceAt(library: Library, index: number): number {
  return output(Int32Array, (out) => library.call("cuDeviceGet", out, index));
}

export const cudaDriver = moduleDriver({
  name: "nvidia",
  api: {
    id: "cuda",
    title: "CUDA",
    variable: "WARPLOOM_CUDA",
    files: { linux: ["libcuda.so.1"], win32: ["nvcuda.dll"] },
    advice: "It comes with NVIDIA's graphics driver, and needs an NVIDIA GPU.",
    failures: {
      ...sharedFailures,
      [cu.CUDA_ERROR_UNSUPPORTED_PTX_VERSION]: { code: "device-error", advice: "Update NVIDIA's driver." },
      [cu.CUDA_ERROR_SYSTEM_DRIVER_MISMATCH]: {
        code: "device-error",
        advice: "Restart the machine, so that the updated driver is loaded.",
      },
    },
    describe(status, library) {
      const text = output(BigUint64Array, (out) => library.status("cuGetErrorString", status, out));
      return library.native.readString(text) || "unknown error";
    },
  },

  names: {
    init: "cuInit",
    countDevices: "cuDeviceGetCount",
    allocate: "cuMemAlloc_v2",
    free: "cuMemFree_v2",
    pin: "cuMemHostRegister_v2",
    unpin: "cuMemHostUnregister",
    fill: "cuMemsetD8Async",
    upload: "cuMemcpyHtoDAsync_v2",
    download: "cuMemcpyDtoHAsync_v2",
    findKernel: "cuModuleGetFunction",
    kernelAttribute: "cuFuncGetAttribute",
    unloadModule: "cuModuleUnload",
    createStream: "cuStreamCreate",
    synchronize: "cuStreamSynchronize",
    destroyStream: "cuStreamDestroy_v2",
    createEvent: "cuEventCreate",
    recordEvent: "cuEventRecord",
    elapsedTime: "cuEventElapsedTime",
    destroyEvent: "cuEventDestroy_v2",
    launch: "cuLaunchKernel",
  },
  endOfExtra: BigInt(cu.CU_LAUNCH_PARAM_END_AS_INT),

  describe(library, index) {
    const device = deviceAt(library, index);
    const read = (attribute: number): number =>
      output(Int32Array, (out) => library.call("cuDeviceGetAttribute", out, attribute, device));
    const name = new Uint8Array(256);
    library.call("cuDeviceGetName", name, name.length, device);
    const memory = output(BigUint64Array, (out) => library.call("cuDeviceTotalMem_v2", out, device));
    const major = read(cu.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR);
    const arch = `sm_${major}${read(cu.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR)}`;
    return {
      name: cString(name),
      arch,
      details: `${arch}, ${read(cu.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT)} multiprocessors, ${memory >> 20n} MiB`,
      limits: {
        threadsPerBlock: read(cu.CU_DEVICE_ATTRIBUTE_MAX_THREADS_PER_BLOCK),
        block: [
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_X),
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_Y),
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_BLOCK_DIM_Z),
        ],
        grid: [
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_X),
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_Y),
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_GRID_DIM_Z),
        ],
        sharedBytes: Math.max(
          read(cu.CU_DEVICE_ATTRIBUTE_MAX_SHARED_MEMORY_PER_BLOCK_OPTIN),
          cudaLimits.sharedBytes,
        ),
      },
    };
  },

  /** The primary context is the one that other libraries in the process use. It is kept until the process ends. */
  open: (library, index) => [
    "cuCtxSetCurrent",
    output(BigUint64Array, (out) => library.call("cuDevicePrimaryCtxRetain", out, deviceAt(library, index))),
  ],

  loadModule(module, ptx, log) {
    const options = Int32Array.of(cu.CU_JIT_ERROR_LOG_BUFFER, cu.CU_JIT_ERROR_LOG_BUFFER_SIZE_BYTES);
    const text = new TextDecoder().decode(ptx);
    return ["cuModuleLoadDataEx", module, text, options.length, options, [log, BigInt(log.length)]];
  },

  /** Beyond 48 KiB in all, a kernel has to ask first. */
  reserveShared: (kernel, bytes) =>
    bytes > 0
      ? [["cuFuncSetAttribute", kernel, cu.CU_FUNC_ATTRIBUTE_MAX_DYNAMIC_SHARED_SIZE_BYTES, bytes]]
      : [],
});
