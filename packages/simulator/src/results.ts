import type { Diagnostic, HostValue, MemorySpace, Origin, Type } from "@warploom/ir";
import type { FloatErrorKind, ThreadId } from "./options.ts";

export type AccessKind = "read" | "write" | "atomic";

export interface Access {
  readonly kind: AccessKind;
  readonly thread: ThreadId;
  readonly at: Origin;
}

/** What would order the two accesses of a race. */
export type RaceRemedy =
  /** A barrier between `first` and `second`. */
  | "barrier"
  /** The same, but `second` belongs to a later iteration: the barrier goes at the end of the loop's body. */
  | "loop-barrier"
  /** One statement reads, changes and writes the element: make it an atomic operation. */
  | "atomic"
  /** Both threads write the element, so each needs its own, or only one of them should write. */
  | "separate-elements"
  /** The threads are in different blocks, and no barrier orders blocks. */
  | "separate-launches"
  /** An atomic operation passes from one thread to the other, but no fence comes before it. */
  | "fence";

export interface RaceDetail {
  readonly kind: "race";
  readonly array: string;
  readonly space: MemorySpace;
  readonly index: readonly number[];
  /** In the order of the kernel's statements, unless the remedy is `loop-barrier`. */
  readonly first: Access;
  readonly second: Access;
  readonly remedy: RaceRemedy;
}

/** For `out-of-bounds`, `negative-index` and `uninitialized-read`. */
export interface ElementDetail {
  readonly kind: "element";
  readonly array: string;
  readonly index: readonly number[];
  readonly shape: readonly number[];
  /** The axis whose index is at fault. */
  readonly axis?: number;
}

export type FindingDetail =
  | RaceDetail
  | ElementDetail
  /** For `divergent-barrier` and `return-before-barrier`: the finding's thread waits, and `absent` does not come. */
  | { readonly kind: "barrier"; readonly absent: ThreadId }
  | { readonly kind: "float"; readonly error: FloatErrorKind };

export interface Finding extends Diagnostic {
  /** The first thread that met it. */
  readonly thread?: ThreadId;
  /** How many times it happened, over all threads. */
  readonly count?: number;
  readonly detail?: FindingDetail;
}

/** Totals for one node, over the times that a warp ran it. */
export interface NodeCounts {
  readonly at: Origin;
  /**
   * `coalescing` costs the 32-byte sectors of global memory that were moved, `banks` the passes through shared
   * memory, and `divergence` the sides of a branch that were run.
   */
  readonly kind: "coalescing" | "banks" | "divergence";
  readonly array?: string;
  readonly requests: number;
  readonly cost: number;
  /** The least that the same requests could cost. */
  readonly ideal: number;
}

export interface TracedValue {
  readonly thread: ThreadId;
  /** The iteration of each enclosing loop, outermost first, counting from 0. */
  readonly iteration: readonly number[];
  /** Where those loops are. */
  readonly loops: readonly Origin[];
  readonly value: HostValue;
}

export interface PortTrace {
  readonly node: string;
  readonly output: string;
  readonly type: Type;
  readonly values: readonly TracedValue[];
  /** How many there were, kept or not. */
  readonly total: number;
}

export interface Probe {
  /** Threads along z, y and x. A grid of over 2²² threads is cut to its first rows. */
  readonly shape: readonly [z: number, y: number, x: number];
  /** In C order. A complex number gives its magnitude. */
  readonly values: Float64Array;
  /** 1 where the thread yielded a value. */
  readonly present: Uint8Array;
}

export interface Progress {
  readonly blocksDone: number;
  readonly blocks: number;
  /** From 0 to 1, of the sample if there is one. */
  readonly fraction: number;
}

export interface Simulation {
  /** Errors first, then warnings, then hints. */
  readonly diagnostics: readonly Finding[];
  /** Print's lines, up to 10,000. */
  readonly printed: readonly string[];
  /** Set when there were more. */
  readonly printedMore?: boolean;
  readonly blocksDone: number;
  readonly blocks: number;
  /** Some blocks were left out on purpose. A hint with the code `sampled` says so. */
  readonly sampled: boolean;
  readonly counts: readonly NodeCounts[];
  readonly traces: readonly PortTrace[];
  readonly probe?: Probe;
  readonly writer?: Access;
}
