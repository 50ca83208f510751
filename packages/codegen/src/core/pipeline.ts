import type { Program } from "@warploom/ir";
import type { CoreOptions, Kernel } from "./ir.ts";
import { lowerKernel } from "./lower/kernel.ts";
import { removeDeadCode } from "./passes/dead-code.ts";
import { propagate } from "./passes/propagate.ts";
import { applyRanges } from "./passes/ranges.ts";
import { writeReports } from "./passes/report.ts";
import { tidy } from "./passes/tidy.ts";

/** The passes that every emitter shares, in order. */
export function lowerToCore(program: Program, options: CoreOptions): Kernel {
  let kernel = lowerKernel(program, options);
  options.onPass?.("lower", kernel);
  const run = (name: string, pass: (kernel: Kernel) => Kernel): void => {
    kernel = pass(kernel);
    options.onPass?.(name, kernel);
  };

  const keepLoads = options.checks === "emitter";
  const sweep = (current: Kernel): Kernel => removeDeadCode(current, keepLoads);

  // Lowering gives every view a variable for each stride; the ranges need to see the constants among them.
  run("propagate", propagate);
  run("dead code", sweep);
  // The ranges learn from a guard only when its test is one expression.
  run("tidy", (current) => tidy(current, keepLoads));
  // An explicit check tests a wrapped copy of its index, which the guards say nothing of until the wrap is gone.
  for (let round = options.checks === "explicit" ? 2 : 1; round > 0; round--) {
    run("ranges", (current) => applyRanges(current, options));
    run("propagate", propagate);
    run("dead code", sweep);
    run("tidy", (current) => tidy(current, keepLoads));
  }
  // After the checks that cannot fail are gone, so that a safe kernel needs no report buffer.
  if (options.report) run("report", (current) => sweep(writeReports(current)));
  return kernel;
}
