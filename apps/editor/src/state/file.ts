import { fileOfValue } from "@warploom/data";
import type { GraphDocument } from "@warploom/graph";
import { create } from "zustand";
import { currentDocument, useDocument } from "./document.ts";

/** Where the open document came from, and what it brought with it. */
export interface FileState {
  /** In the runner's folder. A document that was never saved has none. */
  readonly path?: string;
  readonly folder?: string;
  readonly revision?: string;
  /** The document as it was opened or last saved. Restored work that was never saved has none. */
  readonly clean?: GraphDocument;
  /** Data files that were dropped on the page, by name. Saving copies them into the folder. */
  readonly dropped: ReadonlyMap<string, Uint8Array>;
}

export const useFile = create<FileState>(() => ({ clean: currentDocument(), dropped: new Map() }));

export function hasUnsavedWork(): boolean {
  return currentDocument() !== useFile.getState().clean;
}

export function useIsUnsaved(): boolean {
  const clean = useFile((file) => file.clean);
  return useDocument(({ document }) => document !== clean);
}

export function titleOf(document: GraphDocument): string {
  return document.title ?? document.functions.find(({ kind }) => kind === "kernel")?.name ?? "Untitled";
}

/** The names of the data files that a document reads. */
export function filesNamedBy({ run }: GraphDocument): string[] {
  const values = [...Object.values(run.data), ...(run.expect ?? []).map(({ value }) => value)];
  // A struct's name may stand before a file's, and which struct it is does not matter here.
  return [
    ...new Set(values.flatMap((text) => fileOfValue(text) ?? fileOfValue(text.replace(/^\w+:/, "")) ?? [])),
  ];
}

export function droppedFilesInUse(): { name: string; bytes: Uint8Array }[] {
  const named = filesNamedBy(currentDocument());
  return [...useFile.getState().dropped]
    .filter(([name]) => named.includes(name))
    .map(([name, bytes]) => ({ name, bytes }));
}

/** The path in the runner's folder of a file that the document names. */
export function besideDocument(name: string, path = useFile.getState().path): string {
  return (path?.replace(/[^/]*$/, "") ?? "") + name;
}
