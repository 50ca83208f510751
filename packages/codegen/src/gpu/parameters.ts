import { printDim3, printType, required, type Program } from "@warploom/ir";
import type { Slot } from "../core/ir.ts";
import { reportWords } from "../core/report.ts";
import type { GpuModule } from "./module.ts";

function meaning(program: Program, slot: Slot): string {
  if (slot.kind === "sharedBytes") return "the bytes of dynamic shared memory";
  if (slot.kind === "report") return `${reportWords} zeroed uint32; the first is not 0 after a failed check`;
  const { name, type } = required(program.wrapper.parameters[slot.parameter]);
  switch (slot.kind) {
    case "data":
      return `${name}: ${printType(type)}${slot.written ? ", written" : ""}`;
    case "extent":
      return `${name}.shape[${slot.axis}]`;
    case "stride":
      return `the stride of ${name} along axis ${slot.axis}, in elements`;
    case "value":
      return slot.variable.name;
  }
}

/** Lines of ASCII that say how to launch the kernel, for a comment above its assembly. */
export function describeParameters(program: Program, { entry, slots, block }: GpuModule): string[] {
  const rows = slots.map((slot, index) => {
    const type = "buffer" in slot ? "pointer" : slot.variable.type;
    return `  ${String(index).padStart(2)}  ${type.padEnd(7)}  ${meaning(program, slot)}`;
  });
  const shape = block ? ` It needs blocks of ${printDim3(block).replaceAll("×", "x")} threads.` : "";
  const title = `The kernel ${entry}, compiled by Warploom.${shape}${rows.length > 0 ? " Its parameters:" : ""}`;
  return [title, ...rows].map((line) => line.replace(/[^ -~]/gu, "?"));
}
