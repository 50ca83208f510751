import { existsSync } from "node:fs";
import { join } from "node:path";
import { cudaRoots } from "../../../src/toolchain/locate.ts";

const headers = { opencl: "CL/cl.h", cuda: "cuda.h", hip: "hip/hip_runtime_api.h" };

/** Whether a vendor's header is installed, and the compiler flags that find it. */
export function vendorHeaders(api: keyof typeof headers) {
  const header = headers[api];
  const folder = ["/usr", ...cudaRoots(), "/opt/rocm"]
    .map((root) => join(root, "include"))
    .find((folder) => existsSync(join(folder, header)));
  return {
    header,
    present: folder !== undefined,
    flags: folder && folder !== "/usr/include" ? ["-isystem", folder] : [],
  };
}
