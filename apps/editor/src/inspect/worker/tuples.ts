import { findNode, type GraphDocument, isWire, own } from "@warploom/graph";
import type { Sighting, Trace } from "../messages.ts";

function grouped(sightings: readonly Sighting[], size: number): Sighting[] {
  return sightings.flatMap((first, n) => {
    const items = n % size === 0 ? sightings.slice(n, n + size) : [];
    return items.length < size ? [] : [{ ...first, text: `(${items.map(({ text }) => text).join(", ")})` }];
  });
}

/** A tuple that a Set unpacks never exists at run time, so it is put together from the values of the Set's names. */
export function withTuples(document: GraphDocument, outputs: Trace["outputs"]): Trace["outputs"] {
  return outputs.flatMap(({ wire, sightings }) => {
    const node = findNode(document, wire.from);
    const names = String(own(node?.settings, "name")).split(",");
    if (node?.type !== "set" || names.length < 2) return [{ wire, sightings }];
    const source = own(node.inputs, "value");
    const unseen =
      isWire(source) && !outputs.some((other) => other.wire.from === source.from) ? [source] : [];
    return [wire, ...unseen].map((each) => ({ wire: each, sightings: grouped(sightings, names.length) }));
  });
}
