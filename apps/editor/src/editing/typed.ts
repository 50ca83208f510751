/** Statements typed as a line of Python into the node search. */
import { copyNodes, namesInScope, type Slot, textOf, unusedName, updateFromText } from "@warploom/graph";
import { currentDocument } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { currentFunction } from "../state/view.ts";
import { notify } from "../ui/toasts.tsx";
import { pasteText } from "./selection.ts";

const opensFrame = /^(if|for|while) \S/;
const assigns = /^[\w.,\s]+(\[.*\][\w.]*)?\s*([-+*/%&|^]|\*\*|\/\/|<<|>>)?=[^=]/;

export function isStatementText(line: string): boolean {
  return (
    opensFrame.test(line) ||
    assigns.test(line) ||
    /^(return \S|assert \S|print\(|cuda\.(sync|atomic|threadfence))/.test(line)
  );
}

/** Reads the line in a function of its own that has the same names, and pastes its nodes. */
export function addStatementText(line: string, slot?: Slot): void {
  const document = currentDocument();
  const catalog = currentCatalog();
  const definitions = new Set(
    [...document.functions, ...document.structs, ...document.constants].map(({ name }) => name),
  );
  const locals = namesInScope(document, currentFunction().id).filter((name) => !definitions.has(name));
  const name = unusedName("typed", definitions);
  const statement = opensFrame.test(line) ? `${line.replace(/:$/, "")}:\n        pass` : line;
  // Only the names of the other functions matter, and their bodies may be too unfinished to print.
  const outline = {
    ...document,
    functions: document.functions.map((fn) => ({ ...fn, body: [], nodes: {} })),
  };
  const text = `${textOf(outline, catalog).text}\n\ndef ${name}(${locals.join(", ")}):\n    ${statement}\n`;
  const { document: read, diagnostics } = updateFromText(outline, text, catalog);
  const body = read?.functions.find((fn) => fn.name === name)?.body;
  if (read && body) pasteText(copyNodes(read, body), slot);
  else notify("error", `${line} cannot be added. ${diagnostics[0]?.message ?? ""}`);
}
