import type { Program } from "@warploom/ir";
import type { CompileOptions, Device, Queue } from "../device.ts";
import { Connection, type WebgpuBuffer } from "./connection.ts";
import { WebgpuKernel } from "./kernel.ts";
import { launch, storageBindings } from "./launch.ts";

export class WebgpuDevice implements Device {
  readonly specialises = true;
  private readonly connection: Connection;

  constructor(device: GPUDevice) {
    this.connection = new Connection(device);
  }

  allocate(bytes: number): WebgpuBuffer {
    return this.connection.allocate(bytes);
  }

  /** WebGPU has one queue for each device, so ours take turns on it. */
  createQueue(): Queue {
    const { connection } = this;
    return {
      write: (buffer: WebgpuBuffer, byteOffset, source) => connection.write(buffer, byteOffset, source),
      read: (buffer: WebgpuBuffer, byteOffset, target) => connection.read(buffer, byteOffset, target),
      launch: (kernel: WebgpuKernel, args, shape) => launch(connection, kernel, args, shape),
      release: () => undefined,
    };
  }

  /** Builds the shader that the first launch needs if its arrays have a buffer each. Others wait for their launch. */
  async compile(program: Program, { block, checked, first }: CompileOptions): Promise<WebgpuKernel> {
    const kernel = new WebgpuKernel(this.connection, program, { block, checks: checked });
    let arrays = 0;
    const bindingOf = program.wrapper.parameters.map(({ type }) =>
      type.kind === "array" ? arrays++ : undefined,
    );
    if (arrays <= storageBindings(this.connection))
      await kernel.shader({ sharedBytes: first?.shape.sharedBytes ?? 0, bindingOf });
    return kernel;
  }
}
