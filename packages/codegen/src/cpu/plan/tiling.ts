/** Chooses how threads become lanes, and what the unit of work is. */
import { required, volume, warpSize, type Axis, type Dim3, type PositionName } from "@warploom/ir";
import { and, convert, lt, not, operation, or, when } from "../../core/build.ts";
import type { Block, Expr, Kernel } from "../../core/ir.ts";
import { rewriteBlock, someStmt, walkExpressions } from "../../core/walk.ts";
import { mostLanes, type CpuTarget, type LaunchFacts } from "../options.ts";
import { costAlong } from "./cost.ts";
import { isBarrier, isLoop, mapKernelExpressions, spins } from "./queries.ts";

/**
 * A tile is what a worker runs at a time. Where threads work together it is a block. Elsewhere blocks mean nothing,
 * and the grid is cut afresh, into tiles that fill whole vectors and follow the rows of the arrays.
 */
export interface Tiling {
  /** For each axis of a tile, the axis of the launch. Lanes lie along the first. */
  readonly axes: readonly [Axis, Axis, Axis];
  /** In threads, along the tile's own axes. */
  readonly tile: Dim3;
  /** How many threads run in lockstep. */
  readonly lanes: number;
}

const axisOrders = [
  [0, 1, 2],
  [1, 0, 2],
  [2, 1, 0],
] as const;

const powerOfTwoAbove = (count: number): number => 2 ** Math.ceil(Math.log2(count));

function usesPosition(body: Block, names: readonly PositionName[], axis: Axis): boolean {
  let found = false;
  walkExpressions(
    body,
    (expr) => (found ||= expr.kind === "position" && expr.axis === axis && names.includes(expr.name)),
  );
  return found;
}

function usesWarps(body: Block): boolean {
  return someStmt(body, (stmt) => stmt.kind === "barrier" && stmt.scope === "warp");
}

export function chooseTiling(
  { body, buffers }: Kernel,
  block: Dim3,
  target: CpuTarget,
  facts: LaunchFacts,
): Tiling {
  if (spins(body)) return { axes: axisOrders[0], tile: block, lanes: 1 };
  if (usesWarps(body) && block[0] % warpSize === 0)
    return { axes: axisOrders[0], tile: block, lanes: warpSize };
  const native = target.vectorBits / 32;
  const cooperates = someStmt(body, isBarrier) || buffers.some(({ space }) => space === "shared");
  const loops = someStmt(body, isLoop);
  // Several registers for each value hide the latency of dependent instructions, and share the scalar work.
  const widest = Math.min(mostLanes, native * (cooperates ? 4 : 2));

  const candidates = axisOrders.map((axes) => {
    const [along, across, beyond] = axes;
    const recut =
      !cooperates && (block[along] < native || !usesPosition(body, ["threadIdx", "blockIdx"], along));
    const available = recut ? (facts.threads?.[along] ?? widest) : block[along];
    let lanes = Math.min(widest, powerOfTwoAbove(available));
    while (lanes > native && Math.ceil(available / lanes) * lanes >= available + native) lanes /= 2;
    const { alone, inLane, scatters } = costAlong(body, along, target, Math.min(native, available));
    const used = along === 0 || usesPosition(body, ["threadIdx", "grid"], along);
    // Rows that read the same data, or that write to the same cache lines, should run close together.
    const rows = loops || scatters ? block[across] : 1;
    const tile: Dim3 = recut ? [lanes, rows, 1] : [block[along], block[across], block[beyond]];
    return { tiling: { axes, tile, lanes }, cost: used ? inLane : Infinity, alone, recut };
  });
  const { tiling, cost, alone, recut } = candidates.reduce((best, next) =>
    next.cost < 0.9 * best.cost ? next : best,
  );
  if (alone > 0.9 * cost) return tiling;
  // Gathers would take most of the time, so one thread after another is quicker.
  return { ...tiling, tile: recut ? [1, 1, 1] : tiling.tile, lanes: 1 };
}

/** Adds a test that a thread exists, merged with the kernel's own guard where it begins with one. */
function guard(body: Block, exists: Expr, { at }: Kernel): Block {
  const [first, ...rest] = body;
  if (first?.kind === "if" && first.otherwise.length === 0) {
    if (first.then[0]?.kind === "return") return [{ ...first, test: or(not(exists), first.test) }, ...rest];
    if (rest.length === 0) return [{ ...first, test: and(exists, first.test) }];
  }
  return [when(not(exists), [{ kind: "return", values: [], at }], at), ...body];
}

/** Afterwards `threadIdx`, `blockIdx` and `grid` are along the tile's axes. `gridDim` and `gridsize` stay the launch's. */
export function applyTiling(kernel: Kernel, block: Dim3, { axes, tile, lanes }: Tiling): Kernel {
  const type = kernel.indexType;
  const tiled = mapKernelExpressions(kernel, (expr) => {
    if (expr.kind !== "position" || expr.name === "gridDim" || expr.name === "gridsize") return expr;
    const axis = required(([0, 1, 2] as const).find((own) => axes[own] === expr.axis));
    if (expr.name === "grid" || tile[axis] === block[expr.axis]) return { ...expr, axis };
    const op = expr.name === "threadIdx" ? "mod" : "floordiv";
    return convert(operation(op, { ...expr, name: "grid", axis, type }, block[expr.axis]), expr.type);
  });
  const warpsAreInLockstep =
    axes[0] === 0 &&
    (lanes >= volume(block)
      ? block[0] === volume(block)
      : lanes % warpSize === 0 && block[0] % warpSize === 0);
  const body = rewriteBlock(tiled.body, (stmt) =>
    stmt.kind === "barrier" && stmt.scope === "warp" && warpsAreInLockstep ? [] : stmt,
  );
  if (block[axes[0]] % tile[0] === 0) return { ...tiled, body };
  const exists = lt(
    { kind: "position", name: "grid", axis: 0, type },
    { kind: "position", name: "gridsize", axis: axes[0], type },
  );
  return { ...tiled, body: guard(body, exists, kernel) };
}
