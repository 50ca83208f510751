import type { LaunchStep, RunStep } from "@warploom/graph";
import { required } from "@warploom/ir";

type Moment = LaunchStep | { readonly kind: "round"; readonly round: number; readonly isFrame: boolean };

/** The launches of a plan in order, and the end of each round of a repeat. It makes the swaps in `data` as it goes. */
export function* unroll<Value>(
  steps: readonly RunStep[],
  data: Map<string, Value>,
  maxRounds = Infinity,
): Generator<Moment> {
  for (const step of steps) {
    if (step.kind === "launch") yield step;
    else if (step.kind === "swap") {
      const [a, b] = step.arrays;
      const [first, second] = [required(data.get(a)), required(data.get(b))];
      data.set(a, second).set(b, first);
    } else {
      for (let round = 1; round <= Math.min(step.times, maxRounds); round++) {
        yield* unroll(step.steps, data, maxRounds);
        yield { kind: "round", round, isFrame: round % (step.frameEvery ?? Infinity) === 0 };
      }
    }
  }
}

export function countLaunches(steps: readonly RunStep[], maxRounds = Infinity): number {
  const countOf = (step: RunStep): number =>
    step.kind === "repeat"
      ? Math.min(step.times, maxRounds) * countLaunches(step.steps, maxRounds)
      : Number(step.kind === "launch");
  return Math.min(
    steps.reduce((total, step) => total + countOf(step), 0),
    Number.MAX_SAFE_INTEGER,
  );
}
