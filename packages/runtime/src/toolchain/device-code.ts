import { describeParameters, emitGpuModule, type MappedText } from "@warploom/codegen";
import { type Origin, type Program, refuse } from "@warploom/ir";
import { loadLlvm } from "../native/llvm.ts";
import { NativeUnavailable } from "../native/missing.ts";
import { vendorOf, type VendorName, vendors } from "./architectures.ts";
import { writeBitcode } from "./bitcode.ts";
import { GpuBuild } from "./gpu-build.ts";
import { mapAssembly } from "./listing.ts";
import { amdResources, ptxResources, type Resources } from "./resources.ts";

interface DeviceCodeOptions {
  /** Such as `sm_90` or `gfx1030`. The default is `sm_80`, or `gfx90a` for AMD's formats. */
  readonly arch?: string;
  /** Adds bounds checks, which write to a report buffer. */
  readonly checked?: boolean;
}

interface DeviceCode {
  readonly content: string | Uint8Array;
  /** For each line, where the content is text. */
  readonly origins?: readonly (readonly Origin[])[];
  readonly resources?: Resources;
}

type Exporter = (program: Program, options: DeviceCodeOptions) => Promise<DeviceCode>;

/** The formats that go through LLVM. Each rejects with a DiagnosticError for what the user can mend. */
export const deviceCode = {
  async ptx(program, options) {
    const build = await start("nvidia", program, options, true);
    const { text, origins } = listing(build, program, "//");
    return { content: text, origins, resources: await ptxResources(text, options.arch ?? build.machine.cpu) };
  },

  async "amd-assembly"(program, options) {
    const { text, origins } = listing(await start("amd", program, options, true), program, ";");
    return { content: text, origins, resources: amdResources(text) };
  },

  async hsaco(program, options) {
    const build = await start("amd", program, options, false);
    return { content: await build.image(), resources: amdResources(build.assembly()) };
  },

  async bitcode(program, { arch = vendors.nvidia.defaultArch, checked = false }) {
    // Nothing is compiled here, so the architecture need only be one that some LLVM knows.
    const { cpu } = vendors[vendorOf(arch)].machine(arch, Infinity);
    return {
      content: await writeBitcode(emitGpuModule(program, { arch: cpu, checked, typedPointers: true }).text),
    };
  },
} satisfies Record<string, Exporter>;

async function start(
  vendor: VendorName,
  program: Program,
  { arch = vendors[vendor].defaultArch, checked = false }: DeviceCodeOptions,
  lineTable: boolean,
): Promise<GpuBuild> {
  const llvm = await loadLlvm().catch((error: unknown) => {
    if (!(error instanceof NativeUnavailable)) throw error;
    return refuse(
      "missing-tool",
      error.install ? `${error.message} Run \`${error.install}\`.` : error.message,
    );
  });
  return new GpuBuild(llvm, vendor, program, { arch, checked, lineTable });
}

/** The assembly, under a comment that says how to launch it. */
function listing(build: GpuBuild, program: Program, comment: string): MappedText {
  const header = describeParameters(program, build.code).map((line) => `${comment} ${line}`.trimEnd());
  return mapAssembly([...header, build.assembly()].join("\n"), build.code.lineOrigins);
}
