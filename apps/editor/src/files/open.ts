import { autoLayout, type GraphDocument, own, placeNewValues, readDocument } from "@warploom/graph";
import { useRunner } from "../runner/connection.ts";
import { currentDocument, replaceDocument } from "../state/document.ts";
import { type FileState, hasUnsavedWork, titleOf, useFile } from "../state/file.ts";
import { currentCatalog } from "../state/language.ts";
import { notify } from "../ui/toasts.tsx";
import { type Draft, switchDraft } from "./drafts.ts";

/** A file that was written by hand or imported may lack some of its layout, or all. */
function laidOut(document: GraphDocument): GraphDocument {
  return document.functions.reduce((current, { id, nodes }) => {
    const placed = Object.keys(nodes).some((node) => own(current.layout, node));
    return (placed ? placeNewValues : autoLayout)(current, id, currentCatalog());
  }, document);
}

function show(document: GraphDocument, file: FileState, draft?: string): void {
  if (hasUnsavedWork())
    notify("hint", `Your unsaved work on ${titleOf(currentDocument())} is kept. Find it under File, Open.`);
  switchDraft(draft);
  useFile.setState(file, true);
  replaceDocument(document);
}

/** Unsaved work on the document that was open is kept as a draft, so there is nothing to confirm. */
export function openDocument(opened: GraphDocument, from: Partial<Omit<FileState, "clean">> = {}): void {
  const document = laidOut(opened);
  show(document, { dropped: new Map(), folder: useRunner.getState().folder, ...from, clean: document });
}

export function openGraphText(name: string, text: string, from?: Pick<FileState, "path" | "revision">): void {
  const { document, diagnostics } = readDocument(text);
  const [first] = diagnostics;
  if (document?.functions.length) openDocument(document, from);
  else notify("error", `${name} cannot be opened. ${first?.message ?? "It has no kernel."}`);
}

/** Gives false for a draft that this version of the editor cannot read. */
export function openDraft({ id, unsaved, changedAt, document: stored, ...file }: Draft): boolean {
  const { document } = readDocument(JSON.stringify(stored));
  if (document) show(document, { ...file, clean: unsaved ? undefined : document }, id);
  return document !== undefined;
}

// A restored draft may come from a runner that served another folder, where its path means another file.
useRunner.subscribe(({ folder }) => {
  const file = useFile.getState();
  if (folder === undefined || file.folder === folder) return;
  useFile.setState(file.path === undefined ? { folder } : { folder, path: undefined, revision: undefined });
});
