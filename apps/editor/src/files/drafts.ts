/** Autosave. Each open document has a draft in the browser's database, which outlives a reload or a crash. */
import type { GraphDocument } from "@warploom/graph";
import { createStore, delMany, entries, get, promisifyRequest } from "idb-keyval";
import { currentDocument, useDocument } from "../state/document.ts";
import { type FileState, hasUnsavedWork, useFile } from "../state/file.ts";
import { notify } from "../ui/toasts.tsx";

export interface Draft extends Omit<FileState, "clean"> {
  readonly id: string;
  readonly document: GraphDocument;
  readonly unsaved: boolean;
  readonly changedAt: number;
}

const database = createStore("warploom", "drafts");
/** Names this tab's draft across a reload. */
const tabKey = "warploom-draft";
/** Dropped files are large and seldom change, so they are stored apart from their draft. */
const filesKey = (id: string): string => `files ${id}`;

let current: { readonly id: string; release?: () => void } | undefined;
let storedFiles: FileState["dropped"] | undefined;
let pending: ReturnType<typeof setTimeout> | undefined;
let warned = false;

function warnOnce(): void {
  if (!warned)
    notify("warning", "This browser refuses to store autosaves, so a reload will lose what is not saved.");
  warned = true;
}

function write(): void {
  clearTimeout(pending);
  pending = undefined;
  if (!current) return;
  const { id } = current;
  const { dropped, clean, ...place } = useFile.getState();
  const draft = {
    ...place,
    id,
    document: currentDocument(),
    unsaved: hasUnsavedWork(),
    changedAt: Date.now(),
  };
  const filesChanged = dropped !== storedFiles;
  storedFiles = dropped;
  database("readwrite", (store) => {
    if (filesChanged) store.put(dropped, filesKey(id));
    store.put(draft, id);
    // Left to commit by itself, the transaction would die with a page that is closing.
    store.transaction.commit();
    return promisifyRequest(store.transaction);
  }).catch(warnOnce);
}

function writeSoon(): void {
  pending ??= setTimeout(write, 30);
}

/** Puts away the present draft, which is kept only if it holds unsaved work, and goes on in the draft `id`. */
export function switchDraft(id: string = crypto.randomUUID()): void {
  if (current && hasUnsavedWork()) write();
  else if (current) delMany([current.id, filesKey(current.id)], database).catch(warnOnce);
  current?.release?.();
  const draft: NonNullable<typeof current> = { id };
  current = draft;
  storedFiles = undefined;
  sessionStorage.setItem(tabKey, id);
  // The lock tells other tabs that this draft is in use. The browser lets go of it if the tab dies.
  void navigator.locks.request(id, () =>
    current === draft ? new Promise<void>((release) => (draft.release = release)) : undefined,
  );
  writeSoon();
}

/** The drafts that no tab has open, this tab's last one first and then the newest. */
export async function idleDrafts(): Promise<Draft[]> {
  try {
    const inUse = new Set((await navigator.locks.query()).held?.map(({ name }) => name));
    const stored = await entries<string, Draft>(database);
    const rank = ({ id, changedAt }: Draft): number =>
      id === sessionStorage.getItem(tabKey) ? Number.MAX_SAFE_INTEGER : changedAt;
    const drafts = stored.filter(([key, { id }]) => key === id && !inUse.has(id)).map(([, draft]) => draft);
    const withFiles = async (draft: Draft): Promise<Draft> => ({
      ...draft,
      dropped:
        (await get<FileState["dropped"]>(filesKey(draft.id), database)) ?? new Map<string, Uint8Array>(),
    });
    return await Promise.all(drafts.sort((a, b) => rank(b) - rank(a)).map(withFiles));
  } catch {
    warnOnce();
    return [];
  }
}

export function startAutosave(): void {
  useDocument.subscribe(writeSoon);
  useFile.subscribe(writeSoon);
  for (const leaving of ["beforeunload", "pagehide"])
    addEventListener(leaving, () => pending !== undefined && write());
}
