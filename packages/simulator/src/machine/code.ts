/** A kernel compiled to closures. It is flat, so that a thread can stop at any step and go on later. */
import type { Origin } from "@warploom/ir";
import type { Thread } from "./thread.ts";
import type { Value } from "./values.ts";

export type Eval<T = Value> = (thread: Thread) => T;

/** Gives the number of the next step, or `suspend` once it has set the thread's state. */
export type Step = (thread: Thread) => number;
export const suspend = -1;

export interface Loop {
  readonly at: Origin;
  /** The registers that hold the iteration, counting from 0, and the launch's step count when the loop began. */
  readonly iteration: number;
  readonly enteredAt: number;
  /** For a For, the register that holds its number of iterations. */
  readonly count?: number;
  readonly polls: boolean;
}

export interface Code {
  readonly steps: readonly Step[];
  /** The loops around each step, outermost first. */
  readonly loops: readonly (readonly Loop[])[];
  /** What a thread starts with. */
  readonly registers: readonly (Value | undefined)[];
}

/** Negative if `a` waits at an earlier point than `b` would reach in lockstep, and 0 if both wait at one. */
export function compareProgress(code: Code, a: Thread, b: Thread): number {
  const theirs = code.loops[b.next - 1] ?? [];
  for (const [depth, loop] of (code.loops[a.next - 1] ?? []).entries()) {
    if (loop !== theirs[depth]) break;
    const lead = Number(a.registers[loop.iteration]) - Number(b.registers[loop.iteration]);
    if (lead !== 0) return lead;
  }
  return a.next - b.next;
}
