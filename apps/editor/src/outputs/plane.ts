import { type HostArray, sizeOf } from "@warploom/ir";
import type { Channel } from "./channels.ts";

/** Rows and columns of numbers, which is what every viewer shows. */
export interface Plane {
  readonly rows: number;
  readonly columns: number;
  readonly value: (row: number, column: number) => number;
  readonly text: (row: number, column: number) => string;
  /** The element of the whole array that a cell shows. */
  readonly index: (row: number, column: number) => readonly number[];
}

/** The last two axes of an array, at `leading` along the others. An array of one axis is one column. */
export function planeOf(array: HostArray, channel: Channel, leading: readonly number[]): Plane {
  const steps = array.strides.map((stride) => stride * sizeOf(array.dtype));
  const start = leading.reduce((byte, at, axis) => byte + at * (steps[axis] ?? 0), array.byteOffset);
  const [rows = 1, columns = 1] = array.shape.slice(leading.length);
  const [rowStep = 0, columnStep = 0] = steps.slice(leading.length);
  return {
    rows,
    columns,
    value: (row, column) => channel.value(start + row * rowStep + column * columnStep),
    text: (row, column) => channel.text(start + row * rowStep + column * columnStep),
    index: (row, column) => [...leading, row, column].slice(0, array.shape.length),
  };
}

/** One plane for each colour of a height × width × 3 or 4 array, or undefined for any other array. */
export function colourPlanes(array: HostArray, channel: Channel): Plane[] | undefined {
  const [rows = 0, columns = 0, colours = 0] = array.shape;
  if (array.shape.length !== 3 || colours < 3 || colours > 4) return undefined;
  const [rowStride = 0, columnStride = 0, colourStride = 0] = array.strides;
  const byColour = {
    ...array,
    shape: [colours, rows, columns],
    strides: [colourStride, rowStride, columnStride],
  };
  return Array.from({ length: colours }, (_, colour) => ({
    ...planeOf(byColour, channel, [colour]),
    index: (row, column) => [row, column, colour],
  }));
}

/** Folds one long column into rows, so that it can be seen as a picture. Cells past the end are empty. */
export function folded(plane: Plane, columns = 2 ** Math.ceil(Math.log2(plane.rows) / 2)): Plane {
  if (plane.columns !== 1 || plane.rows <= 1) return plane;
  const flat = (row: number, column: number): number => row * columns + column;
  return {
    rows: Math.ceil(plane.rows / columns),
    columns,
    value: (row, column) => (flat(row, column) < plane.rows ? plane.value(flat(row, column), 0) : NaN),
    text: (row, column) => (flat(row, column) < plane.rows ? plane.text(flat(row, column), 0) : ""),
    index: (row, column) => plane.index(flat(row, column), 0),
  };
}

/** Of the finite values. With none, `min`, `max` and `mean` are NaN. */
export interface Summary {
  readonly min: number;
  readonly max: number;
  readonly mean: number;
  readonly notFinite: number;
}

export function summarise({ rows, columns, value }: Plane): Summary {
  let [min, max, sum, count] = [Infinity, -Infinity, 0, 0];
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const x = value(row, column);
      if (!Number.isFinite(x)) continue;
      if (x < min) min = x;
      if (x > max) max = x;
      sum += x;
      count++;
    }
  }
  if (count === 0) min = max = NaN;
  return { min, max, mean: sum / count, notFinite: rows * columns - count };
}

interface Series {
  readonly x: readonly number[];
  readonly y: readonly (number | null)[];
}

/** The cells in reading order. Beyond `buckets` of them, each bucket keeps its extremes, so no spike is lost. */
export function lineOf({ rows, columns, value }: Plane, buckets = 2048): Series {
  const count = rows * columns;
  const step = Math.ceil(count / buckets);
  const at = (i: number): number => value(Math.floor(i / columns), i % columns);
  const x: number[] = [];
  for (let start = 0; start < count; start += step) {
    let [lowAt, highAt, low, high] = [start, start, Infinity, -Infinity];
    for (let i = start; i < Math.min(count, start + step); i++) {
      const y = at(i);
      if (!Number.isFinite(y)) continue;
      if (y < low) [low, lowAt] = [y, i];
      if (y > high) [high, highAt] = [y, i];
    }
    x.push(...new Set([Math.min(lowAt, highAt), Math.max(lowAt, highAt)]));
  }
  return { x, y: x.map(at).map((y) => (Number.isFinite(y) ? y : null)) };
}

/** `x` holds the middle of each bin. */
export function histogramOf({ rows, columns, value }: Plane, { min, max }: Summary, mostBins = 64): Series {
  if (Number.isNaN(min)) return { x: [], y: [] };
  // Whole numbers get bins of a whole width, or some bins would cover more of them than others.
  const whole = Number.isInteger(min) && Number.isInteger(max) && allWhole(rows, columns, value);
  const width = whole ? Math.ceil((max - min + 1) / mostBins) : (max - min) / mostBins || 1;
  const start = whole ? min - 0.5 : min;
  const bins = Math.min(mostBins, Math.floor((max - start) / width) + 1);
  const y = new Array<number>(bins).fill(0);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      const x = value(row, column);
      if (!Number.isFinite(x)) continue;
      const bin = Math.min(bins - 1, Math.floor((x - start) / width));
      y[bin] = (y[bin] ?? 0) + 1;
    }
  }
  return { x: y.map((_, bin) => start + (bin + 0.5) * width), y };
}

function allWhole(rows: number, columns: number, value: Plane["value"]): boolean {
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) if (value(row, column) % 1) return false;
  }
  return true;
}
