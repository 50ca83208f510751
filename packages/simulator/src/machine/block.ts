/** Runs a block: each thread in turn as far as it can go alone, then whatever they wait for. */
import { required, volume, warpSize } from "@warploom/ir";
import { checkBarrier } from "../check/barriers.ts";
import type { Code, Step } from "./code.ts";
import type { Launch } from "./launch.ts";
import { fault, Thread, unravel } from "./thread.ts";
import { releaseWarp, reportStuckWarp } from "./warp.ts";

/** A few milliseconds' worth. */
const stepsPerSlice = 50_000;
/** Starting a thread takes about as long as this many steps. */
const stepsPerStart = 2;

export class BlockRunner {
  /** The launch's step count when a thread last came to an end. */
  lastFinish = 0;
  private readonly launch: Launch;
  private readonly code: Code;
  private readonly threads: readonly Thread[];
  private readonly warps: readonly (readonly Thread[])[];
  private sliceEnd = stepsPerSlice;

  constructor(launch: Launch, code: Code) {
    const { block } = launch.shape;
    this.launch = launch;
    this.code = code;
    this.threads = Array.from({ length: volume(block) }, (_, index) => new Thread(index, block));
    this.warps = Array.from({ length: Math.ceil(volume(block) / warpSize) }, (_, warp) =>
      this.threads.slice(warp * warpSize, (warp + 1) * warpSize),
    );
  }

  /** Yields the running thread after each slice of work. Returns false if a fault stopped the block. */
  *run(block: number): Generator<Thread, boolean> {
    const { launch } = this;
    this.start(block);
    do {
      let faulted = false;
      for (const warp of this.warps) {
        for (const thread of warp) {
          if (thread.state === "polling") thread.state = "ready";
          while (thread.state === "ready") {
            if (launch.steps >= this.sliceEnd) {
              this.sliceEnd = launch.steps + stepsPerSlice;
              yield thread;
            }
            this.advance(thread);
          }
          faulted ||= thread.state === "faulted";
          if (faulted && launch.checks === "faults") return false;
        }
        launch.counts?.endWarp();
      }
      // Past a meeting that a stopped thread has missed, the others would only show its consequences.
      if (faulted) return false;
    } while (this.releaseWarps() || this.releaseBarrier());
    return this.threads.every((thread) => thread.gone);
  }

  private start(block: number): void {
    const { ordering, allocations, shape } = this.launch;
    const position = unravel(block, shape.grid);
    const firstId = ordering.startBlock(block);
    allocations.clear();
    for (const thread of this.threads) thread.start(firstId + thread.index, position, this.code.registers);
    this.launch.steps += stepsPerStart * this.threads.length;
  }

  private advance(thread: Thread): void {
    const { steps } = this.code;
    const allowed = this.sliceEnd - this.launch.steps;
    let next = thread.next;
    let taken = 0;
    try {
      for (; next >= 0 && taken < allowed; taken++) next = (steps[next] as Step)(thread);
      if (next >= 0) thread.next = next;
    } catch (error) {
      if (error !== fault) throw error;
      thread.state = "faulted";
    }
    this.launch.steps += taken;
    if (thread.gone) this.lastFinish = this.launch.steps;
  }

  /** Whether any thread can now go on without the block's barrier. */
  private releaseWarps(): boolean {
    let any = false;
    for (const warp of this.warps) {
      if (releaseWarp(this.launch, this.code, warp) || warp.some(({ state }) => state === "polling"))
        any = true;
    }
    return any;
  }

  private releaseBarrier(): boolean {
    const { findings, ordering } = this.launch;
    if (this.warps.some((warp) => reportStuckWarp(this.launch, warp))) return false;
    const waiting = this.threads.filter(({ state }) => state === "at-barrier");
    const meeting = waiting[0]?.meeting;
    if (meeting?.kind !== "block" || !checkBarrier(findings, required(waiting[0]), this.threads))
      return false;
    const count = meeting.count ? waiting.filter(({ offered }) => offered !== 0).length : 0;
    const result =
      meeting.count === "count"
        ? count
        : Number(meeting.count === "or" ? count > 0 : count === waiting.length);
    for (const thread of waiting) {
      thread.received = result;
      thread.state = "ready";
    }
    ordering.blockBarrier(this.threads, meeting.ordersGlobal);
    return true;
  }
}
