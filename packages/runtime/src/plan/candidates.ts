/** The launch shapes and constants that tuning tries. */
import type { GraphConstant, LaunchStep } from "@warploom/graph";
import { volume } from "@warploom/ir";

export interface Candidate {
  readonly grid: number[];
  readonly block: number[];
  /** Formulas, for the constants that are swept. */
  readonly constants: Record<string, string>;
}

const THREADS = [32, 64, 128, 256, 512, 1024];
const MAX_CANDIDATES = 500;

/** Blocks in powers of two, along the axes on which the launch has more than one thread. */
function blocksFor(threads: readonly number[], limit: number): number[][] {
  const axes = threads.findLastIndex((count) => count > 1) + 1;
  const shapes = (count: number, rank: number): number[][] =>
    rank <= 1
      ? [[count]]
      : [1, 4, 8, 16, 32].flatMap((last) =>
          count / last >= 4 ? shapes(count / last, rank - 1).map((rest) => [...rest, last]) : [],
        );
  const fits = (block: readonly number[]): boolean =>
    block.every((extent, axis) => extent < 2 * Math.max(threads[axis] ?? 1, axis === 0 ? 32 : 1));
  const counts = axes < 2 ? THREADS : THREADS.filter((_, index) => index % 2 === 1);
  return counts
    .filter((count) => count <= limit)
    .flatMap((count) => shapes(count, axes))
    .filter(fits);
}

/** The first is the launch as it is. Every other grid covers at least the same threads. */
export function candidatesFor(
  step: LaunchStep,
  constants: readonly GraphConstant[],
  threadsPerBlock: number,
): Candidate[] {
  const threads = [0, 1, 2].map((axis) => (step.grid[axis] ?? 1) * (step.block[axis] ?? 1));
  const withChoices = constants.filter(({ choices }) => choices?.length);
  const choices = withChoices.reduce<Record<string, string>[]>(
    (partial, { name, value, choices = [] }) =>
      partial
        .flatMap((chosen) =>
          [...new Set([value ?? [], choices].flat())].map((choice) => ({ ...chosen, [name]: choice })),
        )
        .slice(0, MAX_CANDIDATES),
    [{}],
  );
  // A constant that equals the block's extent or size most likely sizes a tile, so it is also tried in step with it.
  const measures = (block: readonly number[]): number[] => [
    block[0] ?? 1,
    block[1] ?? 1,
    block[2] ?? 1,
    volume(block),
  ];
  const tied = constants.flatMap(({ name, value, choices }) => {
    const measure = choices?.length || Number(value) < 2 ? -1 : measures(step.block).indexOf(Number(value));
    return measure < 0 ? [] : [{ name, measure }];
  });
  const following = (block: readonly number[]): Record<string, string> =>
    Object.fromEntries(tied.map(({ name, measure }) => [name, String(measures(block)[measure])]));

  const all = [[...step.block], ...blocksFor(threads, threadsPerBlock)].flatMap((block) => {
    const axes = threads.slice(0, Math.max(block.length, step.grid.length));
    const grid = axes.map((count, axis) => Math.ceil(count / (block[axis] ?? 1)));
    return choices.flatMap((chosen) =>
      [step.block, block].map((model) => ({ grid, block, constants: { ...following(model), ...chosen } })),
    );
  });
  const keyed = all.map((each) => [JSON.stringify([measures(each.block), each.constants]), each] as const);
  return [...new Map(keyed).values()].slice(0, MAX_CANDIDATES);
}
