import { required, type Origin } from "@warploom/ir";
import type { Thread } from "../machine/thread.ts";
import { capitalise, where, type Findings } from "./findings.ts";

const placeOf = (thread: Thread): Origin => required(thread.meeting).at;

function reportAbsence(
  findings: Findings,
  waiter: Thread,
  absent: Thread,
  what: string,
  advice: string,
): void {
  findings.note("error", "divergent-barrier", placeOf(waiter), waiter, (who) => ({
    message: `${capitalise(who)} waits here, but ${findings.who(absent.identity)} ${what}. ${advice}`,
    detail: { kind: "barrier", absent: absent.identity },
    ...(!absent.gone && { related: [placeOf(absent)] }),
  }));
}

const sameBarrier =
  "Every thread of a block must reach the same barrier. Move it out of the branch, or give the loop around it the same count in all threads.";

/** Reports the threads that `waiter` will wait for in vain. Returns whether the block can go on. */
export function checkBarrier(findings: Findings, waiter: Thread, threads: readonly Thread[]): boolean {
  const astray = threads.find(
    (other) => !other.gone && (other.next !== waiter.next || other.path !== waiter.path),
  );
  if (astray) {
    const what =
      astray.next === waiter.next
        ? "reaches this barrier in another iteration"
        : `waits at another barrier${where(placeOf(astray))}`;
    reportAbsence(findings, waiter, astray, what, sameBarrier);
    return false;
  }
  if (findings.level === "faults") return true;
  const finished = threads.find(({ state }) => state === "finished");
  if (finished)
    reportAbsence(findings, waiter, finished, "goes around this barrier and finishes", sameBarrier);
  const returned = threads.find(({ state }) => state === "returned");
  if (returned) {
    findings.note("warning", "return-before-barrier", required(returned.returnedAt), returned, (who) => ({
      message:
        `${capitalise(who)} returns here, while ${findings.who(waiter.identity)} goes on to a barrier` +
        `${where(placeOf(waiter))}. Some GPUs hang on that. Let every thread reach the barrier, and guard the loads and stores instead.`,
      related: [placeOf(waiter)],
      detail: { kind: "barrier", absent: returned.identity },
    }));
  }
  return true;
}

export function reportStuckLane(findings: Findings, waiter: Thread, absent: Thread): void {
  const mask = `0x${waiter.mask.toString(16).padStart(8, "0")}`;
  const instead =
    absent.state === "at-barrier" ? "a barrier" : "another warp operation, or with another mask,";
  reportAbsence(
    findings,
    waiter,
    absent,
    `is in its mask ${mask} and waits at ${instead}${where(placeOf(absent))} instead`,
    "Move the warp operation out of the branch, or name in the mask only the lanes that reach it.",
  );
}

export function reportAbsentLane(findings: Findings, thread: Thread, lane: number): void {
  findings.note("hint", "inactive-lane", placeOf(thread), thread, (who) => ({
    message:
      `${capitalise(who)} shuffles from lane ${lane}, which takes no part, so on a GPU the value is undefined. ` +
      `Leave it unused, or make the block a multiple of 32 threads and let every lane reach the shuffle.`,
  }));
}
