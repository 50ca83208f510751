import { readFileSync, statSync } from "node:fs";
import { emitGpuModule, type GpuModule, type GpuOptions } from "@warploom/codegen";
import { type Program, refuse } from "@warploom/ir";
import type { Machine } from "../native/addon.ts";
import type { Llvm } from "../native/llvm.ts";
import { type VendorName, vendors } from "./architectures.ts";
import { locate } from "./locate.ts";
import { runTool } from "./run-tool.ts";

const mathLibraries = { nvidia: "libdevice", amd: "ocml" } as const;

/** A kernel on its way to one GPU architecture. */
export class GpuBuild {
  readonly code: GpuModule;
  readonly machine: Machine;
  private readonly llvm: Llvm;
  private readonly vendor: VendorName;
  private readonly libraries: readonly string[];

  constructor(llvm: Llvm, vendor: VendorName, program: Program, options: GpuOptions) {
    this.llvm = llvm;
    this.vendor = vendor;
    this.machine = vendors[vendor].machine(options.arch, llvm.version);
    this.code = emitGpuModule(program, { ...options, arch: this.machine.cpu });
    this.libraries = this.code.needsMathLibrary ? [locate(mathLibraries[vendor], llvm.version)] : [];
  }

  /** All that the image depends on. The IR comes first. */
  key(): string[] {
    const files = [this.llvm.path, ...this.libraries].map((path) => `${path} ${statSync(path).mtimeMs}`);
    return [this.code.text, JSON.stringify(this.machine), ...files];
  }

  assembly(): string {
    return this.compile("assembly").toString();
  }

  /** What the driver loads: PTX, or a code object. */
  async image(): Promise<Uint8Array> {
    if (this.vendor === "nvidia") return this.compile("assembly");
    const lld = locate("lld", this.llvm.version);
    const link = (object: string, linked: string): string[] => [
      "-shared",
      "--no-undefined",
      object,
      "-o",
      linked,
    ];
    const { output } = await runTool(lld, this.compile("object"), link).catch((error: Error) =>
      this.fail(error),
    );
    return output;
  }

  private compile(output: "assembly" | "object"): Buffer {
    const libraries = this.libraries.map((path) => readFileSync(path));
    try {
      return this.llvm.compile({
        ir: this.code.text,
        ...this.machine,
        libraries,
        passes: "default<O3>",
        level: 3,
        output,
      });
    } catch (error) {
      return this.fail(error as Error);
    }
  }

  /** A plugin's own IR, a math library newer than LLVM, or an LLVM without this back end all end here. */
  private fail({ message }: Error): never {
    const linked = this.libraries.map((path) => ` with ${path}`).join("");
    refuse(
      "compile-failed",
      `LLVM ${this.llvm.version} could not build the kernel for ${this.machine.cpu}${linked}: ${message.trim()}`,
    );
  }
}
