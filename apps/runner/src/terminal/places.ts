/** Finds the text that a diagnostic points at: the line of a Python file, or a graph's statement written as Python. */
import { dirname, join } from "node:path";
import { findNode, textOf, type DocumentText, type GraphDocument } from "@warploom/graph";
import { DiagnosticError, type Origin } from "@warploom/ir";
import { decodeSource } from "@warploom/python";
import { readUserFile } from "@warploom/runtime";

interface Place {
  /** Such as `kernels.py:12:5` or `saxpy.loom.json, node store`. */
  readonly label: string;
  readonly excerpt?: { readonly gutter: string; readonly text: string; readonly column?: number };
}

export interface Subject {
  readonly path: string;
  readonly document?: GraphDocument;
}

export function placeOf({ path, document }: Subject, origin: Origin): Place | undefined {
  const { node, port, line, column, file } = origin;
  if (line !== undefined && /\.pyw?$/i.test(file ?? path)) {
    const source = file === undefined ? path : join(dirname(path), file);
    const text = sourceLine(source, line);
    // Within a node, a column counts in its formula.
    const caret = node === undefined ? column : undefined;
    const label = [source, line, caret].filter((part) => part !== undefined).join(":");
    return { label, excerpt: text === undefined ? undefined : { gutter: String(line), text, column: caret } };
  }
  const parts = [node && `node ${node}`, port && `port ${port}`, line && `source line ${line}`].filter(
    Boolean,
  );
  if (parts.length === 0) return undefined;
  return {
    label: [path, ...parts].join(", "),
    excerpt: document && node ? nodeExcerpt(document, node, origin) : undefined,
  };
}

function sourceLine(path: string, line: number): string | undefined {
  try {
    return decodeSource(readUserFile(path)).split(/\r\n?|\n/)[line - 1];
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

const printed = new WeakMap<GraphDocument, DocumentText>();

function nodeExcerpt(document: GraphDocument, node: string, { port, column }: Origin): Place["excerpt"] {
  const formula = port && findNode(document, node)?.inputs?.[port];
  if (typeof formula === "string" && column !== undefined && !formula.includes("\n"))
    return { gutter: "", text: formula, column };
  const { text, lines } = printed.get(document) ?? textOf(document);
  printed.set(document, { text, lines });
  const isOwn = (line: string, index: number): boolean =>
    !/^\s*[#@]/.test(line) && (lines[index] ?? []).some((at) => at.node === node);
  const line = text.split("\n").find(isOwn);
  return line === undefined ? undefined : { gutter: "", text: line.trim() };
}
