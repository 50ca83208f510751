/** The open function as React Flow's nodes and edges. Each keeps its identity until something about it changes. */
import {
  type CatalogEntry,
  type FunctionGeometry,
  geometryOf,
  type GraphDocument,
  type GraphNode,
  type Id,
  type InputRef,
  memoize,
  type NodeBox,
  type NodeShape,
  own,
  type Ports,
  portPoint,
  portsOf,
  type StackBox,
  type Wire,
  wiresOf,
} from "@warploom/graph";
import { type Edge, type Node, Position } from "@xyflow/react";
import { create } from "zustand";
import { currentDocument, useDocument } from "../state/document.ts";
import { currentCatalog, useLanguage } from "../state/language.ts";
import { currentFunction, useView } from "../state/view.ts";

export type NodeData = {
  readonly node: GraphNode;
  readonly entry: CatalogEntry | undefined;
  readonly ports: Ports;
  readonly role: NodeBox["role"];
  readonly shape: NodeShape;
  readonly height: number;
  /** Measured from the node's own corner. */
  readonly stacks: readonly StackBox[];
  readonly collapsed: boolean;
};
export type GraphFlowNode = Node<NodeData, "node">;
export type BodyFlowNode = Node<{ readonly lines: readonly string[]; readonly empty: boolean }, "body">;
export type FlowNode = GraphFlowNode | BodyFlowNode;
export type FlowWire = Edge<{ readonly wire: Wire; readonly to: InputRef }, "wire">;

interface Scene {
  readonly geometry: FunctionGeometry;
  readonly nodes: FlowNode[];
  readonly wires: FlowWire[];
}

/** Wires pass over the frames that they enter, and under the values. */
export const layers = { body: 0, statement: 1, wire: 500, value: 600, lifted: 1000 };
const portSize = 10;

export function wireId({ node, input }: InputRef): string {
  return `${node}/${input}`;
}

function dataOf(document: GraphDocument, id: Id, node: GraphNode, box: NodeBox, old?: NodeData): NodeData {
  const { role, shape, height } = box;
  const entry = currentCatalog().get(node.type);
  const stacks = box.stacks.map((stack) => ({ ...stack, x: stack.x - box.x, y: stack.y - box.y }));
  const same =
    old?.node === node &&
    old.entry === entry &&
    old.shape === shape &&
    old.height === height &&
    stacks.every(({ y }, n) => y === old.stacks[n]?.y);
  if (same) return old;
  const collapsed = own(document.layout, id)?.collapsed === true;
  return {
    node,
    entry,
    ports: portsOf(document, node, currentCatalog()),
    role,
    shape,
    height,
    stacks,
    collapsed,
  };
}

/** With its ports known ahead, React Flow can draw a wire to a node that is out of sight and was never rendered. */
function handlesOf(box: NodeBox): GraphFlowNode["handles"] {
  return box.shape.rows.flatMap(({ cells }) =>
    cells.flatMap((cell) => {
      if (cell.kind !== "input" && cell.kind !== "output") return [];
      const { x, y } = portPoint(box, cell.kind, cell.name);
      const side =
        cell.kind === "input"
          ? ({ type: "target", position: Position.Left } as const)
          : ({ type: "source", position: Position.Right } as const);
      return {
        id: cell.name,
        ...side,
        x: x - box.x - portSize / 2,
        y: y - box.y - portSize / 2,
        width: portSize,
        height: portSize,
      };
    }),
  );
}

function bodyNode(
  id: Id,
  { body, signatureLines: lines, slots }: FunctionGeometry,
  old?: FlowNode,
): FlowNode {
  const { x, y, width, height } = body;
  const same =
    old?.type === "body" &&
    old.width === width &&
    old.height === height &&
    old.position.x === x &&
    old.position.y === y &&
    old.data.lines.join() === lines.join();
  if (same) return old;
  return {
    id,
    type: "body",
    position: { x, y },
    width,
    height,
    measured: { width, height },
    handles: [],
    data: { lines, empty: slots.length === 1 },
    zIndex: layers.body,
    draggable: false,
    selectable: false,
  };
}

function build(previous?: Scene): Scene {
  const document = currentDocument();
  const fn = currentFunction();
  const { selection, selectedWires } = useView.getState();
  const geometry = geometryOf(document, fn.id, currentCatalog());
  const oldNodes = new Map(previous?.nodes.map((node) => [node.id, node]));
  const oldWires = new Map(previous?.wires.map((wire) => [wire.id, wire]));
  const nodes = [bodyNode(fn.id, geometry, oldNodes.get(fn.id))];
  const wires: FlowWire[] = [];

  for (const [id, box] of geometry.boxes) {
    const node = own(fn.nodes, id);
    if (!node) continue;
    const found = oldNodes.get(id);
    const old = found?.type === "node" ? found : undefined;
    const data = dataOf(document, id, node, box, old?.data);
    const { x, y, width, height } = box;
    const selected = selection.has(id);
    const zIndex = box.role === "statement" ? layers.statement + box.depth : layers.value + Number(selected);
    const same =
      old?.data === data &&
      old.position.x === x &&
      old.position.y === y &&
      old.selected === selected &&
      old.zIndex === zIndex;
    nodes.push(
      same
        ? old
        : {
            id,
            type: "node",
            position: { x, y },
            width,
            height,
            measured: { width, height },
            handles: handlesOf(box),
            data,
            selected,
            zIndex,
          },
    );

    for (const [input, wire] of wiresOf(node)) {
      const source = geometry.boxes.get(wire.from);
      if (!source || !portsIn(source.shape).output.has(wire.output) || !portsIn(box.shape).input.has(input))
        continue;
      const to = { node: id, input };
      const key = wireId(to);
      const known = oldWires.get(key);
      const chosen = selectedWires.has(key);
      wires.push(
        known?.data?.wire === wire && known.selected === chosen
          ? known
          : {
              id: key,
              type: "wire",
              source: wire.from,
              sourceHandle: wire.output,
              target: id,
              targetHandle: input,
              data: { wire, to },
              selected: chosen,
              zIndex: layers.wire,
              reconnectable: "target",
              ariaLabel: `Wire from ${wire.from} to ${input} of ${id}`,
            },
      );
    }
  }
  const sameWires =
    previous?.wires.length === wires.length && wires.every((wire, n) => wire === previous.wires[n]);
  return { geometry, nodes, wires: sameWires ? previous.wires : wires };
}

const portsIn = memoize(({ rows }: NodeShape): Record<"input" | "output", ReadonlySet<string>> => {
  const ports = { input: new Set<string>(), output: new Set<string>() };
  for (const cell of rows.flatMap(({ cells }) => cells))
    if (cell.kind === "input" || cell.kind === "output") ports[cell.kind].add(cell.name);
  return ports;
});

export const useScene = create<Scene>(() => build());

export function rebuildScene(): void {
  useScene.setState(build);
}

export function boxOf(id: Id): NodeBox | undefined {
  return useScene.getState().geometry.boxes.get(id);
}

useDocument.subscribe(rebuildScene);
useLanguage.subscribe(rebuildScene);
useView.subscribe((now, before) => {
  if ((["trail", "selection", "selectedWires"] as const).some((key) => now[key] !== before[key]))
    rebuildScene();
});
