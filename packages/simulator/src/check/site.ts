import type { Origin } from "@warploom/ir";
import type { Loop } from "../machine/code.ts";
import type { Span } from "../machine/memory.ts";
import type { AccessKind } from "../results.ts";

/** The widest group of threads that a value is the same for, whatever the data. */
export type Uniformity = "launch" | "block" | "thread";

/** A place in the inlined code that touches memory. */
export interface Site {
  /** Counts up in the order of the kernel's statements. */
  readonly id: number;
  readonly kind: AccessKind;
  readonly at: Origin;
  readonly spans: readonly Span[];
  /** The statement that it is part of. */
  readonly statement: object | undefined;
  readonly loops: readonly Loop[];
  /** How many of the block's barriers stand above it. */
  readonly barriersAbove: number;
  /** Of the value that a write stores. */
  readonly stores: Uniformity;
}
