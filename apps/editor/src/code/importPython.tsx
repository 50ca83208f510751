import { loadDocuments } from "@warploom/graph";
import { openDocument } from "../files/open.ts";

export function looksLikePython(text: string): boolean {
  return /^\s*def \w+\(/m.test(text) && !text.startsWith("{");
}

export function importPython(fileName: string, content: string | Uint8Array): void {
  const document = loadDocuments(fileName, content).kernels[0]?.document;
  if (document) openDocument(document);
}
