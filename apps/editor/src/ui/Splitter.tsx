import { type ReactNode, useRef } from "react";
import { clamp } from "./numbers.ts";

interface SplitterProps {
  readonly label: string;
  /** Where the panel that it sizes lies. */
  readonly side: "left" | "right" | "bottom";
  readonly size: number;
  readonly min: number;
  readonly max: number;
  readonly onResize: (size: number) => void;
}

const keyStep = 16;

export function Splitter({ label, side, size, min, max, onResize }: SplitterProps): ReactNode {
  const grip = useRef({ pointer: 0, size });
  const sign = side === "left" ? 1 : -1;
  const axis = side === "bottom" ? "clientY" : "clientX";
  const [back, forth] = side === "bottom" ? ["ArrowUp", "ArrowDown"] : ["ArrowLeft", "ArrowRight"];
  const resize = (next: number): void => onResize(clamp(Math.round(next), min, max));
  return (
    <div
      className="splitter"
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={side === "bottom" ? "horizontal" : "vertical"}
      aria-valuenow={size}
      aria-valuemin={min}
      aria-valuemax={max}
      onPointerDown={(event) => {
        event.preventDefault();
        event.currentTarget.setPointerCapture(event.pointerId);
        grip.current = { pointer: event[axis], size };
      }}
      onPointerMove={(event) => {
        if (!event.currentTarget.hasPointerCapture(event.pointerId)) return;
        resize(grip.current.size + sign * (event[axis] - grip.current.pointer));
      }}
      onKeyDown={(event) => {
        if (event.key === back) resize(size - sign * keyStep);
        if (event.key === forth) resize(size + sign * keyStep);
      }}
    />
  );
}
