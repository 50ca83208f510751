import { required, type Axis } from "@warploom/ir";
import type { Buffer, Site, Stmt } from "../../core/ir.ts";
import { binary } from "../../llvm/arithmetic.ts";
import type { Operand } from "../../llvm/values.ts";
import type { Flow } from "../lanes/flow.ts";
import type { LoopMemory } from "../lanes/loop.ts";
import type { CpuTarget, LaunchFacts } from "../options.ts";
import type { Plan } from "../plan/plan.ts";

export type Triple = readonly [Operand, Operand, Operand];

/** All that the code of a statement depends on. Positions are int64. */
export interface Context {
  readonly flow: Flow;
  readonly plan: Plan;
  readonly target: CpuTarget;
  readonly facts: LaunchFacts;
  readonly pointers: ReadonlyMap<Buffer, string>;
  /** The launch's grid, in blocks. */
  readonly gridDim: Triple;
  readonly tileIndex: Triple;
  /** Where lane 0 is in the tile. */
  readonly thread: Triple;
  /** By what each stands for, so that code that is written twice has one site. */
  readonly sites: Map<object, { readonly number: number; readonly site: Site }>;
  /** For each loop, in code with all lanes active, in masked code, and in its quicker copy. */
  readonly loops: Map<Stmt, readonly [LoopMemory, LoopMemory, LoopMemory]>;
  /** Set in a phase whose threads would otherwise run on after they return. */
  readonly onReturn?: () => void;
}

export function siteNumber({ sites }: Context, owner: object, site: Site): number {
  if (!sites.has(owner)) sites.set(owner, { number: sites.size, site });
  return required(sites.get(owner)).number;
}

/** The place of lane 0 in the grid. */
export function placeInGrid({ flow: { fn }, plan, tileIndex, thread }: Context, axis: Axis): Operand {
  const extent = plan.tiling.tile[axis];
  const corner = extent === 1 ? tileIndex[axis] : binary(fn, "mul nuw nsw", tileIndex[axis], extent);
  return thread[axis].text === "0" ? corner : binary(fn, "add nuw nsw", corner, thread[axis]);
}

/** The number of lane 0 in the tile, if each row is padded to whole lane groups. */
export function paddedThreadNumber({ flow: { fn, lanes }, plan, thread: [x, y, z] }: Context): Operand {
  const [width, height] = plan.tiling.tile;
  const row = z.text === "0" ? y : binary(fn, "add nuw nsw", binary(fn, "mul nuw nsw", z, height), y);
  if (row.text === "0") return x;
  return binary(fn, "add nuw nsw", binary(fn, "mul nuw nsw", row, Math.ceil(width / lanes) * lanes), x);
}

export function paddedThreads({ tiling: { tile, lanes } }: Plan): number {
  return Math.ceil(tile[0] / lanes) * lanes * tile[1] * tile[2];
}

/** For how many threads a local array exists at once. They are interleaved, scalar by scalar. */
export function localCopies(plan: Plan): number {
  return plan.blockLevel.size > 0 ? paddedThreads(plan) : plan.tiling.lanes;
}
