import type { Rect } from "../geometry/types.ts";

const STRIP = 8;

/** For each vertical strip of the canvas, how far down it is taken. */
export class Skyline {
  private readonly bottoms = new Map<number, number>();

  /** The least y at which something this wide is below all that is there. */
  floor(x: number, width: number): number {
    let floor = -Infinity;
    for (let strip = Math.floor(x / STRIP); strip * STRIP < x + width; strip++) {
      floor = Math.max(floor, this.bottoms.get(strip) ?? -Infinity);
    }
    return floor;
  }

  take({ x, y, width, height }: Rect): void {
    for (let strip = Math.floor(x / STRIP); strip * STRIP < x + width; strip++) {
      this.bottoms.set(strip, Math.max(y + height, this.bottoms.get(strip) ?? -Infinity));
    }
  }
}
