import { useViewport } from "@xyflow/react";
import { ChevronDown, ChevronRight, LayoutGrid, Map as MapIcon, Maximize, Minus, Plus } from "lucide-react";
import { Fragment, type ReactNode } from "react";
import { tidyUp } from "../editing/selection.ts";
import { currentDocument, useDocument } from "../state/document.ts";
import { showFunction, useCurrentFunction, useView } from "../state/view.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { IconButton } from "../ui/Button.tsx";
import { Menu, type MenuItem } from "../ui/Menu.tsx";
import { zoomBy, zoomToFit } from "./camera.ts";

const zoomStep = 1.25;

export function ZoomControls(): ReactNode {
  const { zoom } = useViewport();
  const minimap = useWorkspace((workspace) => workspace.minimap);
  return (
    <div className="canvas-bar zoom">
      <IconButton icon={Minus} label="Zoom out" onClick={() => zoomBy(1 / zoomStep)} />
      <button type="button" className="zoom-level mono" title="Zoom to 100%" onClick={() => zoomBy(1 / zoom)}>
        {Math.round(zoom * 100)}%
      </button>
      <IconButton icon={Plus} label="Zoom in" onClick={() => zoomBy(zoomStep)} />
      <IconButton icon={Maximize} label="Zoom to fit" onClick={() => zoomToFit()} />
      <IconButton icon={LayoutGrid} label="Tidy the layout" onClick={tidyUp} />
      <IconButton
        icon={MapIcon}
        label="Minimap"
        aria-pressed={minimap}
        onClick={() => arrange({ minimap: !minimap })}
      />
    </div>
  );
}

function functionMenu(): MenuItem[][] {
  return (["kernel", "device"] as const).map((wanted) =>
    currentDocument()
      .functions.filter(({ kind }) => kind === wanted)
      .map(({ id, name, methodOf, kind }) => ({
        title: methodOf ? `${methodOf}.${name}` : name,
        keys: kind,
        run: () => showFunction(id),
      })),
  );
}

/** The functions stepped through. The last one opens the list of them all. */
export function Breadcrumbs(): ReactNode {
  const fn = useCurrentFunction();
  const trail = useView((view) => view.trail);
  const functions = useDocument(({ document }) => document.functions);
  return (
    <nav className="canvas-bar crumbs" aria-label="Functions">
      {trail.slice(0, Math.max(0, trail.lastIndexOf(fn.id))).map((id, depth) => (
        <Fragment key={depth}>
          <button
            type="button"
            className="button quiet mono"
            onClick={() => useView.setState({ trail: trail.slice(0, depth + 1) })}
          >
            {functions.find((each) => each.id === id)?.name}
          </button>
          <ChevronRight className="soft" />
        </Fragment>
      ))}
      <Menu groups={functionMenu}>
        <button type="button" className="button quiet">
          <span className="soft">{fn.kind === "kernel" ? "Kernel" : "Device function"}</span>
          <span className="mono">{fn.name}</span>
          {functions.length > 1 && <span className="chip">of {functions.length}</span>}
          <ChevronDown />
        </button>
      </Menu>
    </nav>
  );
}
