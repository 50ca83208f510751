/** What the page and the checker's worker say to each other. */
import type { GraphDocument, Id, Wire } from "@warploom/graph";
import type { LaunchShape } from "@warploom/ir";
import type { Cell, Finding, NodeCounts, Probe, ThreadId } from "@warploom/simulator";

/** All that a simulation needs. */
export interface Setup {
  readonly document: GraphDocument;
  readonly pluginSources: readonly string[];
  /** The data files that the document names. Left out, they are those of the last set-up. */
  readonly files?: ReadonlyMap<string, Uint8Array>;
}

/** A launch is named by its place in `launchesToSimulate`. */
export type Question =
  | { readonly kind: "check" }
  | { readonly kind: "trace"; readonly launch: number; readonly thread: ThreadId }
  | { readonly kind: "probe"; readonly launch: number; readonly wire: Wire; readonly occurrence?: number }
  | { readonly kind: "writer"; readonly cell: Cell };

export interface CheckedFinding {
  readonly finding: Finding;
  /** The titles of its fixes. */
  readonly fixes: readonly string[];
  /** The launch that met it, unless it was found without running. */
  readonly launch?: { readonly index: number; readonly shape: LaunchShape };
}

export interface Check {
  readonly findings: readonly CheckedFinding[];
  readonly counts: readonly NodeCounts[];
  readonly blocksDone: number;
  readonly blocks: number;
  /** Set when the run plan goes on after the launches that were run. */
  readonly firstLaunches?: number;
  /** Why the kernels could be read but not run. */
  readonly obstacle?: string;
}

export interface Sighting {
  /** The enclosing loops, outermost first, and the iteration of each. */
  readonly loops: readonly Id[];
  readonly iteration: readonly number[];
  readonly text: string;
}

export interface Trace {
  /** Each output that the thread evaluated, with its values in order. */
  readonly outputs: readonly { readonly wire: Wire; readonly sightings: readonly Sighting[] }[];
  /** Set when a loop ran for longer than was recorded. */
  readonly cut: boolean;
}

export interface Answers {
  readonly check: Check;
  readonly trace: Trace;
  readonly probe: Probe | undefined;
  readonly writer: { readonly launch: number; readonly thread: ThreadId; readonly node?: Id } | undefined;
}

export type ToWorker =
  | { readonly type: "setup"; readonly setup: Setup }
  /** It replaces any question of its kind that is still open. */
  | { readonly type: "ask"; readonly id: number; readonly question: Question }
  | { readonly type: "cancel"; readonly kind: Question["kind"] }
  /** While held, the worker leaves the processor to a kernel that is being timed. */
  | { readonly type: "hold"; readonly held: boolean };

export type FromWorker = { readonly id: number } & (
  | { readonly type: "progress"; readonly fraction: number }
  | { readonly type: "answer"; readonly answer: Answers[keyof Answers] }
  | { readonly type: "failure"; readonly message: string }
);
