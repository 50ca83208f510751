import { type ReactNode, useState } from "react";
import { useSize } from "../ui/useSize.ts";
import type { CellPosition } from "./Raster.tsx";

interface TableProps {
  readonly label: string;
  readonly rows: number;
  readonly columns: number;
  readonly heading: (column: number) => string;
  readonly text: (row: number, column: number) => string;
  readonly onPick: (cell: CellPosition) => void;
}

const rowHeight = 22;
const characterWidth = 7;
/** Browsers cannot scroll much further, so beyond this a pixel of scrolling passes more than a pixel of table. */
const longestScroll = 8_000_000;

/** The cells that show along one axis, scrolled `fraction` of the way. */
function visible(count: number, room: number, size: number, fraction: number): number[] {
  const fit = Math.max(1, Math.floor(room / size));
  const first = Math.round(Math.max(0, count - fit) * fraction);
  return Array.from({ length: Math.min(fit + 1, count - first) }, (_, i) => first + i);
}

/** Renders only the cells in view. */
export function Table({ label, rows, columns, heading, text, onPick }: TableProps): ReactNode {
  const [measure, view] = useSize();
  const [scrolled, setScrolled] = useState({ x: 0, y: 0 });
  const shownRows = visible(rows, view.height - rowHeight, rowHeight, scrolled.y);
  const sampled = visible(columns, 8, 1, scrolled.x);
  const longest = Math.max(
    4,
    ...sampled
      .flatMap((column) => [heading(column), ...shownRows.map((row) => text(row, column))])
      .map((t) => t.length),
  );
  const columnWidth = Math.ceil(longest / 4) * 4 * characterWidth + 16;
  const indexWidth = String(rows).length * characterWidth + 20;
  const shownColumns = visible(columns, view.width - indexWidth, columnWidth, scrolled.x);

  return (
    <div
      ref={measure}
      className="data-table"
      tabIndex={0}
      role="group"
      aria-label={`${label}, scrollable`}
      onScroll={({ currentTarget: box }) =>
        setScrolled({
          x: Math.min(1, box.scrollLeft / (box.scrollWidth - box.clientWidth) || 0),
          y: Math.min(1, box.scrollTop / (box.scrollHeight - box.clientHeight) || 0),
        })
      }
    >
      <div
        style={{
          width: Math.min(longestScroll, indexWidth + columns * columnWidth),
          height: Math.min(longestScroll, (rows + 1) * rowHeight),
        }}
      >
        <div className="data-window" style={{ maxWidth: view.width, maxHeight: view.height }}>
          <table
            className="mono"
            aria-label={label}
            aria-rowcount={rows + 1}
            style={{ width: indexWidth + shownColumns.length * columnWidth, lineHeight: `${rowHeight}px` }}
          >
            <thead>
              <tr>
                <th style={{ width: indexWidth }}>#</th>
                {shownColumns.map((column) => (
                  <th key={column}>{heading(column)}</th>
                ))}
              </tr>
            </thead>
            <tbody>
              {shownRows.map((row) => (
                <tr key={row} aria-rowindex={row + 2}>
                  <th scope="row">{row}</th>
                  {shownColumns.map((column) => (
                    <td key={column} onClick={() => onPick([row, column])}>
                      {text(row, column)}
                    </td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      </div>
    </div>
  );
}
