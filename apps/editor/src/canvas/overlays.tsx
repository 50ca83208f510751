/** What floats over the graph: the drop line, the reason against a wire, and a node's problems. */
import type { Point } from "@warploom/graph";
import { useConnection, useViewport, ViewportPortal } from "@xyflow/react";
import type { ReactNode } from "react";
import { Fixes } from "../panels/ProblemsPanel.tsx";
import { useProblems } from "../state/problems.ts";
import { useView } from "../state/view.ts";
import { clamp } from "../ui/numbers.ts";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import type { Size } from "../ui/useSize.ts";
import { toScreen } from "./camera.ts";
import { useScene } from "./scene.ts";
import { useDrop } from "./targets.ts";
import { whyNot, wireOnDrop } from "./wiring.ts";

export function DropLine(): ReactNode {
  const slot = useDrop(({ target }) => target?.slot);
  return (
    <ViewportPortal>
      {slot && <div className="drop-line" style={{ left: slot.x, top: slot.y, width: slot.width }} />}
    </ViewportPortal>
  );
}

const calloutWidth = 340;

/** Under `below`, or over `above` when there is more room there. Both are on the canvas. */
function Callout(props: { below: Point; above: Point; size: Size; children: ReactNode }): ReactNode {
  const { below, above, size, children } = props;
  const { x, y, zoom } = useViewport();
  const [left, top] = [x + below.x * zoom, y + below.y * zoom];
  if (top < 0 || y + above.y * zoom > size.height) return null;
  const vertical =
    top < size.height - 150 ? { top: top + 8 } : { bottom: size.height - y - above.y * zoom + 8 };
  return (
    <div
      className="callout floating column"
      style={{ left: clamp(left, 8, size.width - calloutWidth - 8), maxWidth: calloutWidth, ...vertical }}
    >
      {children}
    </div>
  );
}

export function WireRefusal({ size }: { size: Size }): ReactNode {
  const { fromHandle, toHandle, to } = useConnection();
  const made = fromHandle && to ? wireOnDrop(fromHandle, toHandle, toScreen(to)) : undefined;
  const reason = made && whyNot(made.wire, made.to);
  if (!to || reason === undefined) return null;
  return (
    <Callout below={{ x: to.x, y: to.y + 10 }} above={{ x: to.x, y: to.y - 10 }} size={size}>
      <p className="problem" role="alert">
        <SeverityIcon severity="error" />
        <span>{reason}</span>
      </p>
    </Callout>
  );
}

/** The problems of the node under the pointer, or else of the selected one. */
export function NodeProblems({ size }: { size: Size }): ReactNode {
  const byNode = useProblems((problems) => problems.byNode);
  const hovered = useView((view) => view.hovered.length === 1 && view.hovered[0]);
  const selected = useView(({ selection }) => selection.size === 1 && [...selection][0]);
  const busy = [
    useView(({ editing }) => !!editing),
    useDrop(({ target }) => !!target),
    useConnection(({ inProgress }) => inProgress),
  ];
  const id = [selected, hovered].findLast((each) => each && byNode.has(each)) || "";
  const box = useScene(({ geometry }) => geometry.boxes.get(id));
  // An empty field shows by itself what it lacks.
  const problems = (byNode.get(id) ?? []).filter(({ code }) => code !== "missing-input").slice(0, 3);
  if (!box || problems.length === 0 || busy.includes(true)) return null;
  return (
    <Callout below={{ x: box.x + 16, y: box.y + box.shape.height }} above={box} size={size}>
      {problems.map((problem, n) => (
        <div key={n} className="problem">
          <SeverityIcon severity={problem.severity} />
          <div className="column">
            {problem.message}
            {id === selected && <Fixes problem={problem} />}
          </div>
        </div>
      ))}
    </Callout>
  );
}
