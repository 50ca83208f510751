import { interpolateViridis } from "d3-scale-chromatic";
import { clamp } from "../ui/numbers.ts";
import type { Plane, Summary } from "./plane.ts";

/** Gives a cell's colour as the four bytes of an ImageData pixel. Zero is transparent. */
export type Painter = (row: number, column: number) => number;

const pixel = (r: number, g: number, b: number, a = 255): number =>
  ((a << 24) | (b << 16) | (g << 8) | r) >>> 0;

const ramp = Uint32Array.from({ length: 256 }, (_, step) => {
  const rgb = Number.parseInt(interpolateViridis(step / 255).slice(1), 16);
  return pixel(rgb >> 16, (rgb >> 8) & 255, rgb & 255);
});

export const rampGradient = `linear-gradient(90deg, ${[0, 0.25, 0.5, 0.75, 1].map(interpolateViridis).join()})`;

const notFinite = pixel(255, 64, 96);

export function heatPainter(plane: Plane, { min, max }: Summary): Painter {
  const scale = max > min ? 255 / (max - min) : 0;
  return (row, column) => {
    const value = plane.value(row, column);
    if (Number.isFinite(value)) return ramp[Math.round((value - min) * scale)] ?? 0;
    return plane.text(row, column) === "" ? 0 : notFinite;
  };
}

/** One plane is grey; three or four are red, green, blue and opacity. `white` is the value of full light. */
export function imagePainter(
  [red, green = red, blue = red, opacity]: readonly Plane[],
  white: number,
): Painter {
  return (row, column) => {
    const level = (plane: Plane | undefined): number =>
      plane ? Math.round(clamp(plane.value(row, column) / white, 0, 1) * 255) : 255;
    return pixel(level(red), level(green), level(blue), level(opacity));
  };
}
