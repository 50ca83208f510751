import { type GraphDocument, readDocument } from "@warploom/graph";
import { required } from "@warploom/ir";
import saxpy from "../../../../examples/saxpy.loom.json?raw";

export function firstExample(): GraphDocument {
  return required(readDocument(saxpy).document, "the first example");
}
