import { type Cell, type Id, isWire, METRICS, own, setCollapsed, settingOf } from "@warploom/graph";
import type { NodeProps } from "@xyflow/react";
import { ChevronDown, ChevronRight } from "lucide-react";
import { Fragment, memo, type ReactNode } from "react";
import { edit } from "../state/document.ts";
import { useMarks } from "../state/marks.ts";
import { useProblems } from "../state/problems.ts";
import { useView } from "../state/view.ts";
import { arrange } from "../state/workspace.ts";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import { InputCell, NoteCell, SettingCell } from "./cells.tsx";
import { InputPort, OutputPort } from "./Port.tsx";
import type { BodyFlowNode, GraphFlowNode, NodeData } from "./scene.ts";

export function NodeView({ id, data }: NodeProps<GraphFlowNode>): ReactNode {
  return <NodeContent id={id} data={data} />;
}

/** Apart from NodeView, so that moving a node renders none of it. */
const NodeContent = memo(function NodeContent({ id, data }: { id: Id; data: NodeData }): ReactNode {
  const { node, entry, role, shape, stacks, collapsed } = data;
  const severity = useProblems(({ byNode }) => byNode.get(id)?.[0]?.severity);
  const badge = useMarks(({ badges }) => badges.get(id));
  const lit = useView(({ hovered }) => hovered.includes(id));
  const isFrame = stacks.length > 0 || collapsed;
  return (
    <div
      className={`node ${role}${isFrame ? " frame" : ""}${collapsed ? " collapsed" : ""}${lit ? " lit" : ""}`}
      role="group"
      aria-label={entry?.title ?? node.type}
      data-node={id}
      data-category={entry?.category}
      data-severity={severity}
    >
      <NoteCell node={id} text={node.note ?? ""} lines={shape.noteLines} />
      {shape.rows.map(({ y, height, cells }, row) => (
        <div key={row} className={row === 0 ? "node-row head" : "node-row"} style={{ top: y, height }}>
          {cells.map((cell, n) => (
            <CellView
              key={"name" in cell ? `${cell.kind} ${cell.name}` : n}
              id={id}
              cell={cell}
              data={data}
            />
          ))}
        </div>
      ))}
      {stacks.map(({ name, label, x, y, width, height }) => (
        <Fragment key={name}>
          {label && (
            <span
              className="stack-label"
              data-empty={own(node.stacks, name) ? undefined : ""}
              style={{ top: y - METRICS.stackLabel }}
            >
              {label}
            </span>
          )}
          {!own(node.stacks, name) && !label && (
            <div className="empty-stack" style={{ left: x, top: y, width, height }}>
              Drop statements here
            </div>
          )}
        </Fragment>
      ))}
      {isFrame && (
        <button
          type="button"
          className="fold nodrag"
          style={{ top: shape.height - 7 }}
          tabIndex={-1}
          aria-label={collapsed ? "Expand the frame" : "Collapse the frame"}
          onClick={() => edit((document) => setCollapsed(document, id, !collapsed))}
        >
          {collapsed ? <ChevronRight /> : <ChevronDown />}
        </button>
      )}
      {badge && (
        <span className="node-badge" data-severity={badge.tone} title={badge.help}>
          {badge.text}
        </span>
      )}
      {severity && (
        <span className="node-problem">
          <SeverityIcon severity={severity} />
        </span>
      )}
    </div>
  );
});

function CellView({
  id,
  cell,
  data: { node, ports, entry },
}: {
  id: Id;
  cell: Cell;
  data: NodeData;
}): ReactNode {
  const style = { left: cell.x, width: cell.width };
  switch (cell.kind) {
    case "output":
      return <OutputPort node={id} name={cell.name} label={cell.label} x={cell.x} width={cell.width} />;
    case "input": {
      const spec = ports.inputs.find(({ name }) => name === cell.name);
      const source = own(node.inputs, cell.name);
      return (
        <>
          <InputPort node={id} name={cell.name} wire={isWire(source) ? source : undefined} />
          {spec && (
            <InputCell
              node={id}
              spec={spec}
              formula={isWire(source) ? undefined : (source ?? "")}
              style={style}
            />
          )}
        </>
      );
    }
    case "setting": {
      const spec = ports.settings.find(({ name }) => name === cell.name);
      return (
        spec && <SettingCell node={id} spec={spec} value={String(settingOf(node, spec))} style={style} />
      );
    }
    default:
      return (
        <span
          className={`cell ${cell.kind}`}
          style={style}
          title={cell.kind === "label" ? undefined : entry && `${entry.title}: ${entry.help}`}
        >
          {cell.text}
        </span>
      );
  }
}

/** The function's own frame, with its signature. */
export function BodyView({ id, data: { lines, empty } }: NodeProps<BodyFlowNode>): ReactNode {
  const severity = useProblems(({ byNode }) => byNode.get(id)?.[0]?.severity);
  const [, name, rest] = /^([^(]*)(.*)$/s.exec(lines.join("\n")) ?? [];
  return (
    <div className="node body" data-severity={severity}>
      <button
        type="button"
        className="signature"
        title="Edit the name and parameters"
        onClick={() => arrange({ leftOpen: true, leftTab: "kernel" })}
      >
        <b>{name}</b>
        {rest}
      </button>
      {empty && <span className="body-hint">Drag a statement here, or press A</span>}
      {severity && (
        <span className="node-problem">
          <SeverityIcon severity={severity} />
        </span>
      )}
    </div>
  );
}
