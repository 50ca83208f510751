/** Warp operations. As on current GPUs, lanes meet if they wait at the same kind of operation, wherever it is. */
import { required, warpSize, type WarpName } from "@warploom/ir";
import { reportAbsentLane, reportStuckLane } from "../check/barriers.ts";
import { compareProgress, type Code } from "./code.ts";
import type { Launch } from "./launch.ts";
import type { Thread } from "./thread.ts";
import type { Value } from "./values.ts";

function awaited({ state, meeting }: Thread): WarpName | "barrier" | undefined {
  return state === "at-warp" && meeting?.kind === "warp" ? meeting.op : undefined;
}

function maskOf(lanes: readonly Thread[]): number {
  return lanes.reduce((mask, { lane }) => mask | (1 << lane), 0) >>> 0;
}

/** The lanes that `thread` waits for. One that has left the kernel is not waited for. */
function partnersOf(thread: Thread, warp: readonly Thread[]): Thread[] {
  return warp.filter((other) => other === thread || (!other.gone && (thread.mask >>> other.lane) & 1));
}

function meets(thread: Thread, other: Thread): boolean {
  return awaited(other) === awaited(thread) && other.mask === thread.mask;
}

/** Lets the earliest complete group of lanes go on, so that lanes which fell behind catch up before the rest move. */
export function releaseWarp(launch: Launch, code: Code, warp: readonly Thread[]): boolean {
  const waiting = warp.filter(awaited).sort((a, b) => compareProgress(code, a, b));
  for (const first of waiting) {
    const op = required(awaited(first));
    const group =
      op === "activeMask"
        ? waiting.filter((other) => compareProgress(code, first, other) === 0)
        : partnersOf(first, warp);
    if (!group.every((other) => meets(first, other))) continue;
    if (op === "barrier") launch.ordering.warpBarrier(group);
    else {
      const result = exchange(launch, op, group);
      for (const thread of group) thread.received = result(thread);
    }
    for (const thread of group) thread.state = "ready";
    return true;
  }
  return false;
}

/** For a block in which nothing can move. Returns whether this warp is to blame. */
export function reportStuckWarp({ findings }: Launch, warp: readonly Thread[]): boolean {
  const thread = warp.find(awaited);
  if (!thread) return false;
  reportStuckLane(
    findings,
    thread,
    required(partnersOf(thread, warp).find((other) => !meets(thread, other))),
  );
  return true;
}

function exchange(launch: Launch, op: WarpName, group: readonly Thread[]): (thread: Thread) => Value {
  const everyone = maskOf(group);
  const votes = maskOf(group.filter(({ offered }) => offered !== 0));
  const matching = (thread: Thread): number =>
    maskOf(group.filter(({ offered }) => offered === thread.offered));
  const from = (thread: Thread, lane: number): Value => {
    if (lane < 0 || lane >= warpSize) return thread.offered;
    const source = group[lane]?.lane === lane ? group[lane] : group.find((other) => other.lane === lane);
    if (!source) reportAbsentLane(launch.findings, thread, lane);
    return (source ?? thread).offered;
  };
  switch (op) {
    case "shuffle":
      return (thread) => from(thread, thread.selector & (warpSize - 1));
    case "shuffleUp":
      return (thread) => from(thread, thread.lane - thread.selector);
    case "shuffleDown":
      return (thread) => from(thread, thread.lane + thread.selector);
    case "shuffleXor":
      return (thread) => from(thread, thread.lane ^ thread.selector);
    case "all":
      return () => Number(votes === everyone);
    case "any":
      return () => Number(votes !== 0);
    case "same":
      return () => Number(votes === 0 || votes === everyone);
    case "ballot":
      return () => votes;
    case "matchAny":
      return matching;
    case "matchAll":
      return (thread) => (matching(thread) === everyone ? [thread.mask, 1] : [0, 0]);
    case "activeMask":
      return () => everyone;
  }
}
