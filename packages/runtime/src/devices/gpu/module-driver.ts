import { DiagnosticError, type Program, refuse, required, volume } from "@warploom/ir";
import { type Llvm, loadLlvm } from "../../native/llvm.ts";
import { GpuBuild } from "../../toolchain/gpu-build.ts";
import type { CompileOptions, Device, Driver, Queue } from "../device.ts";
import { Context } from "./context.ts";
import { refuseLargeBlock } from "./launch.ts";
import { cString, discovery, type Library, openLibrary, output } from "./library.ts";
import { type ModuleBuffer, type ModuleKernel, ModuleQueue } from "./module-queue.ts";
import { shared, type Vendor } from "./vendor.ts";

/** A driver that compiles through LLVM and loads the result as a module. */
export function moduleDriver(vendor: Vendor): Driver {
  async function start(): Promise<Library> {
    const library = await openLibrary(vendor.api);
    await library.wait([vendor.names.init, 0]);
    return library;
  }

  return {
    discover: () =>
      discovery(async () => {
        const library = await start();
        const count = output(Int32Array, (out) => library.call(vendor.names.countDevices, out));
        if (count === 0) return { missing: `The ${vendor.api.title} driver finds no GPU.` };
        await loadLlvm();
        return { devices: Array.from({ length: count }, (_, index) => vendor.describe(library, index)) };
      }),

    async open(index) {
      const library = await start();
      const context = new Context(vendor, library, index);
      return new ModuleDevice(context, await loadLlvm(), vendor.describe(library, index).arch);
    },
  };
}

class ModuleDevice implements Device {
  readonly specialises = true;
  private readonly context: Context;
  private readonly llvm: Llvm;
  private readonly arch: string;

  constructor(context: Context, llvm: Llvm, arch: string) {
    this.context = context;
    this.llvm = llvm;
    this.arch = arch;
  }

  allocate(bytes: number): ModuleBuffer {
    const address = this.context.create("allocate", Math.max(bytes, 1));
    return { address, release: () => this.context.release("free", address) };
  }

  pin(memory: Uint8Array): () => void {
    try {
      this.context.call("pin", memory, memory.length, 0);
      return () => this.context.release("unpin", memory);
    } catch (error) {
      // Memory that cannot be locked is only slower to copy.
      if (error instanceof DiagnosticError) return () => undefined;
      throw error;
    }
  }

  createQueue(): Queue {
    return new ModuleQueue(this.context, (bytes) => this.allocate(bytes));
  }

  async compile(
    program: Program,
    { block, checked, overlapping, cache }: CompileOptions,
  ): Promise<ModuleKernel> {
    const { context } = this;
    const build = new GpuBuild(this.llvm, context.vendor.name, program, {
      arch: this.arch,
      checked,
      block,
      overlapping,
    });
    const { code } = build;
    const module = await this.load(await cache.remember(build.key(), () => build.image()), program);
    const release = (): void => context.release("unloadModule", module);
    try {
      const handle = context.create("findKernel", module, code.entry);
      const most = output(Int32Array, (out) =>
        context.call("kernelAttribute", out, shared.FUNC_ATTRIBUTE_MAX_THREADS_PER_BLOCK, handle),
      );
      if (volume(block) > most) refuseLargeBlock(block, most, program.wrapper.at);
      return { handle, code, release };
    } catch (error) {
      release();
      throw error;
    }
  }

  private async load(image: Uint8Array, program: Program): Promise<bigint> {
    const module = new BigUint64Array(1);
    const log = new Uint8Array(16 * 1024);
    try {
      await this.context.wait(this.context.vendor.loadModule(module, image, log));
    } catch (error) {
      if (!(error instanceof DiagnosticError) || !cString(log)) throw error;
      refuse("device-error", `${error.message} The driver says:\n${cString(log)}`, program.wrapper.at);
    }
    return required(module[0]);
  }
}
