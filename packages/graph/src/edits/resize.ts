import { volume } from "@warploom/ir";
import { own } from "../document/queries.ts";
import type { GraphDocument, LaunchStep } from "../document/types.ts";
import { mapLaunches } from "./run.ts";

type Shape = readonly number[];

const GENERATED = /^((?:zeros|ones|full|random|arange)\(\s*\w+\s*,)([\d\s,]*\d)(\s*(?:,\s*\w+=.*)?\))$/;

/** Each axis of the grid that just covered an extent of the array covers its new size. */
function gridFor({ grid, block }: LaunchStep, before: Shape, after: Shape): number[] {
  const extents = (shape: Shape): Shape => (grid.length === 1 ? [...shape, volume(shape)] : shape);
  return grid.map((blocks, axis) => {
    const cover = (extent: number): number => Math.max(1, Math.ceil(extent / (block[axis] ?? 1)));
    const followed = extents(after).filter((_, n) => cover(extents(before)[n] ?? NaN) === blocks);
    return followed.length > 0 ? cover(Math.max(...followed)) : blocks;
  });
}

/**
 * After the array `name` has changed its shape: resizes the generated arrays that had the same shape, and the grids
 * that covered it. Yields the same document if there are none.
 */
export function followShape(
  document: GraphDocument,
  name: string,
  before: Shape,
  after: Shape,
): GraphDocument {
  if (before.length !== after.length || before.join() === after.join()) return document;
  const data = Object.fromEntries(
    Object.entries(document.run.data).map(([other, text]) => [
      other,
      text.replace(GENERATED, (whole, start: string, shape: string, end: string) =>
        shape.replace(/\s/g, "") === before.join() ? start + after.join() + end : whole,
      ),
    ]),
  );
  const moved = [name, ...Object.keys(data).filter((other) => data[other] !== document.run.data[other])];
  const takesOne = ({ kernel, args }: LaunchStep): boolean =>
    document.functions
      .filter((fn) => fn.name === kernel)
      .some((fn) => fn.parameters.some((each) => moved.includes(own(args, each.name) ?? each.name)));
  const resized = mapLaunches({ ...document, run: { ...document.run, data } }, (launch) =>
    takesOne(launch) ? { ...launch, grid: gridFor(launch, before, after) } : launch,
  );
  return JSON.stringify(resized.run) === JSON.stringify(document.run) ? document : resized;
}
