/** Turns the conflicts of a launch into findings: one for each mistake, with its remedy. */
import { diagnostic, type MemorySpace } from "@warploom/ir";
import type { ThreadId } from "../options.ts";
import type { Access, Finding, RaceRemedy } from "../results.ts";
import { capitalise, originKey, printElement, where, type Findings } from "./findings.ts";
import type { Site } from "./site.ts";

interface Party {
  readonly site: Site;
  readonly thread: ThreadId;
}

/** The first time that two sites touched one cell in no set order. */
export interface Conflict {
  /** In the order that the simulator ran them. */
  readonly earlier: Party;
  readonly later: Party;
  readonly array: string;
  readonly space: MemorySpace;
  readonly index: readonly number[];
  readonly sameBlock: boolean;
  /** Both were in the same iteration of the same loops. */
  readonly samePath: boolean;
  /** Both write a value that is the same by construction. */
  readonly harmless: boolean;
  readonly underLock: boolean;
  /** The read by which the later thread got the element's old value before it wrote. */
  updates?: Site;
  count: number;
}

const isLostUpdate = ({ earlier, later, updates }: Conflict): boolean =>
  updates !== undefined &&
  earlier.site.kind === "write" &&
  later.site.kind === "write" &&
  earlier.site === later.site;

function inProgramOrder({ earlier, later }: Conflict): [Party, Party] {
  return earlier.site.id <= later.site.id ? [earlier, later] : [later, earlier];
}

function remedyOf(conflict: Conflict): RaceRemedy {
  const [{ site: above }, { site: below }] = inProgramOrder(conflict);
  if (conflict.underLock && above.kind !== "atomic" && below.kind !== "atomic") return "fence";
  if (isLostUpdate(conflict)) return "atomic";
  if (above === below) return "separate-elements";
  if (!conflict.sameBlock) return "separate-launches";
  const inOneLoop = above.loops[0] !== undefined && above.loops[0] === below.loops[0];
  const barrierBetween = above.barriersAbove !== below.barriersAbove;
  const sameInnerLoop = above.loops.at(-1) === below.loops.at(-1);
  const nextIteration =
    barrierBetween || (sameInnerLoop && !conflict.samePath && above.statement === below.statement);
  return inOneLoop && nextIteration ? "loop-barrier" : "barrier";
}

function adviceOn(remedy: RaceRemedy, conflict: Conflict): string {
  const { earlier, later, array } = conflict;
  switch (remedy) {
    case "atomic":
      return "Each changes the old value and stores it back, so one update is lost. Use an atomic operation.";
    case "separate-elements":
      return "Either value may be left. Give each thread an element of its own, or let only one thread store.";
    case "separate-launches":
      return "They are in different blocks, and no barrier orders blocks. Write to a second array, or split the kernel into two launches.";
    case "fence":
      return "A lock alone does not order other accesses. Add a device fence after taking it and before releasing it.";
    case "loop-barrier":
      return "One is already in the next iteration while the other is still in this one. Add a barrier at the end of the loop's body.";
    case "barrier":
      if (earlier.site.statement === later.site.statement) {
        return `Nothing orders the two. Read ${array} into a variable, add a barrier, then store; or write to a second array.`;
      }
      return earlier.site.barriersAbove !== later.site.barriersAbove && conflict.space === "global"
        ? "No barrier between them orders global memory for both threads. Add a barrier with global scope."
        : "Nothing orders the two. Add a barrier between them.";
  }
}

const verbs = { read: "reads", write: "writes", atomic: "atomically updates" } as const;

function describe(conflict: Conflict, findings: Findings): Finding {
  const { array, space, index, count } = conflict;
  const remedy = remedyOf(conflict);
  let [first, second] = inProgramOrder(conflict);
  if (remedy === "loop-barrier") [first, second] = [second, first];
  if (remedy === "atomic" && conflict.updates) first = { ...first, site: conflict.updates };
  const [one, other] = [findings.who(first.thread), findings.who(second.thread)];
  const element = `${printElement(array, index)} in ${space} memory`;
  // The finding sits on the store, which is what a fix changes.
  const [main, rest] = second.site.kind === "read" ? [first, second] : [second, first];
  const common = { thread: main.thread, count, related: [rest.site.at] };
  if (conflict.harmless) {
    const message = `${capitalise(one)} and ${other} both write the same value to ${element}. That is harmless, but one thread would do.`;
    return { ...diagnostic("hint", "redundant-write", message, main.site.at), ...common };
  }
  const what =
    remedy === "atomic" || remedy === "separate-elements"
      ? `${one} and ${other} both ${remedy === "atomic" ? "update" : "write"} it`
      : `${one} ${verbs[first.site.kind]} it${where(first.site.at)}, and ${other} ${verbs[second.site.kind]} it${where(second.site.at)}`;
  const access = ({ site, thread }: Party): Access => ({ kind: site.kind, at: site.at, thread });
  const message = `Race on ${element}: ${what}. ${adviceOn(remedy, conflict)}`;
  return {
    ...diagnostic("error", "race", message, main.site.at),
    ...common,
    detail: { kind: "race", array, space, index, first: access(first), second: access(second), remedy },
  };
}

export function reportConflicts(conflicts: readonly Conflict[], findings: Findings): void {
  const pairKey = (a: Site, b: Site): string => [originKey(a.at), originKey(b.at)].sort().join(" ");
  // A lost update is one mistake, though its read races too. A race between blocks outranks the same within one,
  // since a barrier would not mend it.
  const rank = (conflict: Conflict): number =>
    conflict.harmless ? 3 : isLostUpdate(conflict) ? 0 : conflict.sameBlock ? 2 : 1;
  const reported = new Set<string>();
  for (const conflict of conflicts.toSorted((a, b) => rank(a) - rank(b))) {
    const { earlier, later, updates } = conflict;
    // A read that comes too early is a race, even if it also found nothing there yet.
    if (earlier.site.kind !== "write") findings.withdraw("uninitialized-read", earlier.site.at);
    const key = pairKey(earlier.site, later.site);
    if (reported.has(key)) continue;
    reported.add(key);
    if (updates && isLostUpdate(conflict)) reported.add(pairKey(updates, later.site));
    findings.add(describe(conflict, findings));
  }
}
