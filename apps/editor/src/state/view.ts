import { findFunction, type GraphDocument, type GraphFunction, type Id } from "@warploom/graph";
import { required } from "@warploom/ir";
import type { ReactNode } from "react";
import { create } from "zustand";
import { currentDocument, useDocument } from "./document.ts";

export interface FieldRef {
  readonly node: Id;
  readonly kind: "input" | "setting" | "note";
  readonly name: string;
}

/** What is being looked at and pointed at. None of it is saved, and none of it is an undo step. */
interface ViewState {
  /** The functions stepped into. The last is on the canvas. */
  readonly trail: readonly Id[];
  readonly selection: ReadonlySet<Id>;
  readonly selectedWires: ReadonlySet<string>;
  /** The nodes under the pointer, whether it is over the canvas, the code or a finding. */
  readonly hovered: readonly Id[];
  /** The field on the canvas that has the keyboard. */
  readonly editing?: FieldRef;
  /** The dialog, menu or search box that is open. */
  readonly overlay?: ReactNode;
}

const nothing: ReadonlySet<string> = new Set();

export const useView = create<ViewState>(() => ({
  trail: [],
  selection: nothing,
  selectedWires: nothing,
  hovered: [],
}));

function shownIn(document: GraphDocument, trail: readonly Id[]): GraphFunction {
  const { functions } = document;
  const stepped = trail.map((id) => functions.find((fn) => fn.id === id)).findLast(Boolean);
  return required(stepped ?? functions.find((fn) => fn.kind === "kernel") ?? functions[0], "a function");
}

export function currentFunction(): GraphFunction {
  return shownIn(currentDocument(), useView.getState().trail);
}

export function useCurrentFunction(): GraphFunction {
  const trail = useView((view) => view.trail);
  return useDocument(({ document }) => shownIn(document, trail));
}

export function showFunction(id: Id, { stepIn = false } = {}): void {
  const from = currentFunction().id;
  if (from === id) return;
  const trail = stepIn ? [...useView.getState().trail.slice(0, -1), from, id] : [id];
  useView.setState({ trail, selection: nothing, selectedWires: nothing, hovered: [], editing: undefined });
}

export function stepOut(): void {
  useView.setState(({ trail }) => ({
    trail: trail.slice(0, -1),
    selection: nothing,
    selectedWires: nothing,
  }));
}

export function select(ids: Iterable<Id>): void {
  useView.setState({ selection: new Set(ids), selectedWires: nothing });
}

/** The selected nodes that exist: an undo may have taken some away, and a function's body is not a node. */
export function selectedNodes(): Id[] {
  const { nodes } = currentFunction();
  return [...useView.getState().selection].filter((id) => Object.hasOwn(nodes, id));
}

export function onlySelected(): Id | undefined {
  const [first, second] = selectedNodes();
  return second === undefined ? first : undefined;
}

export function hover(hovered: readonly Id[]): void {
  if (hovered.join() !== useView.getState().hovered.join()) useView.setState({ hovered });
}

export function openOverlay(overlay: ReactNode): void {
  useView.setState({ overlay });
}

export function closeOverlay(): void {
  useView.setState({ overlay: undefined });
}

export function showFunctionOf(node: Id): void {
  const fn = findFunction(currentDocument(), node);
  if (fn) showFunction(fn.id);
}

useDocument.subscribe((now, before) => {
  if (now.opened !== before.opened) useView.setState(useView.getInitialState(), true);
});
