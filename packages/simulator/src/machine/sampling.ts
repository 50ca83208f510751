/** Chooses the blocks to run. */
import { volume, type Dim3, type LaunchShape } from "@warploom/ir";
import { ravel } from "./thread.ts";

interface SamplePlan {
  /** How many steps the sample may take, about. */
  readonly budget: number;
  /** The extents of the arrays and the integer arguments: a guard is most often wrong where one of them ends. */
  readonly extents: readonly number[];
  readonly wanted: readonly number[];
  stepsSoFar(): number;
}

/** The corners of the grid, then its other blocks at an edge of the grid or of the data. */
function edgeBlocks(
  { grid, block }: LaunchShape,
  extents: readonly number[],
): [corners: number[], rest: number[]] {
  const cross = (along: (axis: 0 | 1 | 2) => number[]): number[] => {
    const inside = (axis: 0 | 1 | 2): number[] =>
      [...new Set(along(axis))].filter((i) => i >= 0 && i < grid[axis]);
    const all = inside(2).flatMap((z) => inside(1).flatMap((y) => inside(0).map((x): Dim3 => [x, y, z])));
    return all.map((position) => ravel(position, grid));
  };
  const ends = (axis: 0 | 1 | 2): number[] => [0, grid[axis] - 1];
  const dataEnds = (axis: 0 | 1 | 2): number[] =>
    extents.flatMap((extent) => [extent, extent - 1].map((thread) => Math.floor(thread / block[axis])));
  const neighbours = [ravel([1, 0, 0], grid), ravel([0, 1, 0], grid), ravel([0, 0, 1], grid)];
  const rest = [...neighbours, ...cross((axis) => [...dataEnds(axis), ...ends(axis), grid[axis] >> 1])];
  return [cross(ends), rest];
}

/** Every block in order if that fits the budget. Else the edges, then pairs of neighbours spread over the grid. */
export function* sampleBlocks(shape: LaunchShape, plan: SamplePlan): Generator<number> {
  const total = volume(shape.grid);
  let inOrder = 0;
  const fits = (): boolean => plan.stepsSoFar() * total <= plan.budget * inOrder;
  while (inOrder < total && (inOrder === 0 || fits())) yield inOrder++;
  if (inOrder === total) return;

  const done = new Set<number>();
  function* fresh(blocks: readonly number[], budget: number): Generator<number> {
    for (const block of blocks) {
      if (block < inOrder || block >= total || done.has(block) || plan.stepsSoFar() > budget) continue;
      done.add(block);
      yield block;
    }
  }
  const [corners, edges] = edgeBlocks(shape, plan.extents);
  yield* fresh([...plan.wanted, total - 1], Infinity);
  yield* fresh([...corners, ...edges], 2 * plan.budget);
  const goldenRatio = (Math.sqrt(5) - 1) / 2;
  for (let i = 1; plan.stepsSoFar() <= plan.budget && inOrder + done.size < total; i++) {
    const block = Math.floor(((i * goldenRatio) % 1) * total);
    yield* fresh([block, block + 1], Infinity);
  }
}
