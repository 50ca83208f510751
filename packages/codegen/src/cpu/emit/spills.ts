import { alignUp } from "@warploom/ir";
import { bitsOf } from "../../core/scalars.ts";
import { binary } from "../../llvm/arithmetic.ts";
import { literal, type Operand } from "../../llvm/values.ts";
import { advance, loadFrom, storeTo } from "../lanes/masks.ts";
import { holdsShape, layoutOf, pack, shapeOf, unpack, widenShape, type Shape } from "../lanes/shapes.ts";
import type { Key } from "../lanes/state.ts";
import { constantValue, type Value } from "../lanes/value.ts";
import { paddedThreadNumber, paddedThreads, type Context } from "./context.ts";

export const cacheLine = 64;

/**
 * Where each lane group keeps its variables from one phase to the next. A ramp takes only its base. As with a loop,
 * the code is written again until the shapes hold all that is stored.
 */
export class Spills {
  bytes = 0;
  /** Whether a shape has changed since `restart`. */
  stale = false;
  private readonly shapes = new Map<Key, Shape>();
  private readonly offsets = new Map<Key, number>();

  restart(): void {
    this.offsets.clear();
    this.bytes = 0;
    this.stale = false;
  }

  load(context: Context, key: Key, type: Value["type"]): Value {
    const { flow } = context;
    const shape = this.shapes.get(key) ?? shapeOf(constantValue(0, type));
    this.shapes.set(key, shape);
    const layout = layoutOf(flow, shape);
    return unpack(flow, loadFrom(flow.fn, this.place(context, key, layout), layout).text, shape);
  }

  store(context: Context, key: Key, value: Value): void {
    const [old, next] = [this.shapes.get(key), shapeOf(value)];
    const shape = !old ? next : holdsShape(old, next) ? old : widenShape(old, next);
    this.shapes.set(key, shape);
    this.stale ||= old !== undefined && shape !== old;
    const packed = pack(context.flow, value, shape);
    storeTo(context.flow.fn, this.place(context, key, packed), packed);
  }

  private place(context: Context, key: Key, layout: Omit<Operand, "text">): string {
    const { fn, lanes } = context.flow;
    const size = (bitsOf(layout.type) / 8) * layout.lanes;
    const offset = this.offsets.get(key) ?? this.bytes;
    if (!this.offsets.has(key))
      this.bytes += alignUp((size * paddedThreads(context.plan)) / lanes, cacheLine);
    this.offsets.set(key, offset);
    const group = binary(fn, "lshr exact", paddedThreadNumber(context), Math.log2(lanes));
    return advance(fn, advance(fn, "%spills", literal(offset, "int64")), group, size);
  }
}
