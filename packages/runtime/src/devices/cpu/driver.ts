/** The host's own cores as a device. docs/cpu.md explains how it works. */
import { cpus } from "node:os";
import { cudaLimits, required } from "@warploom/ir";
import { NativeUnavailable } from "../../native/missing.ts";
import type { Device, Driver, Queue } from "../device.ts";
import { CpuBuffer } from "./buffer.ts";
import { describeHost, type Host } from "./host.ts";
import { CpuKernel } from "./kernel.ts";

const queue: Queue = {
  write: ({ bytes }: CpuBuffer, byteOffset, source) => bytes.set(source, byteOffset),
  read: ({ bytes }: CpuBuffer, byteOffset, target) =>
    target.set(bytes.subarray(byteOffset, byteOffset + target.length)),
  launch: (kernel: CpuKernel, args, shape) => kernel.launch(args, shape),
  release: () => undefined,
};

function deviceOn(host: Host): Device {
  return {
    specialises: true,
    allocate: (bytes) => new CpuBuffer(host.addon, bytes),
    createQueue: () => queue,
    async compile(program, options) {
      const kernel = new CpuKernel(host, program, options);
      if (options.first) await kernel.codeFor(options.first.args, options.first.shape);
      return kernel;
    },
  };
}

let host: Host | undefined;

export const cpuDriver: Driver = {
  async discover() {
    try {
      host = await describeHost();
    } catch (error) {
      if (error instanceof NativeUnavailable) return { missing: error.message, install: error.install };
      throw error;
    }
    const { llvm, machine, target, threads } = host;
    const details = `LLVM ${llvm.version}, ${target.vectorBits}-bit vectors, ${threads} ${threads === 1 ? "thread" : "threads"}`;
    return { devices: [{ name: cpus()[0]?.model.trim() || machine.cpu, details, limits: cudaLimits }] };
  },
  open: () => deviceOn(required(host)),
};
