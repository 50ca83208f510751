import type { Dim3, Extensions, HostArray, ValueArgument } from "@warploom/ir";

/** One for each of the program's parameters. Arrays are changed in place, and may overlap. */
export type Argument = HostArray | ValueArgument;

export interface ThreadId {
  readonly block: Dim3;
  readonly thread: Dim3;
}

/**
 * - `faults`: only what leaves no way to go on, such as a bad index. The first one ends the launch.
 * - `errors`: also races and reads of uninitialised memory.
 * - `all`: also warnings, hints and counts.
 */
export type CheckLevel = "faults" | "errors" | "all";

export type FloatErrorKind = "divide" | "over" | "under" | "invalid";
/** As in NumPy, `divide` also governs integer division by zero, and `over` signed overflow. */
export type Errstate = Readonly<Record<FloatErrorKind, "ignore" | "warn" | "raise">>;
export const defaultErrstate: Errstate = { divide: "warn", over: "warn", under: "ignore", invalid: "warn" };

/** Records the values that graph nodes yield. */
export interface TraceRequest {
  /** Left out, every node. */
  readonly nodes?: readonly string[];
  /** Left out, every thread. A sample always includes these threads' blocks. */
  readonly threads?: readonly ThreadId[];
  /** Also records what statements assign to variables, as their output `assigned`. A probe may name that too. */
  readonly assignments?: boolean;
  /** The most values to keep for each output port. The default is 1000. */
  readonly limit?: number;
}

/** Records one number for each thread of the grid. */
export interface ProbeRequest {
  readonly node: string;
  /** Left out, whichever output the node yields. */
  readonly output?: string;
  /** Which of each thread's evaluations to keep, counting from 0. Left out, its last. */
  readonly occurrence?: number;
}

/** An element of an array argument. */
export interface Cell {
  readonly array: string;
  readonly index: readonly number[];
}

export interface SimulationOptions {
  /** The default is `all`. */
  readonly checks?: CheckLevel;
  readonly errstate?: Partial<Errstate>;
  /** A While is endless once this many statements have run in it, over all threads, and no thread has finished. */
  readonly stepBudget?: number;
  /** Wall-clock time, after which the launch ends with the error `timeout`. */
  readonly timeoutMs?: number;
  /**
   * Allows checking only a sample of the blocks, which leaves the arrays incomplete. A number is about how many
   * statements to run; `true` is a few seconds' worth. The default is to run every block.
   */
  readonly sample?: boolean | number;
  /** Runs only these blocks: the quick way to trace one thread. */
  readonly blocks?: readonly Dim3[];
  /** The names of array arguments that hold no data yet, so that reading before writing is a finding. */
  readonly uninitialized?: readonly string[];
  /** Needed when the program calls a plugin's native functions. */
  readonly extensions?: Extensions;
  readonly trace?: TraceRequest;
  readonly probe?: ProbeRequest;
  /** Finds the last thread to write this element. */
  readonly writerOf?: Cell;
}
