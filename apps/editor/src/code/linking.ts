import { findFunction, type Id, statementOf } from "@warploom/graph";
import { useMemo } from "react";
import { revealNodes } from "../canvas/camera.ts";
import { currentDocument } from "../state/document.ts";
import { hover, useView } from "../state/view.ts";
import type { Listing } from "./targets.ts";

interface Linking {
  readonly lit: readonly number[];
  readonly onHover: (line: number | undefined) => void;
  readonly onPick: (line: number) => void;
}

/** The lines of a node. One that has none of its own, having been folded away, takes those of its statement. */
export function linesOf(nodes: Listing["nodes"], ids: readonly Id[]): number[] {
  const find = (wanted: ReadonlySet<Id | undefined>): number[] =>
    nodes.flatMap((line, index) => (line.some((node) => wanted.has(node)) ? [index + 1] : []));
  if (ids.length === 0) return [];
  const own = find(new Set(ids));
  const fn = findFunction(currentDocument(), ids[0] ?? "");
  return own.length > 0 || !fn ? own : find(new Set(ids.map((id) => statementOf(fn, id))));
}

/** Lights the lines of the nodes that are hovered, or else selected, and the nodes of the line that is hovered. */
export function useLinking(nodes: Listing["nodes"]): Linking {
  const hovered = useView((view) => view.hovered);
  const selection = useView((view) => view.selection);
  return {
    lit: useMemo(
      () => linesOf(nodes, hovered.length > 0 ? hovered : [...selection]),
      [nodes, hovered, selection],
    ),
    onHover: (line) => hover(nodes[(line ?? 0) - 1] ?? []),
    onPick(line) {
      const [node] = nodes[line - 1] ?? [];
      if (node !== undefined) revealNodes([node]);
    },
  };
}
