/** The passes that each target needs beyond the core's, in order. */
import type { Program } from "@warploom/ir";
import type { CoreOptions, Kernel } from "../core/ir.ts";
import { removeDeadCode } from "../core/passes/dead-code.ts";
import { propagate } from "../core/passes/propagate.ts";
import { lowerToCore } from "../core/pipeline.ts";
import { bodiesOf, someStmt } from "../core/walk.ts";
import type { Purpose } from "./dialect.ts";
import { passBuffers, passPositions } from "./passes/captures.ts";
import { converge } from "./passes/converge.ts";
import { branchForSelects } from "./passes/lazy-selects.ts";
import { printFailures } from "./passes/printed-failures.ts";
import { convergeWithoutWarps } from "./passes/warps.ts";

/**
 * An export with int32 indices is right for extents and grids up to this, and says so. In return `i + 1` and
 * `2 * i` are provably safe, and read as they were written.
 */
export const largestExportedExtent = 2 ** 30;

function lower(
  program: Program,
  { device, checks, block }: Purpose,
  options: Omit<CoreOptions, "checks">,
): Kernel {
  const maxExtent = device || program.indexType.name === "int64" ? undefined : largestExportedExtent;
  return lowerToCore(program, {
    ...options,
    checks: checks ? "explicit" : "none",
    block: device ? block : undefined,
    maxExtent,
  });
}

const simplify = (kernel: Kernel): Kernel => removeDeadCode(propagate(kernel), false);

export function prepareCuda(program: Program, purpose: Purpose): Kernel {
  return lower(program, purpose, { inline: false });
}

/** HIP's counting barriers read a partial count from every wave, even one whose threads have all returned. */
export function prepareHip(program: Program, purpose: Purpose): Kernel {
  const kernel = prepareCuda(program, purpose);
  if (!bodiesOf(kernel).some((body) => someStmt(body, ({ kind }) => kind === "countingBarrier")))
    return kernel;
  const inlined = lower(program, purpose, { inline: "waiting" });
  return simplify(
    converge(inlined, {
      waits: (stmt) => stmt.kind === "countingBarrier" || (stmt.kind === "barrier" && stmt.scope !== "warp"),
      replace: (stmt) => [stmt],
    }),
  );
}

export function prepareOpencl(program: Program, purpose: Purpose): Kernel {
  // Failures become returns first, so that those ahead of a barrier are rewritten as any other.
  const kernel = printFailures(lower(program, purpose, { inline: "waiting", report: purpose.device }));
  return passBuffers(simplify(convergeWithoutWarps(kernel)));
}

export function prepareWgsl(program: Program, purpose: Purpose): Kernel {
  const kernel = lower(program, purpose, { inline: "waiting", report: true, specializeBuffers: true });
  return passPositions(branchForSelects(simplify(convergeWithoutWarps(kernel))));
}
