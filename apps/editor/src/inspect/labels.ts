import { findNode, type GraphDocument, type Id, isWire, own, previewOf } from "@warploom/graph";
import { currentCatalog } from "../state/language.ts";

/** A few words by which a node can be told from its neighbours, such as `Load x[i]` or `For k`. */
export function labelOf(document: GraphDocument, id: Id): string {
  const node = findNode(document, id);
  if (!node) return id;
  const typed = (input: string): string | undefined => {
    const source = own(node.inputs, input);
    return isWire(source) ? "…" : source;
  };
  const array = typed("array");
  const element = array && typed("index") ? `${array}[${typed("index")}]` : array;
  const title = currentCatalog().get(node.type)?.title ?? node.type;
  const condition =
    own(node.inputs, "condition") && previewOf(document, { node: id, input: "condition" }, currentCatalog());
  return [title, element ?? own(node.settings, "name") ?? condition].filter(Boolean).join(" ");
}
