import { type DeviceSlot, type DeviceSource } from "@warploom/codegen";
import { type LaunchShape, required } from "@warploom/ir";
import type { DeviceArgument, DeviceBuffer, DeviceKernel, LaunchOutcome, Queue } from "../device.ts";
import { outcomeOf, reportBytes, scalarBytes, slotBytes, viewAt } from "../gpu/launch.ts";
import { type Argument, type Library, output } from "../gpu/library.ts";
import { cl, integerInfo } from "./api.ts";

export interface OpenclBuffer extends DeviceBuffer {
  readonly handle: bigint;
}

export interface OpenclKernel extends DeviceKernel {
  readonly handle: bigint;
  readonly source: DeviceSource;
}

/** The last three arguments of an enqueued command that waits for no event and gives none. */
const noEvents = [0, null, null] as const;

export class OpenclQueue implements Queue {
  private readonly library: Library;
  private readonly handle: bigint;
  private readonly allocate: (bytes: number) => OpenclBuffer;
  private report: OpenclBuffer | undefined;

  constructor(library: Library, handle: bigint, allocate: (bytes: number) => OpenclBuffer) {
    this.library = library;
    this.handle = handle;
    this.allocate = allocate;
  }

  write(buffer: OpenclBuffer, byteOffset: number, source: Uint8Array): Promise<void> {
    return this.transfer("clEnqueueWriteBuffer", buffer, byteOffset, source);
  }

  read(buffer: OpenclBuffer, byteOffset: number, target: Uint8Array): Promise<void> {
    return this.transfer("clEnqueueReadBuffer", buffer, byteOffset, target);
  }

  async launch(
    kernel: OpenclKernel,
    args: readonly DeviceArgument[],
    shape: LaunchShape,
  ): Promise<LaunchOutcome> {
    const { library } = this;
    // Nothing may wait between here and the enqueue: other queues set the same kernel's arguments.
    kernel.source.slots.forEach((slot, index) => {
      library.call("clSetKernelArg", kernel.handle, index, ...this.argument(slot, args, shape));
    });
    const block = BigUint64Array.from(shape.block, BigInt);
    const threads = block.map((extent, axis) => extent * BigInt(shape.grid[axis] ?? 1));
    const event = output(BigUint64Array, (out) =>
      library.call(
        "clEnqueueNDRangeKernel",
        this.handle,
        kernel.handle,
        3,
        null,
        threads,
        block,
        0,
        null,
        out,
      ),
    );
    try {
      await library.wait(["clWaitForEvents", 1, [event]]);
      const time = (moment: number): bigint => integerInfo(library, "clGetEventProfilingInfo", event, moment);
      const kernelMs = Number(time(cl.CL_PROFILING_COMMAND_END) - time(cl.CL_PROFILING_COMMAND_START)) / 1e6;
      return await outcomeOf(kernel.source, kernelMs, (target) =>
        this.read(required(this.report), 0, target),
      );
    } finally {
      library.status("clReleaseEvent", event);
    }
  }

  release(): void {
    this.report?.release();
    this.library.status("clReleaseCommandQueue", this.handle);
  }

  private transfer(name: string, buffer: OpenclBuffer, offset: number, host: Uint8Array): Promise<void> {
    return this.library.wait([
      name,
      this.handle,
      buffer.handle,
      cl.CL_TRUE,
      offset,
      host.byteLength,
      host,
      ...noEvents,
    ]);
  }

  private argument(
    slot: DeviceSlot,
    args: readonly DeviceArgument[],
    shape: LaunchShape,
  ): [size: number, value: Argument] {
    const sized = (bytes: Uint8Array): [number, Argument] => [bytes.length, bytes];
    switch (slot.kind) {
      case "data":
        return sized(scalarBytes("uint64", viewAt<OpenclBuffer>(args, slot.parameter).buffer.handle));
      case "offset":
        return sized(scalarBytes("int64", BigInt(viewAt(args, slot.parameter).byteOffset)));
      case "report":
        return sized(scalarBytes("uint64", this.clearedReport().handle));
      case "dynamicShared":
        return [Math.max(shape.sharedBytes, 1), null];
      case "blockOffset":
      case "gridDim":
        throw new Error(`Internal error: OpenCL has no ${slot.kind} argument.`);
      default:
        return sized(slotBytes(slot, args, shape.sharedBytes));
    }
  }

  private clearedReport(): OpenclBuffer {
    const report = (this.report ??= this.allocate(reportBytes));
    const zero = new Uint32Array(1);
    this.library.call(
      "clEnqueueFillBuffer",
      this.handle,
      report.handle,
      zero,
      4,
      0,
      reportBytes,
      ...noEvents,
    );
    return report;
  }
}
