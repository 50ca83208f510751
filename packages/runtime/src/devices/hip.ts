import type { Dim3 } from "@warploom/ir";
import { cString } from "./gpu/library.ts";
import { moduleDriver } from "./gpu/module-driver.ts";
import { sharedFailures } from "./gpu/vendor.ts";

/** The offsets of fields in hipDeviceProp_t. */
export const hipProperties = {
  name: 0,
  totalGlobalMem: 256,
  sharedMemPerBlock: 264,
  maxThreadsPerBlock: 280,
  maxThreadsDim: 284,
  maxGridSize: 296,
  multiProcessorCount: 336,
  gcnArchName: 396,
} as const;

/** From hip_runtime_api.h. */
export const hip = {
  HIP_LAUNCH_PARAM_END: 3,
  hipErrorInvalidDevice: 101,
  hipErrorNoBinaryForGpu: 209,
} as const;

export const hipDriver = moduleDriver({
  name: "amd",
  api: {
    id: "hip",
    title: "HIP",
    variable: "WARPLOOM_HIP",
    files: {
      linux: [
        ...["", ".7", ".6", ".5"].map((version) => `libamdhip64.so${version}`),
        `${process.env.ROCM_PATH ?? "/opt/rocm"}/lib/libamdhip64.so`,
      ],
      win32: ["amdhip64_7.dll", "amdhip64_6.dll", "amdhip64.dll"],
    },
    advice: "It comes with ROCm, and needs an AMD GPU.",
    failures: {
      ...sharedFailures,
      // With no GPU, hipInit gives this in place of hipErrorNoDevice.
      [hip.hipErrorInvalidDevice]: {
        code: "device-error",
        advice: "Check that an AMD GPU is fitted and its driver loaded.",
      },
      [hip.hipErrorNoBinaryForGpu]: { code: "device-error", advice: "This ROCm may not support the GPU." },
    },
    describe: (status, { native }) => native.readString(native.call(["hipGetErrorString", status])),
  },

  names: {
    init: "hipInit",
    countDevices: "hipGetDeviceCount",
    allocate: "hipMalloc",
    free: "hipFree",
    pin: "hipHostRegister",
    unpin: "hipHostUnregister",
    fill: "hipMemsetD8Async",
    upload: "hipMemcpyHtoDAsync",
    download: "hipMemcpyDtoHAsync",
    findKernel: "hipModuleGetFunction",
    kernelAttribute: "hipFuncGetAttribute",
    unloadModule: "hipModuleUnload",
    createStream: "hipStreamCreateWithFlags",
    synchronize: "hipStreamSynchronize",
    destroyStream: "hipStreamDestroy",
    createEvent: "hipEventCreateWithFlags",
    recordEvent: "hipEventRecord",
    elapsedTime: "hipEventElapsedTime",
    destroyEvent: "hipEventDestroy",
    launch: "hipModuleLaunchKernel",
  },
  endOfExtra: BigInt(hip.HIP_LAUNCH_PARAM_END),

  describe(library, index) {
    // Far more than the structure takes, in case a release has made it longer.
    const bytes = new Uint8Array(4096);
    library.call("hipGetDeviceProperties", bytes, index);
    const view = new DataView(bytes.buffer);
    const int = (offset: number): number => view.getInt32(offset, true);
    const size = (offset: number): bigint => view.getBigUint64(offset, true);
    const dim3 = (offset: number): Dim3 => [int(offset), int(offset + 4), int(offset + 8)];
    // Features follow the name, as in gfx90a:sramecc+:xnack-. Our code runs with any setting of them.
    const arch = cString(bytes.subarray(hipProperties.gcnArchName)).replace(/:.*/, "");
    const memory = size(hipProperties.totalGlobalMem) >> 20n;
    return {
      name: cString(bytes.subarray(hipProperties.name)) || arch,
      arch,
      details: `${arch}, ${int(hipProperties.multiProcessorCount)} compute units, ${memory} MiB`,
      limits: {
        threadsPerBlock: int(hipProperties.maxThreadsPerBlock),
        block: dim3(hipProperties.maxThreadsDim),
        grid: dim3(hipProperties.maxGridSize),
        sharedBytes: Number(size(hipProperties.sharedMemPerBlock)),
      },
    };
  },

  open: (_, index) => ["hipSetDevice", index],
  loadModule: (module, codeObject) => ["hipModuleLoadData", module, codeObject],
  reserveShared: () => [],
});
