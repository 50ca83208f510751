import type { Id, Wire } from "@warploom/graph";
import { printType, type Type } from "@warploom/ir";
import { Handle, Position } from "@xyflow/react";
import type { MouseEvent, ReactNode } from "react";
import { useShallow } from "zustand/react/shallow";
import { useAnalysis } from "../state/analysis.ts";
import { outputKey, useMarks, usePicks } from "../state/marks.ts";
import { wireId } from "./scene.ts";
import { hueOf, outlineOf, shortType } from "./typeLook.ts";

/** Only text, so that a port renders again only when its type does change. */
function lookOf(type: Type | undefined): Record<"hue" | "outline" | "short" | "full", string> {
  return {
    hue: hueOf(type),
    outline: outlineOf(type),
    short: shortType(type),
    full: type ? printType(type) : "not known yet",
  };
}

function useWireValue(wire: Wire | undefined): string | undefined {
  return useMarks(({ values }) => wire && values.get(outputKey(wire)));
}

export function InputPort({
  node,
  name,
  wire,
}: {
  node: Id;
  name: string;
  wire: Wire | undefined;
}): ReactNode {
  const { hue, outline, full } = useAnalysis(
    useShallow(({ typeOf }) =>
      lookOf(typeOf(node, name, "input") ?? (wire && typeOf(wire.from, wire.output, "output"))),
    ),
  );
  const value = useWireValue(wire);

  /** React Flow would start a second wire here. Pulling on a wired input takes out the one that it has. */
  function pullOut(event: MouseEvent): void {
    const grip = document.querySelector(
      `[data-id="${CSS.escape(wireId({ node, input: name }))}"] .react-flow__edgeupdater-target`,
    );
    if (!grip) return;
    event.stopPropagation();
    grip.dispatchEvent(new window.MouseEvent("mousedown", event.nativeEvent));
  }

  return (
    <Handle
      type="target"
      position={Position.Left}
      id={name}
      className="port"
      data-hue={hue}
      data-outline={outline}
      data-open={wire ? undefined : ""}
      title={`${name}: ${full}${value === undefined ? "" : ` = ${value}`}`}
      onMouseDownCapture={wire && pullOut}
    />
  );
}

export function OutputPort({
  node,
  name,
  label,
  x,
  width,
}: {
  node: Id;
  name: string;
  label: string;
  x: number;
  width: number;
}): ReactNode {
  const { hue, outline, short, full } = useAnalysis(
    useShallow(({ typeOf }) => lookOf(typeOf(node, name, "output"))),
  );
  const wire = { from: node, output: name };
  const value = useWireValue(wire);
  const title = `${full}${value === undefined ? "" : ` = ${value}`}`;
  return (
    <>
      <span className="cell output-type clip" data-hue={hue} style={{ left: x, width }} title={title}>
        {label} {short}
      </span>
      {value !== undefined && (
        <span className="port-value clip" data-hue={hue} title={title}>
          {value}
        </span>
      )}
      <Handle
        type="source"
        position={Position.Right}
        id={name}
        className="port"
        data-hue={hue}
        data-outline={outline}
        title={title}
        onDoubleClick={() => usePicks.setState({ probed: wire })}
      />
    </>
  );
}
