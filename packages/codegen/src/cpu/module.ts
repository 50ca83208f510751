import type { Dim3, Program } from "@warploom/ir";
import type { Kernel } from "../core/ir.ts";
import { lowerToCore } from "../core/pipeline.ts";
import { walkExpressions } from "../core/walk.ts";
import { ModuleBuilder } from "../llvm/builder.ts";
import type { CpuModule } from "./abi.ts";
import { defineEntry, defineTiles, type Setting } from "./emit/functions.ts";
import { lineWordsOf } from "./emit/report.ts";
import { Spills } from "./emit/spills.ts";
import type { CpuOptions } from "./options.ts";
import { planKernel } from "./plan/plan.ts";
import { workOf } from "./plan/queries.ts";
import { widenMasks } from "./wide-masks.ts";

/** The core kernel that the cpu device starts from. It serves every set of launch facts. */
export function lowerForCpu(program: Program, block: Dim3): Kernel {
  return lowerToCore(program, { inline: true, checks: "emitter", block });
}

function librariesOf({ body }: Kernel): string[] {
  const libraries = new Set<string>();
  walkExpressions(body, (expr) => {
    if (expr.kind !== "foreign" || expr.callee.kind !== "LLVMExternalFunction") return;
    if (expr.callee.library) libraries.add(expr.callee.library);
  });
  return [...libraries];
}

export function emitCpuKernel(core: Kernel, options: CpuOptions): CpuModule {
  const { block, target = { vectorBits: 512 }, overlapping = false, facts = { small: true } } = options;
  const plan = planKernel(core, block, target, facts);
  const setting: Setting = { plan, target, facts, overlapping, sites: new Map(), loops: new Map() };
  const spills = new Spills();
  let module: ModuleBuilder;
  do {
    module = new ModuleBuilder();
    spills.restart();
    defineTiles(module, setting, spills);
  } while (spills.stale);
  const scratchBytes = defineEntry(module, setting, spills);
  const { lanes } = plan.tiling;
  return {
    ...(target.vectorBits === 512 || lanes === 1 ? module.finish() : widenMasks(module.finish(), lanes)),
    slots: core.slots,
    block,
    tiling: plan.tiling,
    sites: [...setting.sites.values()].map(({ site }) => site),
    lineWords: lineWordsOf(plan.kernel.body),
    scratchBytes,
    work: workOf(plan.kernel.body),
    libraries: librariesOf(core),
  };
}

/** LLVM IR that runs a kernel's threads as the lanes of vectors. docs/cpu.md explains how. */
export function emitCpuModule(program: Program, options: CpuOptions): CpuModule {
  return emitCpuKernel(lowerForCpu(program, options.block), options);
}
