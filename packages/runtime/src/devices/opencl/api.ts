import { type Api, type Argument, cString, type Library, output } from "../gpu/library.ts";

/** From CL/cl.h. */
export const cl = {
  CL_TRUE: 1,
  CL_DEVICE_NOT_FOUND: -1,
  CL_MEM_OBJECT_ALLOCATION_FAILURE: -4,
  CL_OUT_OF_RESOURCES: -5,
  CL_OUT_OF_HOST_MEMORY: -6,
  CL_BUILD_PROGRAM_FAILURE: -11,
  CL_EXEC_STATUS_ERROR_FOR_EVENTS_IN_WAIT_LIST: -14,
  CL_INVALID_VALUE: -30,
  CL_INVALID_COMMAND_QUEUE: -36,
  CL_INVALID_ARG_SIZE: -51,
  CL_INVALID_KERNEL_ARGS: -52,
  CL_INVALID_WORK_GROUP_SIZE: -54,
  CL_INVALID_WORK_ITEM_SIZE: -55,
  CL_INVALID_BUFFER_SIZE: -61,
  CL_INVALID_GLOBAL_WORK_SIZE: -63,
  CL_PLATFORM_NOT_FOUND_KHR: -1001,
  CL_DEVICE_TYPE_GPU: 4,
  CL_DEVICE_TYPE_ALL: 0xffffffff,
  CL_DEVICE_TYPE: 0x1000,
  CL_DEVICE_MAX_COMPUTE_UNITS: 0x1002,
  CL_DEVICE_MAX_WORK_GROUP_SIZE: 0x1004,
  CL_DEVICE_MAX_WORK_ITEM_SIZES: 0x1005,
  CL_DEVICE_MAX_MEM_ALLOC_SIZE: 0x1010,
  CL_DEVICE_SINGLE_FP_CONFIG: 0x101b,
  CL_DEVICE_LOCAL_MEM_SIZE: 0x1023,
  CL_DEVICE_NAME: 0x102b,
  CL_DEVICE_VERSION: 0x102f,
  CL_DEVICE_EXTENSIONS: 0x1030,
  CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT: 1 << 7,
  CL_QUEUE_PROFILING_ENABLE: 2,
  CL_MEM_READ_WRITE: 1,
  CL_PROGRAM_BUILD_LOG: 0x1183,
  CL_KERNEL_WORK_GROUP_SIZE: 0x11b0,
  CL_PROFILING_COMMAND_START: 0x1282,
  CL_PROFILING_COMMAND_END: 0x1283,
} as const;

const outOfMemory = { code: "out-of-memory", advice: "Use smaller arrays, or free some." };
const tooLarge = { code: "launch-limit", advice: "Use a smaller block or grid." };

export const openclApi: Api = {
  id: "opencl",
  title: "OpenCL",
  variable: "WARPLOOM_OPENCL",
  files: {
    linux: ["libOpenCL.so.1", "libOpenCL.so"],
    darwin: ["/System/Library/Frameworks/OpenCL.framework/OpenCL"],
    win32: ["OpenCL.dll"],
  },
  advice: "Install your GPU's OpenCL driver, or PoCL to run on the CPU.",
  failures: {
    [cl.CL_MEM_OBJECT_ALLOCATION_FAILURE]: outOfMemory,
    [cl.CL_OUT_OF_HOST_MEMORY]: outOfMemory,
    [cl.CL_INVALID_BUFFER_SIZE]: outOfMemory,
    [cl.CL_INVALID_WORK_GROUP_SIZE]: tooLarge,
    [cl.CL_INVALID_WORK_ITEM_SIZE]: tooLarge,
    [cl.CL_INVALID_GLOBAL_WORK_SIZE]: tooLarge,
    [cl.CL_OUT_OF_RESOURCES]: {
      code: "device-error",
      advice: "A bad index, too large a block or a driver's time limit can cause this. Try warploom check.",
    },
  },
  describe: (status) =>
    Object.entries(cl).find(([, value]) => value === status && status < 0)?.[0] ?? "error",
};

/** Calls one of the functions that return a handle, and their status through a last argument. */
export function create(library: Library, name: string, ...args: Argument[]): bigint {
  const status = new Int32Array(1);
  const handle = library.native.call([name, ...args, status]);
  library.check(name, status[0] ?? 0);
  return handle;
}

/** Calls one of the `clGet…Info` functions; `subject` is the arguments before the size. */
export function info(library: Library, name: string, ...subject: Argument[]): Uint8Array {
  const size = output(BigUint64Array, (out) => library.call(name, ...subject, 0, null, out));
  const bytes = new Uint8Array(Number(size));
  library.call(name, ...subject, size, bytes, null);
  return bytes;
}

export function textInfo(library: Library, name: string, ...subject: Argument[]): string {
  return cString(info(library, name, ...subject));
}

/** For an unsigned integer of 32 or 64 bits. */
export function integerInfo(library: Library, name: string, ...subject: Argument[]): bigint {
  return output(BigUint64Array, (out) => library.call(name, ...subject, out.byteLength, out, null));
}
