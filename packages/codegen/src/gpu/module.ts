/** A kernel as LLVM IR for NVPTX or AMDGPU. */
import { volume, type Dim3, type Program } from "@warploom/ir";
import type { Kernel, Site, Slot } from "../core/ir.ts";
import { lowerToCore } from "../core/pipeline.ts";
import { ModuleBuilder } from "../llvm/builder.ts";
import { llvmType, storedType } from "../llvm/values.ts";
import type { MappedText } from "../source-map.ts";
import { amdgpu } from "./amdgpu.ts";
import { addLineTable, type LineTable } from "../llvm/line-table.ts";
import { nvptx } from "./nvptx.ts";
import { emitBody } from "./statements.ts";
import { slotRegister } from "./storage.ts";
import { addressSpaces, Pointers, Writer } from "./writer.ts";

export interface GpuOptions {
  /** A processor that LLVM knows, such as `sm_80` or `gfx90a`. */
  readonly arch: string;
  /** Adds bounds checks, which write to the report buffer. */
  readonly checked: boolean;
  /** Compiles for one block shape. */
  readonly block?: Dim3;
  /** False promises that no array which the kernel writes shares memory with another argument. */
  readonly overlapping?: boolean;
  /** Spells pointers as LLVM 14 needs them. */
  readonly typedPointers?: boolean;
  /** Adds debug locations, and fills `lineOrigins`. */
  readonly lineTable?: boolean;
}

export interface GpuModule extends LineTable, MappedText {
  readonly entry: string;
  /** The kernel's parameters in order. An array's `data` is the address of its element at index zero. */
  readonly slots: readonly Slot[];
  /** For `readReport`. */
  readonly sites: readonly Site[];
  /** Set when the code is right for this block shape only. */
  readonly block?: Dim3;
  /** Whether it must be linked with libdevice or OCML. */
  readonly needsMathLibrary: boolean;
}

/** PTX takes only ASCII, has one reserved name, and leaves those with an underscore in front to libraries. */
function entryName({ name }: Kernel): string {
  return name.replace(/\W/g, "_").replace(/^(?![A-Za-z])|^(?=WARP_SZ$)/, "kernel_");
}

function slotType(slot: Slot, pointers: Pointers): string {
  return "buffer" in slot ? pointers.type(addressSpaces.global) : llvmType(storedType(slot.variable.type));
}

export function emitGpuModule(program: Program, options: GpuOptions): GpuModule {
  const { arch, checked, overlapping = true } = options;
  const kernel = lowerToCore(program, {
    inline: true,
    checks: checked ? "explicit" : "none",
    report: true,
    block: options.block,
  });
  const { slots, sites, block } = kernel;
  const target = arch.startsWith("gfx") ? amdgpu(arch) : nvptx(arch);
  const pointers = new Pointers(options.typedPointers ?? false);
  const entry = entryName(kernel);
  const threads = block && volume(block);

  // Only an array that no thread writes is `noalias`: LLVM would move any other's accesses across barriers.
  const parameters = slots.map((slot, index) => {
    const constant = slot.kind === "data" && !slot.written && !overlapping;
    return `${slotType(slot, pointers)}${constant ? " noalias readonly" : ""} ${slotRegister(slot, index)}`;
  });
  const header = `define ${target.callingConvention} void @${entry}(${parameters.join(", ")}) #0`;
  const module = new ModuleBuilder();
  let needsMathLibrary = false;
  module.define(entry, header, (fn) => {
    if (kernel.fastmath) fn.floatFlags = "reassoc nsz arcp contract afn";
    const w = new Writer(fn, kernel, pointers);
    emitBody(w, target);
    ({ needsMathLibrary } = w);
    const type = pointers.type(0, `void (${slots.map((slot) => slotType(slot, pointers)).join(", ")})`);
    module.global(`attributes #0 = { convergent nounwind ${target.attributes(threads)} }`);
    for (const line of target.trailer(w, `${type} @${entry}`, threads)) module.global(line);
  });

  const mapped = module.finish();
  const { text, lineOrigins } = options.lineTable
    ? addLineTable(mapped, header)
    : { ...mapped, lineOrigins: [] };
  const preamble = `target datalayout = "${target.dataLayout}"\ntarget triple = "${target.triple}"\n\n`;
  const origins = [[], [], [], ...mapped.origins];
  return { text: preamble + text, origins, lineOrigins, entry, slots, sites, block, needsMathLibrary };
}
