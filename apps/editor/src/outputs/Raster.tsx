import { type MouseEvent, type ReactNode, useEffect, useRef, useState } from "react";
import { clamp } from "../ui/numbers.ts";
import { type Size, useSize } from "../ui/useSize.ts";
import type { Painter } from "./colours.ts";

export type CellPosition = readonly [row: number, column: number];

interface RasterProps {
  readonly label: string;
  readonly rows: number;
  readonly columns: number;
  readonly paint: Painter;
  readonly onHover: (cell: CellPosition | undefined) => void;
  readonly onPick: (cell: CellPosition) => void;
}

/** The magnification, and the point of the picture at the middle of the view, as fractions of its size. */
interface Lens {
  readonly zoom: number;
  readonly x: number;
  readonly y: number;
}

const whole: Lens = { zoom: 1, x: 0.5, y: 0.5 };

/** Where the picture lies in the view, in pixels. */
function placeOf(
  lens: Lens,
  view: Size,
  rows: number,
  columns: number,
): Size & { left: number; top: number } {
  const cell = Math.min(view.width / columns, view.height / rows) * lens.zoom;
  // A very thin array is stretched, or it would vanish.
  const [width, height] = [Math.max(columns * cell, 24), Math.max(rows * cell, 24)];
  return { width, height, left: view.width / 2 - lens.x * width, top: view.height / 2 - lens.y * height };
}

/** A picture that pans and zooms. It reads one cell for each pixel on screen, so an array's size costs nothing. */
export function Raster({ label, rows, columns, paint, onHover, onPick }: RasterProps): ReactNode {
  const [measure, view] = useSize();
  const [lens, setLens] = useState(whole);
  const canvas = useRef<HTMLCanvasElement>(null);
  const dragged = useRef(0);
  const { left, top, width, height } = placeOf(lens, view, rows, columns);

  useEffect(() => {
    const context = canvas.current?.getContext("2d");
    const ratio = Math.min(2, devicePixelRatio);
    const [across, down] = [Math.round(view.width * ratio), Math.round(view.height * ratio)];
    if (!context || across === 0 || down === 0) return;
    const image = new ImageData(across, down);
    const pixels = new Uint32Array(image.data.buffer);
    for (let y = 0; y < down; y++) {
      const row = Math.floor((((y + 0.5) / ratio - top) / height) * rows);
      if (row < 0 || row >= rows) continue;
      for (let x = 0; x < across; x++) {
        const column = Math.floor((((x + 0.5) / ratio - left) / width) * columns);
        if (column >= 0 && column < columns) pixels[y * across + x] = paint(row, column);
      }
    }
    Object.assign(context.canvas, { width: across, height: down });
    context.putImageData(image, 0, 0);
  }, [view, left, top, width, height, rows, columns, paint]);

  const fractionAt = ({ nativeEvent }: MouseEvent): [number, number] => [
    (nativeEvent.offsetX - left) / width,
    (nativeEvent.offsetY - top) / height,
  ];
  const cellAt = (event: MouseEvent): CellPosition | undefined => {
    const [x, y] = fractionAt(event);
    return x < 0 || x >= 1 || y < 0 || y >= 1 ? undefined : [Math.floor(y * rows), Math.floor(x * columns)];
  };
  const look = (zoom: number, x: number, y: number): void =>
    setLens(zoom === 1 ? whole : { zoom, x: clamp(x, 0, 1), y: clamp(y, 0, 1) });

  return (
    <div ref={measure} className="raster">
      <canvas
        ref={canvas}
        role="img"
        aria-label={label}
        onWheel={(event) => {
          const zoom = clamp(lens.zoom * 2 ** (-event.deltaY / 300), 1, Math.max(rows, columns, 4) / 4);
          const [x, y] = fractionAt(event);
          look(zoom, x + ((lens.x - x) * lens.zoom) / zoom, y + ((lens.y - y) * lens.zoom) / zoom);
        }}
        onPointerDown={() => (dragged.current = 0)}
        onPointerMove={(event) => {
          onHover(cellAt(event));
          if (event.buttons === 0) return;
          dragged.current += Math.hypot(event.movementX, event.movementY);
          look(lens.zoom, lens.x - event.movementX / width, lens.y - event.movementY / height);
        }}
        onPointerLeave={() => onHover(undefined)}
        onClick={(event) => {
          const cell = cellAt(event);
          if (cell && dragged.current < 4) onPick(cell);
        }}
      />
      {lens !== whole && (
        <button type="button" className="button" onClick={() => setLens(whole)}>
          Show all
        </button>
      )}
    </div>
  );
}
