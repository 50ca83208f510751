import { checkLaunch, diagnostic, volume, type LaunchShape, type Program } from "@warploom/ir";
import { reportEndlessLoop } from "./check/endless-loops.ts";
import { staticFindings } from "./check/static-findings.ts";
import { compile } from "./compile/compiler.ts";
import { isArray } from "./machine/arrays.ts";
import { BlockRunner } from "./machine/block.ts";
import { Launch } from "./machine/launch.ts";
import { sampleBlocks } from "./machine/sampling.ts";
import { ravel } from "./machine/thread.ts";
import type { Argument, SimulationOptions } from "./options.ts";
import type { Finding, Progress, Simulation } from "./results.ts";

const defaultStepBudget = 50_000_000;
const defaultSampleBudget = 15_000_000;

/** Runs one launch to its end. */
export function simulate(
  program: Program,
  args: readonly Argument[],
  shape: LaunchShape,
  options: SimulationOptions = {},
): Simulation {
  const slices = simulateInSlices(program, args, shape, options);
  for (;;) {
    const slice = slices.next();
    if (slice.done) return slice.value;
  }
}

/** As `simulate`, but yields after every few milliseconds of work. To cancel, stop asking for slices. */
export function* simulateInSlices(
  program: Program,
  args: readonly Argument[],
  shape: LaunchShape,
  options: SimulationOptions = {},
): Generator<Progress, Simulation> {
  const blocks = volume(shape.grid);
  const before: Finding[] = (options.checks ?? "all") === "all" ? staticFindings(program) : [];
  const arrays = args.map((argument) => (isArray(argument) ? argument : undefined));
  const limits = checkLaunch(program, shape, arrays);
  if (limits.length > 0 || blocks * volume(shape.block) === 0) {
    const diagnostics = [...limits, ...before];
    return { diagnostics, printed: [], blocksDone: 0, blocks, sampled: false, counts: [], traces: [] };
  }

  const launch = new Launch(program, args, shape, options);
  const { blocksDone, ending } = yield* runBlocks(launch, args, options);
  const sampled = ending === "cut" || (ending === "complete" && blocksDone < blocks && !options.blocks);
  launch.races?.report();
  launch.counts?.report(launch.findings);
  const notes = sampled ? [samplingNote(program, blocksDone, blocks, ending)] : [];
  const rank = ({ severity }: Finding): number => ["error", "warning", "hint"].indexOf(severity);
  return {
    diagnostics: [...before, ...launch.findings.list(), ...notes].sort((a, b) => rank(a) - rank(b)),
    printed: launch.printed,
    ...(launch.printedMore && { printedMore: true }),
    blocksDone,
    blocks,
    sampled,
    counts: launch.counts?.totals() ?? [],
    ...launch.recorder.results(),
  };
}

/** `cut` is a sample that ended inside a block which was too long to finish. */
type Ending = "complete" | "failed" | "cut";

function* runBlocks(
  launch: Launch,
  args: readonly Argument[],
  options: SimulationOptions,
): Generator<Progress, { blocksDone: number; ending: Ending }> {
  const { stepBudget = defaultStepBudget, timeoutMs = Infinity, sample = false } = options;
  const sampleBudget = sample === true ? defaultSampleBudget : sample === false ? Infinity : sample;
  const deadline = performance.now() + timeoutMs;
  const blocks = options.blocks?.length ?? volume(launch.shape.grid);
  const code = compile(launch);
  const runner = new BlockRunner(launch, code);
  let blocksDone = 0;
  for (const block of chooseBlocks(launch, args, options, sampleBudget)) {
    // Long enough for an endless loop to be named as one.
    const cutAt = launch.steps + Math.max(sampleBudget, 1.25 * stepBudget);
    const slices = runner.run(block);
    let slice = slices.next();
    for (; !slice.done; slice = slices.next()) {
      if (reportEndlessLoop(launch, code, slice.value, runner.lastFinish, stepBudget)) {
        return { blocksDone, ending: "failed" };
      }
      if (performance.now() > deadline) {
        const message =
          `The simulator ran out of time after ${timeoutMs / 1000} s, with ${blocksDone} of ${blocks} blocks done. ` +
          `Allow more time, or use smaller data.`;
        const at = code.loops[slice.value.next]?.[0]?.at ?? launch.program.kernel.at;
        launch.findings.add(diagnostic("error", "timeout", message, at));
        return { blocksDone, ending: "failed" };
      }
      if (launch.steps > cutAt) return { blocksDone, ending: "cut" };
      yield {
        blocksDone,
        blocks,
        fraction: Math.min(1, Math.max(blocksDone / blocks, launch.steps / sampleBudget)),
      };
    }
    if (!slice.value && (launch.checks === "faults" || launch.findings.faults > maxFaults)) {
      return { blocksDone, ending: "failed" };
    }
    blocksDone++;
  }
  return { blocksDone, ending: "complete" };
}

/** Stopping a thread is slow, and by then there is no more to learn. */
const maxFaults = 100_000;

function chooseBlocks(
  launch: Launch,
  args: readonly Argument[],
  options: SimulationOptions,
  budget: number,
): Iterable<number> {
  const { grid } = launch.shape;
  const inGrid = (blocks: SimulationOptions["blocks"] = []): number[] => [
    ...new Set(
      blocks
        .filter((block) => block.every((i, axis) => i >= 0 && i < grid[axis as 0]))
        .map((block) => ravel(block, grid)),
    ),
  ];
  if (options.blocks) return inGrid(options.blocks);
  const extents = args.flatMap((argument) => {
    if (isArray(argument)) return [...argument.shape, volume(argument.shape)];
    return typeof argument.value === "bigint" ? [Number(argument.value)] : [];
  });
  const wanted = inGrid(options.trace?.threads?.map(({ block }) => block));
  return sampleBlocks(launch.shape, { budget, extents, wanted, stepsSoFar: () => launch.steps });
}

function samplingNote(program: Program, blocksDone: number, blocks: number, ending: Ending): Finding {
  const what =
    ending === "cut"
      ? `${blocksDone} of ${blocks} blocks and the start of another, which was too long to finish`
      : `${blocksDone} of ${blocks} blocks, including those at the edges`;
  const message = `The checker sampled ${what}. A fault elsewhere would go unseen: to check every thread, use smaller data.`;
  return diagnostic("hint", "sampled", message, program.kernel.at);
}
