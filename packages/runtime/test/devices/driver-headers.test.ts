import { execFileSync, spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { needs } from "../../../../scripts/test/needs.ts";
import { cu } from "../../src/devices/cuda.ts";
import { shared } from "../../src/devices/gpu/vendor.ts";
import { hip, hipProperties } from "../../src/devices/hip.ts";
import { cl } from "../../src/devices/opencl/api.ts";
import { installRoot } from "../../src/native/locations.ts";
import { vendorHeaders } from "./stand-in/headers.ts";

const checks = join(installRoot(), "native", "test", "check_headers.cc");
const entries = (table: Record<string, number>, spell = (name: string) => name) =>
  Object.entries(table).map(([name, value]) => [spell(name), value] as const);

const hipSpellings: Record<keyof typeof shared, string> = {
  STREAM_NON_BLOCKING: "hipStreamNonBlocking",
  EVENT_DEFAULT: "hipEventDefault",
  FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK: "HIP_FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK",
  LAUNCH_PARAM_BUFFER_POINTER: "HIP_LAUNCH_PARAM_BUFFER_POINTER",
  LAUNCH_PARAM_BUFFER_SIZE: "HIP_LAUNCH_PARAM_BUFFER_SIZE",
  ERROR_OUT_OF_MEMORY: "hipErrorOutOfMemory",
  ERROR_NO_DEVICE: "hipErrorNoDevice",
  ERROR_ILLEGAL_ADDRESS: "hipErrorIllegalAddress",
  ERROR_LAUNCH_OUT_OF_RESOURCES: "hipErrorLaunchOutOfResources",
  ERROR_LAUNCH_TIMEOUT: "hipErrorLaunchTimeOut",
  ERROR_LAUNCH_FAILED: "hipErrorLaunchFailure",
};

const constants = {
  opencl: entries(cl),
  cuda: [...entries(cu), ...entries(shared, (name) => (name.startsWith("ERROR") ? "CUDA_" : "CU_") + name)],
  hip: [
    ...entries(hip),
    ...entries(shared, (name) => hipSpellings[name as keyof typeof shared]),
    ...entries(hipProperties, (field) => `offsetof(hipDeviceProp_t, ${field})`),
  ],
};

describe.each(["opencl", "cuda", "hip"] as const)("the %s bindings", (api) => {
  const { header, flags, present } = vendorHeaders(api);

  function compile(code: string, ...output: string[]) {
    const args = ["-std=c++17", `-DCHECK_${api.toUpperCase()}`, ...flags, ...output, "-x", "c++", "-"];
    const { stderr } = spawnSync("c++", args, { input: `#include "${checks}"\n${code}`, encoding: "utf8" });
    return stderr.split("\n").filter((line) => line.includes("error"));
  }

  describe.runIf(needs(header, present))(`against ${header}`, () => {
    test("have its signatures, constants and offsets", ({ onTestFinished }) => {
      const program = join(tmpdir(), `warploom-${api}-constants-${process.pid}`);
      onTestFinished(() => rmSync(program, { force: true }));
      const prints = constants[api].map(([name]) => `__builtin_printf("%lld\\n", (long long)(${name}));`);
      expect(compile(`int main() { ${prints.join("\n")} }`, "-o", program)).toEqual([]);
      const values = execFileSync(program, { encoding: "utf8" }).split("\n");
      expect(constants[api].map(([name], index) => [name, Number(values[index])])).toEqual(constants[api]);
    });

    test("would be caught if a signature differed", () => {
      const name = { opencl: "clReleaseKernel", cuda: "cuInit", hip: "hipInit" }[api];
      expect(compile(`CHECK(${name}, int(uint64_t))`, "-fsyntax-only")).toEqual([
        expect.stringContaining(name),
      ]);
    });
  });
});
