import type { Dim3 } from "@warploom/ir";
import { assign, constant } from "../../core/build.ts";
import type { Kernel, Stmt } from "../../core/ir.ts";
import { walkExpressions } from "../../core/walk.ts";
import type { CpuTarget, LaunchFacts } from "../options.ts";
import { convergeAtBarriers } from "./divergence.ts";
import { strideTogether, type Strided } from "./grid-stride.ts";
import { Liveness } from "./liveness.ts";
import { narrowFloats } from "./narrow-floats.ts";
import { inlinePositions } from "./positions.ts";
import { mapKernelExpressions, spins } from "./queries.ts";
import { applyTiling, chooseTiling, type Tiling } from "./tiling.ts";
import { blockLevelStatements } from "./uniformity.ts";
import { lowerWarps } from "./warps.ts";

/** A kernel made ready for the emitter. */
export interface Plan {
  readonly kernel: Kernel;
  readonly block: Dim3;
  readonly tiling: Tiling;
  /** These run once for a tile. Each run of other statements is a phase: a loop over the tile's lane groups. */
  readonly blockLevel: ReadonlySet<Stmt>;
  readonly liveness: Liveness;
  readonly spins: boolean;
  readonly strides: Strided["strides"];
}

function substituteConstants(kernel: Kernel, { constants = {} }: LaunchFacts): Kernel {
  const values = new Map(
    kernel.slots.map((slot, index) => ["variable" in slot && slot.variable.id, constants[index]]),
  );
  return mapKernelExpressions(kernel, (expr) => {
    const value = expr.kind === "variable" ? values.get(expr.id) : undefined;
    return value === undefined ? expr : constant(value, expr.type);
  });
}

/** A variable that waits in memory across a barrier is not zero unless it is made so. */
function zeroUnassigned(kernel: Kernel): Kernel {
  const { atEntry } = new Liveness(kernel.body);
  const unassigned = new Map<number, Stmt>();
  walkExpressions(kernel.body, (expr) => {
    if (expr.kind === "variable" && atEntry.has(expr.id)) unassigned.set(expr.id, assign(expr, 0, kernel.at));
  });
  for (const slot of kernel.slots) if ("variable" in slot) unassigned.delete(slot.variable.id);
  return { ...kernel, body: [...unassigned.values(), ...kernel.body] };
}

/** The cpu device's own passes, in order. */
export function planKernel(core: Kernel, block: Dim3, target: CpuTarget, facts: LaunchFacts): Plan {
  let kernel = narrowFloats(substituteConstants(core, facts));
  // Before the tiling, which may renumber the threads that make up a warp.
  kernel = lowerWarps(kernel, block);
  kernel = inlinePositions(kernel, block);
  const { kernel: strided, strides } = strideTogether(kernel, block);
  const tiling = chooseTiling(strided, block, target, facts);
  kernel = applyTiling(strided, block, tiling);
  // After the tiling, which drops the warp barriers that lockstep makes needless.
  kernel = convergeAtBarriers(zeroUnassigned(kernel));
  const { body } = kernel;
  return {
    kernel,
    block,
    tiling,
    blockLevel: blockLevelStatements(body),
    liveness: new Liveness(body),
    spins: spins(body),
    strides,
  };
}
