import { type DeviceSource, deviceSource } from "@warploom/codegen";
import { type Program, refuse, volume } from "@warploom/ir";
import type { CompileOptions, Device, Queue } from "../device.ts";
import { refuseLargeBlock } from "../gpu/launch.ts";
import type { Library } from "../gpu/library.ts";
import { cl, create, integerInfo, textInfo } from "./api.ts";
import { type OpenclBuffer, type OpenclKernel, OpenclQueue } from "./queue.ts";

export class OpenclDevice implements Device {
  readonly specialises = true;
  private readonly library: Library;
  private readonly id: bigint;
  private readonly context: bigint;

  constructor(library: Library, id: bigint) {
    this.library = library;
    this.id = id;
    this.context = create(library, "clCreateContext", null, 1, [id], null, null);
  }

  allocate(bytes: number): OpenclBuffer {
    const { library, context } = this;
    const most = this.property(cl.CL_DEVICE_MAX_MEM_ALLOC_SIZE);
    if (bytes > most) {
      refuse(
        "out-of-memory",
        `An array takes ${bytes} bytes, and this OpenCL device allows ${most}. Use smaller arrays or another device.`,
      );
    }
    const handle = create(library, "clCreateBuffer", context, cl.CL_MEM_READ_WRITE, Math.max(bytes, 1), null);
    return { handle, release: () => void library.status("clReleaseMemObject", handle) };
  }

  createQueue(): Queue {
    const { library, context, id } = this;
    const handle = create(library, "clCreateCommandQueue", context, id, cl.CL_QUEUE_PROFILING_ENABLE);
    return new OpenclQueue(library, handle, (bytes) => this.allocate(bytes));
  }

  /** Drivers keep their own disk caches of built programs. */
  async compile(program: Program, { block, checked }: CompileOptions): Promise<OpenclKernel> {
    const { library } = this;
    const source = deviceSource(program, "opencl", { checks: checked, block });
    this.requireExtensions(source, program);
    const built = create(library, "clCreateProgramWithSource", this.context, 1, [source.text], null);
    try {
      await this.build(built, program);
      const handle = create(library, "clCreateKernel", built, source.entry);
      const release = (): void => void library.status("clReleaseKernel", handle);
      const most = integerInfo(
        library,
        "clGetKernelWorkGroupInfo",
        handle,
        this.id,
        cl.CL_KERNEL_WORK_GROUP_SIZE,
      );
      if (volume(block) <= most) return { handle, source, release };
      release();
      return refuseLargeBlock(block, Number(most), program.wrapper.at);
    } finally {
      library.status("clReleaseProgram", built);
    }
  }

  private async build(built: bigint, program: Program): Promise<void> {
    const { library, id } = this;
    // Unless asked, OpenCL lets float32 division and square root be a few units off.
    const exact = this.property(cl.CL_DEVICE_SINGLE_FP_CONFIG) & cl.CL_FP_CORRECTLY_ROUNDED_DIVIDE_SQRT;
    const rounding = program.fastmath
      ? "-cl-mad-enable"
      : exact
        ? "-cl-fp32-correctly-rounded-divide-sqrt"
        : "";
    const [status = 0] = await library.native.callInBackground([
      ["clBuildProgram", built, 1, [id], `-w ${rounding}`, null, null],
    ]);
    if (status === cl.CL_BUILD_PROGRAM_FAILURE) {
      const log = textInfo(library, "clGetProgramBuildInfo", built, id, cl.CL_PROGRAM_BUILD_LOG);
      const advice = "The OpenCL driver could not build the kernel. Try another device. The driver says:";
      refuse("device-error", `${advice}\n${log}`, program.wrapper.at);
    }
    library.check("clBuildProgram", status);
  }

  private requireExtensions({ text, origins }: DeviceSource, program: Program): void {
    const offered = textInfo(this.library, "clGetDeviceInfo", this.id, cl.CL_DEVICE_EXTENSIONS).split(" ");
    for (const { name, use, feature, cure } of extensions) {
      if (offered.includes(name) || !text.includes(`EXTENSION ${name}`)) continue;
      const first = text.split("\n").findIndex((line, index) => use.test(line) && origins[index]?.length);
      const at = origins[first]?.[0] ?? program.wrapper.at;
      refuse("unsupported", `This OpenCL device has no ${feature}. ${cure}, or use another device.`, at);
    }
  }

  private property(what: number): number {
    return Number(integerInfo(this.library, "clGetDeviceInfo", this.id, what));
  }
}

/** What generated code may enable, and a device may lack. `use` finds the line to blame. */
const extensions = [
  { name: "cl_khr_fp64", use: /\bdouble/, feature: "float64", cure: "Use float32 and the gpu rules" },
  { name: "cl_khr_int64_base_atomics", use: /atom/, feature: "64-bit atomics", cure: "Use a 32-bit array" },
  {
    name: "cl_khr_int64_extended_atomics",
    use: /atom/,
    feature: "64-bit atomics",
    cure: "Use a 32-bit array",
  },
];
