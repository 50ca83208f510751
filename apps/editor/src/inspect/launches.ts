import type { GraphDocument, LaunchStep, RunStep } from "@warploom/graph";
import type { Dim3, LaunchShape } from "@warploom/ir";
import type { ThreadId } from "@warploom/simulator";
import { argumentsOf } from "../state/setup.ts";

export interface PlannedLaunch {
  readonly step: LaunchStep;
  readonly shape: LaunchShape;
  /** For each parameter: the data that it names, and the data that swaps have put behind that name. */
  readonly args: readonly { readonly parameter: string; readonly name: string; readonly data: string }[];
}

/** Two rounds of a repeat see both sides of a swap. */
const rounds = 2;
const mostLaunches = 32;

const toDim3 = ([x = 1, y = 1, z = 1]: readonly number[]): Dim3 => [x, y, z];

/** The start of the run plan, unrolled. */
export function launchesToSimulate(document: GraphDocument): PlannedLaunch[] {
  const launches: PlannedLaunch[] = [];
  const swapped = new Map<string, string>();
  const behind = (name: string): string => swapped.get(name) ?? name;
  const visit = (step: RunStep): void => {
    if (launches.length >= mostLaunches) return;
    if (step.kind === "repeat") {
      for (let round = 0; round < Math.min(rounds, step.times); round++) step.steps.forEach(visit);
    } else if (step.kind === "swap") {
      const [a, b] = step.arrays;
      const [first, second] = [behind(a), behind(b)];
      swapped.set(a, second).set(b, first);
    } else {
      launches.push({
        step,
        shape: { grid: toDim3(step.grid), block: toDim3(step.block), sharedBytes: step.sharedBytes ?? 0 },
        args: argumentsOf(document, step).map(({ name, data }) => ({
          parameter: name,
          name: data,
          data: behind(data),
        })),
      });
    }
  };
  document.run.steps.forEach(visit);
  return launches;
}

export function countLaunches(steps: readonly RunStep[]): number {
  const countOf = (step: RunStep): number =>
    step.kind === "repeat" ? step.times * countLaunches(step.steps) : Number(step.kind === "launch");
  return steps.reduce((total, step) => total + countOf(step), 0);
}

export function mapAxes(along: (axis: 0 | 1 | 2) => number): Dim3 {
  return [along(0), along(1), along(2)];
}

/** The thread at a position of the whole grid, given as x, then optionally y and z. */
export function threadAt(position: readonly number[], { block }: LaunchShape): ThreadId {
  return {
    block: mapAxes((axis) => Math.floor((position[axis] ?? 0) / block[axis])),
    thread: mapAxes((axis) => (position[axis] ?? 0) % block[axis]),
  };
}

/** How many of the three axes are in use. */
export function axesOf(extents: Dim3): number {
  return Math.max(1, extents.findLastIndex((extent) => extent > 1) + 1);
}

function printPosition(position: Dim3, extents: Dim3): string {
  const axes = axesOf(extents);
  return axes > 1 ? `(${position.slice(0, axes).join(", ")})` : String(position[0]);
}

export function printThread({ thread, block }: ThreadId, shape: LaunchShape): string {
  return `thread ${printPosition(thread, shape.block)} of block ${printPosition(block, shape.grid)}`;
}
