import type { ast, Axis, PositionName } from "@warploom/ir";
import { choice, value } from "./define.ts";
import type { ValueEntry } from "./types.ts";

/** The axes that each choice gives. More than one is a tuple. */
export const positionAxes: Readonly<Record<string, readonly Axis[]>> = {
  x: [0],
  y: [1],
  z: [2],
  "x, y": [0, 1],
  "x, y, z": [0, 1, 2],
};

function position(name: PositionName, title: string, help: string): ValueEntry {
  return value({
    type: name,
    title,
    category: "Position",
    help,
    keywords: [`cuda.${name}`, "thread", "index"],
    pure: true,
    header: [title, { setting: "axis" }],
    settings: [choice("axis", Object.keys(positionAxes) as [string, ...string[]])],
    gives: "integer",
    lower(node) {
      const { at } = node;
      const axes = positionAxes[node.setting("axis")] ?? [];
      const items = axes.map((axis): ast.Expr => ({ kind: "ThreadPosition", name, axis, at }));
      return items.length === 1 && items[0] ? items[0] : { kind: "Tuple", items, at };
    },
  });
}

export const positionEntries: readonly ValueEntry[] = [
  position("grid", "Global index", "This thread's place among all threads: blockIdx * blockDim + threadIdx."),
  position("gridsize", "Grid size", "How many threads there are along an axis: gridDim * blockDim."),
  position("threadIdx", "Thread index", "This thread's place within its block."),
  position("blockIdx", "Block index", "The place of this thread's block within the grid."),
  position("blockDim", "Block size", "How many threads a block has along an axis."),
  position("gridDim", "Block count", "How many blocks the grid has along an axis."),
  value({
    type: "laneid",
    title: "Lane",
    category: "Position",
    help: "This thread's place within its warp, from 0 to 31.",
    keywords: ["cuda.laneid"],
    pure: true,
    gives: "integer",
    lower: ({ at }) => ({ kind: "ThreadPosition", name: "laneid", axis: 0, at }),
  }),
];
