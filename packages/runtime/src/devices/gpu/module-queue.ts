import type { core, GpuModule } from "@warploom/codegen";
import { alignUp, type LaunchShape, required } from "@warploom/ir";
import type { DeviceArgument, DeviceBuffer, DeviceKernel, LaunchOutcome, Queue } from "../device.ts";
import type { Context } from "./context.ts";
import { hasReport, outcomeOf, reportBytes, scalarBytes, slotBytes, viewAt } from "./launch.ts";
import { type Argument, type Call, output } from "./library.ts";
import { shared } from "./vendor.ts";

export interface ModuleBuffer extends DeviceBuffer {
  readonly address: bigint;
}

export interface ModuleKernel extends DeviceKernel {
  readonly handle: bigint;
  readonly code: GpuModule;
}

/** A stream, with the two events that time its launches. */
export class ModuleQueue implements Queue {
  private readonly context: Context;
  private readonly allocate: (bytes: number) => ModuleBuffer;
  private readonly stream: bigint;
  private readonly started: bigint;
  private readonly finished: bigint;
  private report: ModuleBuffer | undefined;

  constructor(context: Context, allocate: (bytes: number) => ModuleBuffer) {
    this.context = context;
    this.allocate = allocate;
    this.stream = context.create("createStream", shared.STREAM_NON_BLOCKING);
    this.started = context.create("createEvent", shared.EVENT_DEFAULT);
    this.finished = context.create("createEvent", shared.EVENT_DEFAULT);
  }

  write({ address }: ModuleBuffer, byteOffset: number, source: Uint8Array): Promise<void> {
    const { names } = this.context.vendor;
    return this.run([names.upload, address + BigInt(byteOffset), source, source.length, this.stream]);
  }

  read({ address }: ModuleBuffer, byteOffset: number, target: Uint8Array): Promise<void> {
    const { names } = this.context.vendor;
    return this.run([names.download, target, address + BigInt(byteOffset), target.length, this.stream]);
  }

  async launch(
    kernel: ModuleKernel,
    args: readonly DeviceArgument[],
    shape: LaunchShape,
  ): Promise<LaunchOutcome> {
    const { context, stream, started, finished } = this;
    const { names } = context.vendor;
    const { handle, code } = kernel;
    const clearing: Call[] = [];
    if (hasReport(code)) {
      this.report ??= this.allocate(reportBytes);
      clearing.push([names.fill, this.report.address, 0, reportBytes, stream]);
    }
    const extra = this.extra(pack(code.slots.map((slot) => this.argument(slot, args, shape))));
    await this.run(
      ...context.vendor.reserveShared(handle, shape.sharedBytes),
      ...clearing,
      [names.recordEvent, started, stream],
      [names.launch, handle, ...shape.grid, ...shape.block, shape.sharedBytes, stream, null, extra],
      [names.recordEvent, finished, stream],
    );
    const kernelMs = output(Float32Array, (out) => context.call("elapsedTime", out, started, finished));
    return outcomeOf(code, kernelMs, (target) => this.read(required(this.report), 0, target));
  }

  release(): void {
    this.report?.release();
    this.context.release("destroyEvent", this.started);
    this.context.release("destroyEvent", this.finished);
    this.context.release("destroyStream", this.stream);
  }

  private run(...calls: readonly Call[]): Promise<void> {
    return this.context.wait(...calls, [this.context.vendor.names.synchronize, this.stream]);
  }

  private argument(slot: core.Slot, args: readonly DeviceArgument[], shape: LaunchShape): Uint8Array {
    if (slot.kind === "report") return scalarBytes("uint64", required(this.report).address);
    if (slot.kind !== "data") return slotBytes(slot, args, shape.sharedBytes);
    const { buffer, byteOffset } = viewAt<ModuleBuffer>(args, slot.parameter);
    return scalarBytes("uint64", buffer.address + BigInt(byteOffset));
  }

  /** HIP documents only this way to pass parameters, and CUDA has it too. */
  private extra(parameters: Uint8Array): Argument {
    if (parameters.length === 0) return null;
    const size = BigUint64Array.of(BigInt(parameters.length));
    const [pointerKey, sizeKey] = [shared.LAUNCH_PARAM_BUFFER_POINTER, shared.LAUNCH_PARAM_BUFFER_SIZE];
    return [BigInt(pointerKey), parameters, BigInt(sizeKey), size, this.context.vendor.endOfExtra];
  }
}

/** Each parameter is a scalar, aligned to its own size. */
function pack(parameters: readonly Uint8Array[]): Uint8Array {
  const packed = new Uint8Array(parameters.length * 8);
  let end = 0;
  for (const bytes of parameters) {
    const offset = alignUp(end, bytes.length);
    packed.set(bytes, offset);
    end = offset + bytes.length;
  }
  return packed.subarray(0, end);
}
