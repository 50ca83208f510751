/** Drawing wires with the pointer. */
import {
  disconnect,
  findNode,
  type InputRef,
  inputFor,
  type Point,
  type Wire,
  whyCannotConnect,
} from "@warploom/graph";
import type { Connection, FinalConnectionState } from "@xyflow/react";
import { searchToJoin, wired } from "../editing/adding.tsx";
import { useAnalysis } from "../state/analysis.ts";
import { currentDocument, edit } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { notify } from "../ui/toasts.tsx";
import { screenPoint } from "./dragging.ts";
import { boxOf, type FlowWire, wireId } from "./scene.ts";

type Handle = NonNullable<FinalConnectionState["fromHandle"]>;

/** The input that the wire in hand was pulled out of. */
let pulledFrom: InputRef | undefined;

export function pullWire(_: unknown, { data }: FlowWire): void {
  pulledFrom = data?.to;
}

function endOf({ type, nodeId, id }: Handle): Wire | InputRef {
  return type === "source" ? { from: nodeId, output: id ?? "" } : { node: nodeId, input: id ?? "" };
}

export function whyNot(wire: Wire, to: InputRef): string | undefined {
  return whyCannotConnect(currentDocument(), wire, to, useAnalysis.getState(), currentCatalog());
}

export function canConnect({ source, sourceHandle, target, targetHandle }: Connection | FlowWire): boolean {
  return (
    whyNot({ from: source, output: sourceHandle ?? "" }, { node: target, input: targetHandle ?? "" }) ===
    undefined
  );
}

/** The wire that a drop would make. It need not hit a port: a field will do, or the node itself. */
export function wireOnDrop(
  start: Handle,
  over: Handle | null,
  at: Point,
): { wire: Wire; to: InputRef } | undefined {
  const held = endOf(start);
  const other = over && over.type !== start.type ? endOf(over) : portUnder(held, at);
  if (!other) return undefined;
  if ("from" in held) return "input" in other ? { wire: held, to: other } : undefined;
  return "from" in other ? { wire: other, to: held } : undefined;
}

function nodeUnder({ x, y }: Point): { id: string; input?: string } | undefined {
  const row = document.elementsFromPoint(x, y).find((element) => element.matches(".node-row"));
  const id = row?.closest<HTMLElement>("[data-node]")?.dataset.node;
  return id === undefined
    ? undefined
    : { id, input: row?.querySelector<HTMLElement>("[data-input]")?.dataset.input };
}

function portUnder(held: Wire | InputRef, at: Point): Wire | InputRef | undefined {
  const { id, input } = nodeUnder(at) ?? {};
  if (id === undefined || id === ("from" in held ? held.from : held.node) || !findNode(currentDocument(), id))
    return undefined;
  if ("from" in held) {
    const name =
      input ?? inputFor(currentDocument(), held, id, useAnalysis.getState(), currentCatalog())?.name;
    return name === undefined ? undefined : { node: id, input: name };
  }
  const output = boxOf(id)?.shape.rows[0]?.cells.find((cell) => cell.kind === "output");
  return output && { from: id, output: output.name };
}

export function dropWire(
  event: MouseEvent | TouchEvent,
  { fromHandle, toHandle }: FinalConnectionState,
): void {
  const pulled = pulledFrom;
  pulledFrom = undefined;
  if (!fromHandle) return;
  const at = screenPoint(event);
  const made = wireOnDrop(fromHandle, toHandle, at);
  if (made) {
    if (pulled && wireId(pulled) === wireId(made.to)) return;
    edit((document) => wired(pulled ? disconnect(document, pulled) : document, made.wire, made.to));
  } else if (pulled) edit((document) => disconnect(document, pulled));
  else if (toHandle) {
    if (toHandle.nodeId !== fromHandle.nodeId)
      notify("error", "A wire runs from an output, on a node's right, to an input, on a node's left.");
  } else if (!nodeUnder(at) && document.elementFromPoint(at.x, at.y)?.closest(".canvas"))
    searchToJoin(endOf(fromHandle), at);
}
