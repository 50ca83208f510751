/** What can be done with the selected nodes. */
import {
  autoLayout,
  collapseToFormula,
  copyNodes,
  disconnect,
  duplicateNodes,
  expandFormula,
  extractFunction,
  findNode,
  type GraphDocument,
  type GraphFunction,
  type Id,
  moveNodes,
  own,
  pasteNodes,
  type Point,
  removeNodes,
  setCollapsed,
  type Wire,
} from "@warploom/graph";
import { bringIntoView, pointOfInterest, toCanvas, zoomToFit } from "../canvas/camera.ts";
import { boxOf, type FlowWire, useScene } from "../canvas/scene.ts";
import { currentDocument, edit, editFor } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import {
  currentFunction,
  onlySelected,
  select,
  selectedNodes,
  showFunction,
  useView,
} from "../state/view.ts";
import { arrange } from "../state/workspace.ts";
import { notify } from "../ui/toasts.tsx";
import { openField } from "./fields.ts";
import { insertionSlot } from "./statements.ts";

export function selectedWires(): NonNullable<FlowWire["data"]>[] {
  return useScene.getState().wires.flatMap(({ selected, data }) => (selected && data ? [data] : []));
}

/** What the selected wire carries, or what the one selected node gives. */
export function selectedOutput(): Wire | undefined {
  const from = onlySelected();
  if (from === undefined) return selectedWires()[0]?.wire;
  const cell = boxOf(from)?.shape.rows[0]?.cells.find((each) => each.kind === "output");
  return cell && { from, output: cell.name };
}

export function deleteSelection(): void {
  const cut = (document: GraphDocument): GraphDocument =>
    selectedWires().reduce((rest, { to }) => disconnect(rest, to), document);
  edit((document) => removeNodes(cut(document), selectedNodes()));
  select([]);
}

function showMade(made: { readonly ids: readonly Id[] } | { readonly id: Id } | undefined): void {
  if (!made) return;
  const ids = "ids" in made ? made.ids : [made.id];
  select(ids);
  bringIntoView(ids);
}

export function selectionAsText(): string {
  return copyNodes(currentDocument(), selectedNodes());
}

export function pasteText(text: string, slot = insertionSlot()): void {
  const target = {
    functionId: currentFunction().id,
    slot,
    point: toCanvas(pointOfInterest()),
  };
  showMade(editFor((document) => pasteNodes(document, text, target, currentCatalog())));
}

export function duplicateSelection(): void {
  showMade(editFor((document) => duplicateNodes(document, selectedNodes(), currentCatalog())));
}

export function collapseSelection(): void {
  showMade(editFor((document) => collapseToFormula(document, selectedNodes(), currentCatalog())));
}

/** Expands the selected Formula node, or else each formula typed into the selected node. */
export function expandSelection(): void {
  const id = onlySelected();
  const node = id === undefined ? undefined : findNode(currentDocument(), id);
  if (id === undefined || !node) return;
  if (node.type === "formula")
    return showMade(editFor((document) => expandFormula(document, id, currentCatalog())));
  editFor((before) => {
    const document = Object.entries(node.inputs ?? {}).reduce((current, [input, source]) => {
      const isCompound = typeof source === "string" && !/^[\w\s,]*$|^[\d.]+$/.test(source);
      const outcome = isCompound ? expandFormula(current, { node: id, input }, currentCatalog()) : undefined;
      return outcome && "document" in outcome ? outcome.document : current;
    }, before);
    return document === before
      ? { refused: "This node holds no formula that could become nodes." }
      : { document };
  });
}

export function extractSelection(): void {
  const known = new Set(currentDocument().functions.map(({ id }) => id));
  const { nodes } = currentFunction();
  const made = editFor((document) => extractFunction(document, selectedNodes(), currentCatalog()));
  const fn = made?.document.functions.find(({ id }) => !known.has(id));
  if (!made || !fn) return;
  const changed = Object.entries(currentFunction().nodes).filter(([id, node]) => own(nodes, id) !== node);
  showMade({ ids: changed.map(([id]) => id).filter((id) => functionCalledBy(id)?.id === fn.id) });
  const run = (): void => {
    showFunction(fn.id, { stepIn: true });
    arrange({ leftTab: "kernel" });
  };
  notify("good", `The selection is now the device function ${fn.name}.`, { title: "Step into it", run });
}

/** The first device function that a node names. */
export function functionCalledBy(id: Id | undefined): GraphFunction | undefined {
  const { inputs, settings } = own(currentFunction().nodes, id ?? "") ?? {};
  const words = Object.values({ ...settings, ...inputs }).flatMap((text) =>
    typeof text === "string" ? text.split(/[^\p{ID_Continue}]+/u) : [],
  );
  return currentDocument().functions.find(({ kind, name }) => kind === "device" && words.includes(name));
}

export function stepInto(id: Id | undefined): void {
  const fn = functionCalledBy(id);
  if (fn) showFunction(fn.id, { stepIn: true });
}

export function selectedFrames(): Id[] {
  return selectedNodes().filter((id) => {
    const entry = currentCatalog().get(findNode(currentDocument(), id)?.type ?? "");
    return entry?.role === "statement" && entry.stacks !== undefined;
  });
}

export function toggleFrames(): void {
  edit((before) => {
    const collapse = selectedFrames().some((id) => !own(before.layout, id)?.collapsed);
    return selectedFrames().reduce((document, id) => setCollapsed(document, id, collapse), before);
  });
}

export function commentOnSelection(): void {
  const node = onlySelected();
  if (node !== undefined) openField({ node, kind: "note", name: "note" });
}

export function tidyUp(): void {
  edit((document) => autoLayout(document, currentFunction().id, currentCatalog()));
  zoomToFit();
}

let nudging = { selection: useView.getState().selection, gesture: Symbol() };

/** Nudges in a row are one undo step. */
export function nudgeValues({ x, y }: Point): void {
  const { selection } = useView.getState();
  if (selection !== nudging.selection) nudging = { selection, gesture: Symbol() };
  const points = selectedNodes().flatMap((id) => {
    const box = boxOf(id);
    return box && box.role !== "statement" ? [[id, { x: box.x + x, y: box.y + y }] as const] : [];
  });
  if (points.length > 0) edit((document) => moveNodes(document, Object.fromEntries(points)), nudging.gesture);
}
