/** Picks, from all that a thread did, what it saw in the chosen iterations. */
import type { Id, Wire } from "@warploom/graph";
import type { Sighting, Trace } from "./messages.ts";

interface LoopPosition {
  readonly node: Id;
  readonly iteration: number;
  /** How many iterations the thread began, within the chosen ones of the loops around it. */
  readonly count: number;
}

interface Moment {
  readonly loops: readonly LoopPosition[];
  /** An output that is evaluated more than once, as in a function with two calls, may have several values. */
  readonly values: readonly { readonly wire: Wire; readonly texts: readonly string[] }[];
}

export function momentOf({ outputs }: Trace, chosen: ReadonlyMap<Id, number>): Moment {
  const loops = new Map<Id, LoopPosition>();
  const isCurrent = (sighting: Sighting, depth = Infinity): boolean =>
    sighting.loops.every((loop, n) => n >= depth || loops.get(loop)?.iteration === sighting.iteration[n]);
  let deeper = outputs.flatMap(({ sightings }) => sightings);
  for (let depth = 0; deeper.length > 0; depth++) {
    deeper = deeper.filter((sighting) => sighting.loops.length > depth && isCurrent(sighting, depth));
    const counts = new Map<Id, number>();
    for (const sighting of deeper) {
      const [node = "", iteration = 0] = [sighting.loops[depth], sighting.iteration[depth]];
      counts.set(node, Math.max(counts.get(node) ?? 0, iteration + 1));
    }
    for (const [node, count] of counts)
      if (!loops.has(node))
        loops.set(node, { node, count, iteration: Math.min(chosen.get(node) ?? 0, count - 1) });
  }
  const values = outputs.map(({ wire, sightings }) => ({
    wire,
    texts: [...new Set(sightings.filter((sighting) => isCurrent(sighting)).map(({ text }) => text))],
  }));
  return { loops: [...loops.values()], values: values.filter(({ texts }) => texts.length > 0) };
}
