import {
  atomics,
  warpOperations,
  type ast,
  type AtomicName,
  type BarrierCount,
  type FenceScope,
  type WarpName,
} from "@warploom/ir";
import { arrayInput, indexInput } from "./arrays.ts";
import { allInputs, choice, ifSet, input, resultSetting, statement, value } from "./define.ts";
import type { CatalogEntry, StatementEntry, ValueEntry } from "./types.ts";

function atomicEntry(op: AtomicName): StatementEntry {
  const { title, python, help } = atomics[op];
  return statement({
    type: `atomic.${op}`,
    title,
    category: "Atomics",
    help: `${help} No other thread can come between the read and the write. The output is the element's old value.`,
    keywords: [`cuda.atomic.${python}`],
    header: [`atomic ${op} in`, { input: "array" }],
    settings: [{ ...resultSetting, label: "old value" }],
    inputs: [
      arrayInput,
      indexInput,
      ...(op === "cas" ? [input("expected", "number")] : []),
      input("value", "number"),
    ],
    outputs: [{ name: "old", label: "", kind: "number" }],
    writes: "array",
    lower(node) {
      const array = node.input("array");
      const indices = node
        .indices("index")
        .map((index): ast.Expr =>
          index.kind === "Slice"
            ? node.refuse("An atomic works on one element, not on a slice.", "index")
            : index,
        );
      const expected = op === "cas" ? node.input("expected") : undefined;
      const { at } = node;
      return node.yields(
        {
          kind: "Atomic",
          op,
          array,
          indices,
          ...ifSet("expected", expected),
          value: node.input("value"),
          at,
        },
        "result",
      );
    },
  });
}

function warpEntry(op: WarpName): ValueEntry {
  const { title, python, inputs, help } = warpOperations[op];
  return value({
    type: `warp.${op}`,
    title,
    category: "Warp",
    help: inputs.length > 0 ? `${help} Every lane in the mask must take part.` : help,
    keywords: [`cuda.${python}`, "warp"],
    inputs: inputs.map((name) => input(name, "number", name === "mask" ? { initial: "0xFFFFFFFF" } : {})),
    gives: "number",
    lower: (node) => ({ kind: "Warp", op, args: allInputs(node), at: node.at }),
  });
}

export const cooperationEntries: readonly CatalogEntry[] = [
  statement({
    type: "barrier",
    title: "Barrier",
    category: "Synchronisation",
    help: "Waits until every thread of the block is here, and makes their writes visible to each other: in shared and global memory, or with the local scope in shared memory only. It orders nothing between blocks.",
    keywords: ["cuda.syncthreads", "sync", "wait"],
    header: ["block barrier,", "scope", { setting: "scope" }],
    settings: [choice("scope", ["global", "local"])],
    writes: "memory",
    lower: (node) => ({ kind: "Barrier", scope: node.setting("scope") as "global" | "local", at: node.at }),
  }),
  statement({
    type: "countingBarrier",
    title: "Counting barrier",
    category: "Synchronisation",
    help: "A barrier that also tells in how many threads of the block the predicate holds (count), or whether it holds in all (and) or in any (or).",
    keywords: ["cuda.syncthreads_count", "cuda.syncthreads_and", "cuda.syncthreads_or"],
    header: ["barrier", { setting: "operation" }, { input: "predicate" }],
    settings: [choice("operation", ["count", "and", "or"]), resultSetting],
    inputs: [input("predicate", "number", { placeholder: "predicate" })],
    outputs: [{ name: "result", label: "", kind: "integer" }],
    writes: "memory",
    lower(node) {
      const op = node.setting("operation") as BarrierCount;
      return node.yields(
        { kind: "CountingBarrier", op, predicate: node.input("predicate"), at: node.at },
        "result",
      );
    },
  }),
  statement({
    type: "warpBarrier",
    title: "Warp barrier",
    category: "Synchronisation",
    help: "Waits for the lanes of this warp that are in the mask, and orders their accesses.",
    keywords: ["cuda.syncwarp"],
    header: ["warp barrier", { input: "mask" }],
    inputs: [input("mask", "integer", { optional: true, placeholder: "every lane" })],
    writes: "memory",
    lower: (node) => ({
      kind: "Barrier",
      scope: "warp",
      ...ifSet("mask", node.optional("mask")),
      at: node.at,
    }),
  }),
  statement({
    type: "fence",
    title: "Fence",
    category: "Synchronisation",
    help: "Makes this thread's earlier writes visible before its later ones, to the device, the block or the whole system. It waits for nobody.",
    keywords: ["cuda.threadfence", "memory"],
    header: ["fence", { setting: "scope" }],
    settings: [choice("scope", ["device", "block", "system"])],
    writes: "memory",
    lower: (node) => ({ kind: "Fence", scope: node.setting("scope") as FenceScope, at: node.at }),
  }),
  ...(Object.keys(atomics) as AtomicName[]).map(atomicEntry),
  ...(Object.keys(warpOperations) as WarpName[]).map(warpEntry),
];
