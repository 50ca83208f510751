import type { VendorName } from "../../toolchain/architectures.ts";
import type { DeviceInfo } from "../device.ts";
import type { Api, Argument, Call, Library } from "./library.ts";

/** What tells CUDA's driver API from HIP's module API, which follows it nearly call for call. */
export interface Vendor {
  readonly name: VendorName;
  readonly api: Api;
  /** The functions that take the same arguments in both. */
  readonly names: Readonly<Record<SharedFunction, string>>;
  /** What ends the `extra` list of a launch. */
  readonly endOfExtra: bigint;
  describe(library: Library, index: number): DeviceInfo & { readonly arch: string };
  /** The call that makes a device the current one of the calling thread. */
  open(library: Library, index: number): Call;
  /** `log` receives the driver's complaints, where it has a way to give them. */
  loadModule(module: Argument, image: Uint8Array, log: Uint8Array): Call;
  /** What has to come before a launch with this much dynamic shared memory. */
  reserveShared(kernel: bigint, bytes: number): readonly Call[];
}

type SharedFunction =
  | "init"
  | "countDevices"
  | "allocate"
  | "free"
  | "pin"
  | "unpin"
  | "fill"
  | "upload"
  | "download"
  | "findKernel"
  | "kernelAttribute"
  | "unloadModule"
  | "createStream"
  | "synchronize"
  | "destroyStream"
  | "createEvent"
  | "recordEvent"
  | "elapsedTime"
  | "destroyEvent"
  | "launch";

/** The constants on which the two headers agree. */
export const shared = {
  STREAM_NON_BLOCKING: 1,
  EVENT_DEFAULT: 0,
  FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK: 0,
  LAUNCH_PARAM_BUFFER_POINTER: 1,
  LAUNCH_PARAM_BUFFER_SIZE: 2,
  ERROR_OUT_OF_MEMORY: 2,
  ERROR_NO_DEVICE: 100,
  ERROR_ILLEGAL_ADDRESS: 700,
  ERROR_LAUNCH_OUT_OF_RESOURCES: 701,
  ERROR_LAUNCH_TIMEOUT: 702,
  ERROR_LAUNCH_FAILED: 719,
} as const;

const restart = "The device stays unusable until this process ends.";

export const sharedFailures: Api["failures"] = {
  [shared.ERROR_OUT_OF_MEMORY]: { code: "out-of-memory", advice: "Use smaller arrays, or free some." },
  [shared.ERROR_NO_DEVICE]: {
    code: "device-error",
    advice: "Check that a GPU is fitted and its driver loaded.",
  },
  [shared.ERROR_ILLEGAL_ADDRESS]: {
    code: "out-of-bounds",
    advice: `Run with bounds checks on to find the access. ${restart}`,
  },
  [shared.ERROR_LAUNCH_OUT_OF_RESOURCES]: { code: "launch-limit", advice: "Use a smaller block." },
  [shared.ERROR_LAUNCH_TIMEOUT]: {
    code: "timeout",
    advice: `A GPU that drives a display ends long kernels; split the work into shorter launches. ${restart}`,
  },
  [shared.ERROR_LAUNCH_FAILED]: { code: "device-error", advice: `Try warploom check. ${restart}` },
};
