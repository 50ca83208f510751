import { loadDocuments, lower, standardLibrary, type GraphDocument } from "@warploom/graph";
import { DiagnosticError } from "@warploom/ir";
import { exportNumba, type NumbaOptions } from "@warploom/python";
import { chooseKernel } from "../../src/files.ts";

export function exported(document: GraphDocument, options: NumbaOptions = {}): string {
  const { code, diagnostics } = exportNumba(lower(document).module, {
    extensions: standardLibrary,
    ...options,
  });
  if (!code) throw new DiagnosticError(diagnostics);
  return code.text;
}

export function imported(text: string): GraphDocument {
  return chooseKernel(loadDocuments("kernel.py", text), undefined).document;
}

/** The graph without the places in its source. */
export function logicOf({ constants, structs, functions }: GraphDocument): unknown {
  const text = JSON.stringify({ constants, structs, functions });
  return JSON.parse(text, (key, value: unknown) => (key === "line" || key === "file" ? undefined : value));
}
