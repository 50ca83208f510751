/** From the cpu emitter's IR to code that runs in this process. */
import { statSync } from "node:fs";
import { entryName, type CpuModule } from "@warploom/codegen";
import { refuse } from "@warploom/ir";
import type { Machine, NativeKernel } from "../../native/addon.ts";
import type { Llvm } from "../../native/llvm.ts";
import type { CodeCache } from "../device.ts";
import type { Host } from "./host.ts";

/**
 * The emitter has already inlined, vectorised and put values in registers, so a few passes give the speed of `-O3`
 * in a fraction of its time.
 */
function passesFor({ version }: Llvm): string {
  const combine = version >= 18 ? "instcombine<no-verify-fixpoint>" : "instcombine";
  const passes = [
    "sroa,early-cse<memssa>,simplifycfg",
    combine,
    "loop-mssa(loop-rotate,licm),loop(indvars,loop-deletion,loop-unroll-full)",
    "sroa,early-cse<memssa>",
    combine,
    "simplifycfg,loop-mssa(licm),adce",
  ];
  return `function(${passes.join()})`;
}

export function compileForCpu(
  llvm: Llvm,
  machine: Machine,
  ir: string,
  output: "object" | "assembly",
): Buffer {
  // Elsewhere than on x86, a JIT may put code and data too far apart for the small code model.
  const largeCodeModel = output === "object" && !machine.triple.startsWith("x86_64");
  return llvm.compile({ ...machine, ir, passes: passesFor(llvm), largeCodeModel, output });
}

export async function loadModule(host: Host, module: CpuModule, cache: CodeCache): Promise<NativeKernel> {
  const { llvm, machine } = host;
  const key = [
    module.text,
    passesFor(llvm),
    JSON.stringify(machine),
    `${llvm.path} ${statSync(llvm.path).mtimeMs}`,
  ];
  try {
    const object = await cache.remember(key, () => compileForCpu(llvm, machine, module.text, "object"));
    return llvm.load(object, entryName, [...module.libraries, ...host.libraries]);
  } catch (error) {
    // A plugin's own IR, or a library of its that is missing, ends here.
    return refuse(
      "compile-failed",
      `LLVM ${llvm.version} could not build the kernel: ${(error as Error).message.trim()}`,
    );
  }
}
