/** What each node costs a warp, against the least that it could. */
import type { Id } from "@warploom/graph";
import type { NodeCounts } from "@warploom/simulator";
import type { Badge } from "../state/marks.ts";

export type CostKind = NodeCounts["kind"];

export const costKinds: Readonly<Record<CostKind, { title: string; about: string; none: string }>> = {
  coalescing: {
    title: "Coalescing",
    about: "The share of the global memory that a warp moves which it also uses.",
    none: "No access to global memory ran.",
  },
  banks: {
    title: "Bank conflicts",
    about: "How many times longer a warp takes over shared memory than it could.",
    none: "No access to shared memory ran.",
  },
  divergence: {
    title: "Divergence",
    about: "How often the threads of one warp go different ways at a branch.",
    none: "No branch depends on the thread.",
  },
};

interface Cost extends Badge {
  readonly node: Id;
  readonly ratio: number;
}

type Totals = Pick<NodeCounts, "requests" | "cost" | "ideal">;

const round = (value: number): number => Math.round(10 * value) / 10;

function describe(kind: CostKind, { requests, cost, ideal }: Totals): Pick<Badge, "text" | "help"> {
  const each = `${round(cost / requests)} for each request, where ${round(ideal / requests)} would do.`;
  switch (kind) {
    case "coalescing":
      return { text: `${Math.round((100 * ideal) / cost)}% coalesced`, help: `Sectors of 32 bytes: ${each}` };
    case "banks":
      return {
        text: cost > ideal ? `${round(cost / ideal)}-way conflict` : "no conflict",
        help: `Passes: ${each}`,
      };
    case "divergence":
      return {
        text:
          cost > ideal ? `${Math.max(1, Math.round((100 * (cost - ideal)) / requests))}% diverge` : "uniform",
        help: `A warp split ${cost - ideal} times in ${requests}.`,
      };
  }
}

/** Worst first. */
export function costsOf(counts: readonly NodeCounts[], kind: CostKind): Cost[] {
  const byNode = new Map<Id, Totals>();
  for (const { at, requests, cost, ideal } of counts.filter((each) => each.kind === kind)) {
    if (at.node === undefined) continue;
    const sum = byNode.get(at.node) ?? { requests: 0, cost: 0, ideal: 0 };
    byNode.set(at.node, {
      requests: sum.requests + requests,
      cost: sum.cost + cost,
      ideal: sum.ideal + ideal,
    });
  }
  return [...byNode]
    .map(([node, totals]): Cost => {
      const ratio = totals.cost / totals.ideal;
      const poor = kind === "divergence" ? 1.5 : 1.9;
      return {
        node,
        ratio,
        tone: ratio >= poor ? "warning" : ratio > 1.1 ? "hint" : "good",
        ...describe(kind, totals),
      };
    })
    .sort((a, b) => b.ratio - a.ratio);
}
