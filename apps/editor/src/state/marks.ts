/** What the inspector draws on the canvas, and what it hears from the rest of the editor. */
import type { Id, Wire } from "@warploom/graph";
import type { Diagnostic } from "@warploom/ir";
import type { ReactNode } from "react";
import { create } from "zustand";
import type { Tone } from "../ui/SeverityIcon.tsx";
import { useDocument } from "./document.ts";

export interface Problem extends Diagnostic {
  /** Each is a button, in the list and beside the node. */
  readonly fixes?: readonly { readonly title: string; readonly run: () => void }[];
  /** Shown under the message while the problem is the chosen one in the list. */
  readonly figure?: ReactNode;
}

export interface Badge {
  readonly text: string;
  readonly tone: Tone;
  readonly help?: string;
}

interface Marks {
  /** They join the type errors, on their nodes and in the list. Their `related` nodes are marked too. */
  readonly findings: readonly Problem[];
  /** A label on a node's top edge. */
  readonly badges: ReadonlyMap<Id, Badge>;
  /** By `outputKey`: what an output and its wires show as their value. */
  readonly values: ReadonlyMap<string, string>;
}

export const useMarks = create<Marks>(() => ({ findings: [], badges: new Map(), values: new Map() }));

export function outputKey({ from, output }: Wire): string {
  return `${from}/${output}`;
}

interface OutputCell {
  readonly array: string;
  readonly index: readonly number[];
}

/** Each is a new object for each gesture, even on the same thing. */
interface Picks {
  readonly clickedCell?: OutputCell;
  /** Set by a double click on a wire or an output, and by the Probe command. */
  readonly probed?: Wire;
}

export const usePicks = create<Picks>(() => ({}));

useDocument.subscribe((now, before) => {
  if (now.opened === before.opened) return;
  useMarks.setState(useMarks.getInitialState());
  usePicks.setState({}, true);
});
