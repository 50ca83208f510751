import { addLineTable, emitCpuModule, type MappedText } from "@warploom/codegen";
import { refuse, required, type Dim3, type Program } from "@warploom/ir";
import { NativeUnavailable } from "../../native/missing.ts";
import { mapAssembly } from "../../toolchain/listing.ts";
import { describeMissing } from "../registry.ts";
import { compileForCpu } from "./compile.ts";
import { describeHost } from "./host.ts";

/** What the cpu device runs on this machine, with the origins of each instruction. */
export async function hostAssembly(program: Program, block: Dim3): Promise<MappedText> {
  const { llvm, machine, target } = await describeHost().catch((error: unknown) => {
    if (error instanceof NativeUnavailable)
      refuse("device-unavailable", describeMissing(error.message, error.install));
    throw error;
  });
  const module = emitCpuModule(program, { block, target });
  const header = required(/^(define .*@tiles\(.*) \{$/m.exec(module.text)?.[1]);
  const { text, lineOrigins } = addLineTable(module, header);
  return mapAssembly(compileForCpu(llvm, machine, text, "assembly").toString(), lineOrigins);
}
