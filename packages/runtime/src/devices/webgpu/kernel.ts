import { type DeviceSource, deviceSource, type DeviceSourceOptions } from "@warploom/codegen";
import { type Program, refuse, staticSharedBytes } from "@warploom/ir";
import type { DeviceKernel } from "../device.ts";
import type { Connection } from "./connection.ts";

interface Shader {
  readonly source: DeviceSource;
  readonly layout: GPUBindGroupLayout;
  readonly pipeline: GPUComputePipeline;
}

/** What a shader fixes, although only a launch knows it. */
type Variant = Required<Pick<DeviceSourceOptions, "sharedBytes" | "bindingOf">>;

const computeStage = 0x4;

export class WebgpuKernel implements DeviceKernel {
  readonly program: Program;
  private readonly connection: Connection;
  private readonly options: DeviceSourceOptions;
  private readonly shaders = new Map<string, Promise<Shader>>();

  constructor(connection: Connection, program: Program, options: DeviceSourceOptions) {
    this.connection = connection;
    this.program = program;
    this.options = options;
  }

  shader(variant: Variant): Promise<Shader> {
    const key = JSON.stringify([variant.sharedBytes, variant.bindingOf]);
    const shader = this.shaders.get(key) ?? this.build(variant);
    this.shaders.set(key, shader);
    return shader;
  }

  release(): void {
    this.shaders.clear();
  }

  private async build(variant: Variant): Promise<Shader> {
    const { connection, program } = this;
    const { device } = connection;
    const source = deviceSource(program, "wgsl", { ...this.options, ...variant });
    const sharedBytes = staticSharedBytes(program) + variant.sharedBytes + source.extraSharedBytes;
    if (sharedBytes > device.limits.maxComputeWorkgroupStorageSize) {
      refuse(
        "launch-limit",
        `On WebGPU a block of this kernel needs ${sharedBytes} bytes of shared memory, and the limit is ` +
          `${device.limits.maxComputeWorkgroupStorageSize}. Use smaller shared arrays or a smaller block.`,
        program.wrapper.at,
      );
    }
    const layout = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility: computeStage, buffer: { type: "uniform", hasDynamicOffset: true } },
        ...source.bindings.map(({ binding, written }) => ({
          binding,
          visibility: computeStage,
          buffer: { type: written ? "storage" : "read-only-storage" } as const,
        })),
      ],
    });
    const module = await connection.attempt(() => device.createShaderModule({ code: source.text }));
    const pipeline = device
      .createComputePipelineAsync({
        layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
        compute: { module, entryPoint: source.entry },
      })
      .catch(({ message }: Error) =>
        refuse("device-error", `WebGPU could not build the kernel: ${message}`, program.wrapper.at),
      );
    return { source, layout, pipeline: await connection.wait(pipeline) };
  }
}
