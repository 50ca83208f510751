import {
  Background,
  type EdgeChangeset,
  MiniMap,
  type NodeChangeset,
  ReactFlow,
  type ReactFlowProps,
  type Viewport,
} from "@xyflow/react";
import { type DragEvent, memo, type MouseEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { openCanvasMenu } from "../commands/edit.tsx";
import { addNode, searchNodes } from "../editing/adding.tsx";
import { stepInto } from "../editing/selection.ts";
import { offerInHand } from "../panels/Palette.tsx";
import { useDocument } from "../state/document.ts";
import { usePicks } from "../state/marks.ts";
import { hover, select, useCurrentFunction, useView } from "../state/view.ts";
import { useWorkspace } from "../state/workspace.ts";
import { type Size, useSize } from "../ui/useSize.ts";
import {
  attachCamera,
  centreOn,
  firstViewport,
  keepInView,
  toCanvas,
  trackPointer,
  zoomRange,
} from "./camera.ts";
import { Breadcrumbs, ZoomControls } from "./controls.tsx";
import { continueDrag, endDrag, startDrag } from "./dragging.ts";
import { BodyView, NodeView } from "./NodeView.tsx";
import { DropLine, NodeProblems, WireRefusal } from "./overlays.tsx";
import { type FlowNode, type FlowWire, useScene } from "./scene.ts";
import { aimAt, type DropTarget, slotNear, wireUnder } from "./targets.ts";
import { WireInHand, WireView } from "./WireView.tsx";
import { canConnect, dropWire, pullWire } from "./wiring.ts";

const pointOf = ({ clientX, clientY }: { clientX: number; clientY: number }): { x: number; y: number } => ({
  x: clientX,
  y: clientY,
});

/** The document decides where nodes are and which exist, so selection is the only change that React Flow makes. */
function followSelection(
  key: "selection" | "selectedWires",
  changes: NodeChangeset<FlowNode> | EdgeChangeset<FlowWire>,
): void {
  const picks = [...changes].flatMap((change) => (change.type === "select" ? [change] : []));
  if (picks.length === 0) return;
  const ids = new Set(useView.getState()[key]);
  for (const { id, selected } of picks) ids[selected ? "add" : "delete"](id);
  useView.setState({ [key]: ids });
}

function showMenu(event: MouseEvent | globalThis.MouseEvent): void {
  event.preventDefault();
  openCanvasMenu(pointOf(event));
}

const behaviour: ReactFlowProps<FlowNode, FlowWire> = {
  nodeTypes: { node: NodeView, body: BodyView },
  edgeTypes: { wire: WireView },
  connectionLineComponent: WireInHand,
  onInit: attachCamera,
  onNodesChange: (changes) => followSelection("selection", changes),
  onEdgesChange: (changes) => followSelection("selectedWires", changes),
  onNodeDragStart: startDrag,
  onNodeDrag: continueDrag,
  onNodeDragStop: endDrag,
  isValidConnection: canConnect,
  onConnectEnd: dropWire,
  onReconnectStart: pullWire,
  // Its presence lets wires be pulled out. dropWire does the rest.
  onReconnect: () => undefined,
  onNodeMouseEnter: ({ buttons }, { id, type }) => buttons === 0 && hover(type === "node" ? [id] : []),
  onNodeMouseLeave: () => hover([]),
  onNodeDoubleClick: (_, { id }) => stepInto(id),
  onEdgeDoubleClick: (_, { data }) => usePicks.setState({ probed: data && { ...data.wire } }),
  onPaneContextMenu: showMenu,
  onNodeContextMenu(event, { id, selected }) {
    if (!selected) select([id]);
    showMenu(event);
  },
  onEdgeContextMenu(event, { id }) {
    useView.setState({ selection: new Set(), selectedWires: new Set([id]) });
    showMenu(event);
  },
  minZoom: zoomRange.min,
  maxZoom: zoomRange.max,
  multiSelectionKeyCode: ["Control", "Meta", "Shift"],
  nodeDragThreshold: 3,
  connectionRadius: 12,
  reconnectRadius: 5,
  connectOnClick: false,
  zoomOnDoubleClick: false,
  onlyRenderVisibleElements: true,
  zIndexMode: "manual",
  // The editor's own commands move the selection from the keyboard.
  deleteKeyCode: null,
  panActivationKeyCode: null,
  nodesFocusable: false,
  edgesFocusable: false,
  disableKeyboardA11y: true,
  attributionPosition: "top-right",
};

function paletteTarget(event: DragEvent): DropTarget | undefined {
  const entry = offerInHand()?.entry;
  if (!entry) return undefined;
  const { x, y } = toCanvas(pointOf(event));
  if (entry.role === "statement") return { slot: slotNear({ x, y }) };
  return {
    wire: entry.inputs.length > 0 ? wireUnder({ x: x - 14, y: y - 14, width: 28, height: 28 }) : undefined,
  };
}

export function Canvas(): ReactNode {
  const [measure, size] = useSize();
  const opened = useDocument((history) => history.opened);
  const { id } = useCurrentFunction();
  return (
    <div
      ref={measure}
      className="canvas"
      onPointerMove={(event) => trackPointer(pointOf(event))}
      onPointerLeave={() => trackPointer(undefined)}
      // React Flow keeps a press from moving the focus, which would leave the keyboard in a panel's field.
      onPointerDownCapture={({ target }) => {
        const active = document.activeElement;
        if (
          active instanceof HTMLElement &&
          target instanceof Element &&
          !target.closest(".nokey, .cm-tooltip, select")
        )
          active.blur();
      }}
      onDoubleClick={(event) =>
        event.target instanceof Element &&
        event.target.matches(".react-flow__pane") &&
        searchNodes(pointOf(event))
      }
      onDragOver={(event) => {
        if (offerInHand()) event.preventDefault();
        aimAt(paletteTarget(event));
      }}
      onDragLeave={() => aimAt(undefined)}
      onDrop={(event) => {
        const offer = offerInHand();
        if (!offer) return;
        event.preventDefault();
        addNode(offer, { ...paletteTarget(event), point: toCanvas(pointOf(event)) });
        aimAt(undefined);
      }}
    >
      {size.width > 0 && <Flow key={`${opened} ${id}`} view={`${opened} ${id}`} size={size} />}
      <Breadcrumbs />
    </div>
  );
}

/** Where each function was left, so that stepping out comes back to the same place. */
const viewports = new Map<string, Viewport>();

function Flow({ view, size }: { view: string; size: Size }): ReactNode {
  const { nodes, wires } = useScene();
  const [start] = useState(() => ({
    defaultViewport: viewports.get(view) ?? firstViewport(size),
    onMoveEnd: (_: unknown, viewport: Viewport) => viewports.set(view, viewport),
  }));
  const lastSize = useRef(size);
  useEffect(() => {
    keepInView(lastSize.current, size);
    lastSize.current = size;
  }, [size]);
  return (
    <ReactFlow {...behaviour} {...start} nodes={nodes} edges={wires} aria-label="Graph">
      <Floating />
    </ReactFlow>
  );
}

const Floating = memo(function Floating(): ReactNode {
  const [measure, size] = useSize();
  const minimap = useWorkspace((workspace) => workspace.minimap);
  return (
    <>
      <Background gap={20} size={1.3} />
      {minimap && (
        <MiniMap<FlowNode>
          pannable
          zoomable
          width={170}
          height={120}
          ariaLabel="Minimap"
          nodeClassName={({ type }) => `of-${type}`}
          onClick={(_, point) => centreOn(point)}
        />
      )}
      <DropLine />
      <ZoomControls />
      <div ref={measure} className="callouts">
        <NodeProblems size={size} />
        <WireRefusal size={size} />
      </div>
    </>
  );
});
