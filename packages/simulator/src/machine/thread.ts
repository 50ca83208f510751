import { warpSize, type BarrierCount, type Dim3, type Origin, type WarpName } from "@warploom/ir";
import type { Clock } from "../check/clock.ts";
import type { Int } from "../numbers/integer.ts";
import type { ThreadId } from "../options.ts";
import type { View } from "./memory.ts";
import type { Value } from "./values.ts";

type ThreadState =
  | "ready"
  /** It may be waiting in a loop for another thread, so it lets the others run. */
  | "polling"
  | "at-barrier"
  | "at-warp"
  /** By a Return inside a branch or a loop. */
  | "returned"
  | "finished"
  | "faulted";

/** A place in the code where threads wait for each other. */
export type Meeting = { readonly at: Origin } & (
  | { readonly kind: "block"; readonly ordersGlobal: boolean; readonly count?: BarrierCount }
  | { readonly kind: "warp"; readonly op: WarpName | "barrier" }
);

export class Thread {
  /** Its place in the block, counting along x, then y, then z. */
  readonly index: number;
  readonly lane: number;
  readonly position: Dim3;
  block: Dim3 = [0, 0, 0];
  /** Unique in the launch, and never 0. */
  id = 0;
  /** Calls are inlined, so each variable has one register. One that was never assigned holds undefined. */
  registers: (Value | undefined)[] = [];
  next = 0;
  state: ThreadState = "ready";
  /** A hash of the enclosing loops' iteration counts, which tells apart the visits to one statement. */
  path = 0;
  /** The array of the address that was computed last. */
  view: View | undefined = undefined;

  meeting: Meeting | undefined = undefined;
  /** What it brings to the meeting: the lanes it waits for, a value or predicate, and a shuffle's lane or distance. */
  mask = 0;
  offered: Int = 0;
  selector = 0;
  received: Value = 0;
  returnedAt: Origin | undefined = undefined;

  /** It has used a value that is already reported as bad, so what follows from that is not reported again. */
  tainted = false;
  usedLock = false;
  /** For each lane of its warp, the time of the last warp barrier that orders that lane before this thread. */
  laneTimes: Uint32Array | undefined = undefined;
  /** The accesses that fences and atomics order before this thread. */
  acquired: Clock = undefined;
  /** The accesses that its next atomic hands on, to its block and to the whole device. */
  releasedToBlock: Clock = undefined;
  releasedToDevice: Clock = undefined;

  constructor(index: number, block: Dim3) {
    this.index = index;
    this.lane = index % warpSize;
    this.position = unravel(index, block);
  }

  start(id: number, block: Dim3, registers: readonly (Value | undefined)[]): void {
    this.id = id;
    this.block = block;
    this.registers = registers.slice();
    this.next = this.path = 0;
    this.state = "ready";
    this.tainted = this.usedLock = false;
    this.laneTimes = this.acquired = this.releasedToBlock = this.releasedToDevice = undefined;
  }

  get identity(): ThreadId {
    return { block: this.block, thread: this.position };
  }

  get gone(): boolean {
    return this.state === "returned" || this.state === "finished";
  }
}

export function unravel(index: number, [x, y]: Dim3): Dim3 {
  return [index % x, Math.floor(index / x) % y, Math.floor(index / (x * y))];
}

export function ravel(position: Dim3, [x, y]: Dim3): number {
  return position[0] + x * (position[1] + y * position[2]);
}

/** Thrown, once its finding is made, to stop a thread that cannot go on. One object, as a stack trace is slow. */
export const fault = new Error("The thread cannot go on.");
