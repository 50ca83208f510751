/** Answers questions about threads and values by running a launch again. */
import { printValue } from "@warploom/data";
import { findNode, type Wire } from "@warploom/graph";
import type { Origin } from "@warploom/ir";
import type { Cell, PortTrace, ThreadId } from "@warploom/simulator";
import { threadAt } from "../launches.ts";
import type { Answers, Trace } from "../messages.ts";
import { withTuples } from "./tuples.ts";
import { copyOf, type Pause, type Workbench } from "./workbench.ts";

/** For each output. */
const mostValues = 4096;

/** The simulator's name for an output. A Set's wires are read later, or never, so its assignment is recorded. */
function recordedAs({ document }: Workbench, { from, output }: Wire): string {
  return findNode(document, from)?.type === "set" ? "assigned" : output;
}

/** Only the thread's own block runs, so the answer comes at once however large the grid is. */
export async function trace(
  bench: Workbench,
  launch: number,
  thread: ThreadId,
  pause: Pause,
): Promise<Trace> {
  const data = copyOf(await bench.dataBefore(launch, pause));
  const request = { threads: [thread], limit: mostValues, assignments: true };
  const { traces } = await bench.simulate(
    launch,
    data,
    { checks: "errors", blocks: [thread.block], trace: request },
    pause,
  );
  const wireOf = ({ node, output }: PortTrace): Wire => ({
    from: node,
    output: output === "assigned" ? "value" : output,
  });
  const shown = traces.filter(
    (each) =>
      recordedAs(bench, wireOf(each)) === each.output &&
      ["number", "tuple", "struct"].includes(each.type.kind),
  );
  const outputs = shown.map((each) => ({
    wire: wireOf(each),
    sightings: each.values.map(({ loops, iteration, value }) => ({
      loops: loops.map(({ node = "" }: Origin) => node),
      iteration,
      text: printValue(value, each.type),
    })),
  }));
  return {
    outputs: withTuples(bench.document, outputs),
    cut: shown.some(({ values, total }) => values.length < total),
  };
}

export async function probe(
  bench: Workbench,
  launch: number,
  wire: Wire,
  occurrence: number | undefined,
  pause: Pause,
): Promise<Answers["probe"]> {
  const data = copyOf(await bench.dataBefore(launch, pause));
  const request = { node: wire.from, output: recordedAs(bench, wire), occurrence };
  return (await bench.simulate(launch, data, { checks: "faults", probe: request }, pause)).probe;
}

/** Searches from the last launch back. A cell is most often written by the thread at its own index, so that goes first. */
export async function writer(
  bench: Workbench,
  { array, index }: Cell,
  pause: Pause,
): Promise<Answers["writer"]> {
  const initial = await bench.dataBefore(0, pause);
  const candidates = bench.launches.flatMap(({ args, shape }, launch) => {
    const { parameters } = bench.programOf(launch, initial).wrapper;
    const written = args.filter((_, n) => parameters[n]?.written);
    return written
      .filter(({ name, data }) => name === array || data === array)
      .map(({ parameter }) => ({ launch, shape, parameter }));
  });
  for (const { launch, shape, parameter } of candidates.toReversed()) {
    const before = await bench.dataBefore(launch, pause);
    const likely = [index.toReversed(), index, index.slice(0, -1).toReversed()].map(
      (at) => threadAt(at, shape).block,
    );
    for (const blocks of [likely, undefined]) {
      const writerOf = { array: parameter, index };
      const { writer: found } = await bench.simulate(
        launch,
        copyOf(before),
        { checks: "faults", blocks, writerOf },
        pause,
      );
      if (found) return { launch, thread: found.thread, node: found.at.node };
    }
  }
  return undefined;
}
