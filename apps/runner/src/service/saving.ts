/** When a file may be overwritten. */
import { decodeText } from "@warploom/data";
import { readDocument, type Catalog, type GraphDocument, type ReadResult } from "@warploom/graph";
import { DiagnosticError, refuse } from "@warploom/ir";
import type { RequestOf } from "@warploom/protocol";
import { revisionOf } from "./folder.ts";

export function approveSave(
  { path, bytes, replaces }: RequestOf<"save">,
  current: Uint8Array | undefined,
  catalog: Catalog,
): void {
  if (!current) {
    if (replaces !== null) refuse("conflict", `${path} has been moved or deleted since it was opened.`);
    return;
  }
  if (replaces === null) refuse("conflict", `${path} exists already.`);
  if (replaces !== revisionOf(current))
    refuse("conflict", `${path} has changed on disk since it was opened.`);
  if (!/\.json$/i.test(path)) return;

  const before = readGraph(current);
  if (before.diagnostics.some(({ code }) => code === "newer-version")) {
    refuse(
      "would-lose-data",
      `${path} was written by a newer Warploom, and holds more than this one knows. Save under another name.`,
    );
  }
  const kept = unknownNodes(readGraph(bytes).document, catalog);
  for (const [id, type] of unknownNodes(before.document, catalog)) {
    if (kept.get(id) === type) continue;
    refuse(
      "would-lose-data",
      `${path} holds the node ${id}, whose type ${type} is not known here, and saving would drop it. Save under another name, or start the runner with the --plugin that has it.`,
    );
  }
}

function readGraph(bytes: Uint8Array): ReadResult {
  try {
    return readDocument(decodeText(bytes));
  } catch (error) {
    if (error instanceof DiagnosticError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

/** Their types, by id. */
function unknownNodes(document: GraphDocument | undefined, catalog: Catalog): Map<string, string> {
  const nodes = (document?.functions ?? []).flatMap((fn) => Object.entries(fn.nodes));
  return new Map(nodes.flatMap(([id, { type }]) => (catalog.has(type) ? [] : [[id, type] as const])));
}
