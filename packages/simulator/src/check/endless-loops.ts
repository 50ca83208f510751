import type { Code, Loop } from "../machine/code.ts";
import type { Launch } from "../machine/launch.ts";
import type { Thread } from "../machine/thread.ts";
import { capitalise } from "./findings.ts";

/** A For ends by itself, but with this many iterations it stands for "forever". */
const endlessCount = 2 ** 31 - 1;

/** Reports the loop that `thread` is caught in, if it has used up the budget while no thread finished. */
export function reportEndlessLoop(
  launch: Launch,
  code: Code,
  thread: Thread,
  lastFinish: number,
  budget: number,
): boolean {
  const read = (register: number): number => Number(thread.registers[register]);
  const age = (loop: Loop): number => launch.steps - Math.max(read(loop.enteredAt), lastFinish);
  const suspects = (code.loops[thread.next] ?? []).filter(
    ({ count }) => count === undefined || read(count) >= endlessCount,
  );
  if (!suspects.some((loop) => age(loop) > budget)) return false;
  const loop = suspects.findLast((suspect) => age(suspect) > budget / 2);
  // A thread that was stopped may hold the lock that this one waits for.
  if (!loop || (loop.polls && launch.findings.faults > 0)) return true;
  const advice = loop.polls
    ? "If it waits for another thread, make sure that one gets to its store or atomic. Blocks cannot wait for later blocks: use two launches."
    : "Make sure that its condition can become false, for example that its counter changes on every path.";
  launch.findings.note("error", "timeout", loop.at, thread, (who) => ({
    message:
      `This loop seems endless. ${capitalise(who)} has gone round it ${read(loop.iteration).toLocaleString("en-US")} ` +
      `times, which used up the budget of ${budget.toLocaleString("en-US")} steps. ${advice}`,
  }));
  return true;
}
