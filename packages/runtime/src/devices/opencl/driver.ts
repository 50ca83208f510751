import { cudaLimits, required } from "@warploom/ir";
import { installCommandFor } from "../../toolchain/install-commands.ts";
import type { DeviceInfo, Driver } from "../device.ts";
import { type Argument, discovery, type Library, openLibrary } from "../gpu/library.ts";
import { cl, info, integerInfo, openclApi, textInfo } from "./api.ts";
import { OpenclDevice } from "./device.ts";

export const openclDriver: Driver = {
  discover: () =>
    discovery(async () => {
      const library = await openLibrary(openclApi);
      const devices = findDevices(library).map((id) => describe(library, id));
      if (devices.length > 0) return { devices };
      return { missing: `OpenCL has no device. ${openclApi.advice}`, install: installCommandFor("opencl") };
    }),

  async open(index) {
    const library = await openLibrary(openclApi);
    return new OpenclDevice(library, required(findDevices(library)[index], "an OpenCL device"));
  },
};

/** Those of every platform, GPUs first. */
function findDevices(library: Library): bigint[] {
  const isGpu = (id: bigint): number =>
    Number(integerInfo(library, "clGetDeviceInfo", id, cl.CL_DEVICE_TYPE)) & cl.CL_DEVICE_TYPE_GPU;
  return handles(library, "clGetPlatformIDs")
    .flatMap((platform) => handles(library, "clGetDeviceIDs", platform, cl.CL_DEVICE_TYPE_ALL))
    .sort((a, b) => isGpu(b) - isGpu(a));
}

/** A platform whose driver fails has no devices, and hides no other platform's. */
function handles(library: Library, name: string, ...subject: Argument[]): bigint[] {
  const count = new Uint32Array(1);
  if (library.status(name, ...subject, 0, null, count) !== 0 || !count[0]) return [];
  const found = new BigUint64Array(count[0]);
  library.call(name, ...subject, found.length, found, null);
  return [...found];
}

function describe(library: Library, id: bigint): DeviceInfo {
  const text = (what: number): string => textInfo(library, "clGetDeviceInfo", id, what);
  const count = (what: number): number => Number(integerInfo(library, "clGetDeviceInfo", id, what));
  const sizes = new BigUint64Array(
    info(library, "clGetDeviceInfo", id, cl.CL_DEVICE_MAX_WORK_ITEM_SIZES).buffer,
  );
  const [x = 1, y = 1, z = 1] = Array.from(sizes, Number);
  const version = text(cl.CL_DEVICE_VERSION).split(" ").slice(0, 3).join(" ");
  return {
    name: text(cl.CL_DEVICE_NAME),
    details: `${version}, ${count(cl.CL_DEVICE_MAX_COMPUTE_UNITS)} compute units`,
    limits: {
      threadsPerBlock: count(cl.CL_DEVICE_MAX_WORK_GROUP_SIZE),
      block: [x, y, z],
      grid: cudaLimits.grid,
      sharedBytes: count(cl.CL_DEVICE_LOCAL_MEM_SIZE),
    },
  };
}
