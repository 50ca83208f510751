/**
 * Which accesses happen before which. Only barriers, and atomics that follow a fence, order two threads; the order
 * in which the simulator happens to run them never does. Time advances at each barrier and fence.
 */
import { required, volume, warpSize, type FenceScope, type LaunchShape } from "@warploom/ir";
import type { Memory } from "../machine/memory.ts";
import { unravel, type Thread } from "../machine/thread.ts";
import type { ThreadId } from "../options.ts";
import { advance, join, timeOf, type Clock } from "./clock.ts";

type Released = Map<Memory, Map<number, Clock>>;

export class Ordering {
  now = 1;
  /** The id of the running block's first thread. The id before it stands for the whole block in a clock. */
  firstId = 1;
  private readonly shape: LaunchShape;
  private readonly idsPerBlock: number;
  private readonly blocksRun: number[] = [];
  private sharedBarrier = 0;
  private globalBarrier = 0;
  private anyFence = false;
  /** What the atomics on each element have handed on. */
  private readonly toDevice: Released = new Map();
  private readonly toBlock: Released = new Map();

  constructor(shape: LaunchShape) {
    this.shape = shape;
    this.idsPerBlock = volume(shape.block) + 1;
  }

  startBlock(block: number): number {
    this.firstId = this.blocksRun.length * this.idsPerBlock + 1;
    this.blocksRun.push(block);
    this.sharedBarrier = this.globalBarrier = 0;
    this.toBlock.clear();
    return this.firstId;
  }

  identify(id: number): ThreadId {
    const block = required(this.blocksRun[Math.floor(id / this.idsPerBlock)]);
    return {
      block: unravel(block, this.shape.grid),
      thread: unravel((id % this.idsPerBlock) - 1, this.shape.block),
    };
  }

  /** Whether what thread `id` did at `time` is sure to come before what `thread` does now. */
  precedes(id: number, time: number, thread: Thread, shared: boolean): boolean {
    if (id === thread.id) return true;
    if (id >= this.firstId) {
      if (time < (shared ? this.sharedBarrier : this.globalBarrier)) return true;
      if (thread.laneTimes && time < (thread.laneTimes[id - thread.id + thread.lane] ?? 0)) return true;
    }
    const { acquired } = thread;
    return (
      acquired !== undefined &&
      (time < timeOf(acquired, id) || time < timeOf(acquired, id - (id % this.idsPerBlock)))
    );
  }

  sameWarp(a: number, b: number): boolean {
    return a >= this.firstId && b >= this.firstId && (a - this.firstId) >> 5 === (b - this.firstId) >> 5;
  }

  blockBarrier(threads: readonly Thread[], ordersGlobal: boolean): void {
    this.sharedBarrier = ++this.now;
    if (!ordersGlobal) return;
    this.globalBarrier = this.now;
    this.pool(threads);
  }

  warpBarrier(lanes: readonly Thread[]): void {
    const times = new Uint32Array(warpSize);
    for (const known of new Set(lanes.map(({ laneTimes }) => laneTimes))) {
      known?.forEach((time, lane) => (times[lane] = Math.max(times[lane] ?? 0, time)));
    }
    this.now++;
    for (const thread of lanes) {
      times[thread.lane] = this.now;
      thread.laneTimes = times;
    }
    this.pool(lanes);
  }

  fence(thread: Thread, scope: FenceScope): void {
    this.anyFence = true;
    let known = advance(thread.acquired, thread.id, ++this.now);
    const learn = (id: number, time: number): void => {
      if (time > timeOf(known, id)) known = advance(known, id, time);
    };
    learn(this.firstId - 1, this.globalBarrier);
    thread.laneTimes?.forEach((time, lane) => learn(thread.id - thread.lane + lane, time));
    thread.releasedToBlock = join(thread.releasedToBlock, known);
    if (scope !== "block") thread.releasedToDevice = join(thread.releasedToDevice, known);
  }

  atomic(thread: Thread, memory: Memory, offset: number): void {
    if (!this.anyFence) return;
    const pass = (released: Released, given: Clock): void => {
      let elements = released.get(memory);
      if (!elements) released.set(memory, (elements = new Map<number, Clock>()));
      const held = elements.get(offset);
      thread.acquired = join(thread.acquired, held);
      if (given) elements.set(offset, join(held, given));
    };
    pass(this.toBlock, thread.releasedToBlock);
    if (memory.space === "global") pass(this.toDevice, thread.releasedToDevice);
  }

  /** Threads that meet share what they know, and what they have fenced. */
  private pool(threads: readonly Thread[]): void {
    if (!this.anyFence) return;
    for (const field of ["acquired", "releasedToBlock", "releasedToDevice"] as const) {
      const all = threads.reduce<Clock>((clock, thread) => join(clock, thread[field]), undefined);
      for (const thread of threads) thread[field] = all;
    }
  }
}
