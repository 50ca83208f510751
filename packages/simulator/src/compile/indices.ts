/** Wraps and checks indices. */
import { required, type typed } from "@warploom/ir";
import { capitalise, printElement } from "../check/findings.ts";
import type { Eval } from "../machine/code.ts";
import type { View } from "../machine/memory.ts";
import type { Thread } from "../machine/thread.ts";
import type { Int } from "../numbers/integer.ts";
import type { ElementDetail } from "../results.ts";
import type { Builder } from "./builder.ts";

/** What is indexed: an array, or a fixed array in a variable or a field. */
type Indexed = Pick<View, "name" | "shape"> & Partial<Pick<View, "root">>;

/** Gives the place on `axis` of an index that is not simply in range, or stops the thread. */
type ResolveIndex = (thread: Thread, array: Indexed, index: readonly Int[], axis: number) => number;

export function indexResolver(
  b: Builder,
  access: typed.Expr,
  indices: readonly (typed.Expr | typed.Slice)[],
): ResolveIndex {
  const { findings } = b.launch;
  const { facts } = b.frame;
  const at = b.origin(access);
  const meant = indices.map((index) => facts.countsFromEnd(index));
  return (thread, array, index, axis) => {
    const [value, extent] = [required(index[axis]), required(array.shape[axis])];
    const isPart = array.root !== undefined && array.root !== array;
    const element = (): string =>
      isPart ? `${printElement("", index)} of a view of ${array.name}` : printElement(array.name, index);
    const detail = (): ElementDetail => ({
      kind: "element",
      array: array.name,
      index: index.map(Number),
      shape: array.shape,
      axis,
    });
    if (value >= 0 || value < -extent) {
      findings.stop("out-of-bounds", at, thread, (who) => {
        const size = `${extent} ${extent === 1 ? "element" : "elements"}`;
        const limit = array.shape.length === 1 ? `which has ${size}` : `whose axis ${axis} has ${size}`;
        const advice =
          array.root?.memory.space === "shared" && extent === 0
            ? "Dynamic shared memory needs a size: give the launch shared bytes."
            : `Guard the access with a test that the index is ${value < 0 ? "at least 0" : `below ${extent}`}.`;
        const name = isPart ? "the view" : array.name;
        return {
          message: `${capitalise(who)} accesses ${element()}, out of the bounds of ${name}, ${limit}. ${advice}`,
          detail: detail(),
        };
      });
    }
    const wrapped = Number(value) + extent;
    if (!meant[axis] && !thread.tainted) {
      findings.note("warning", "negative-index", at, thread, (who) => ({
        message:
          `${capitalise(who)} accesses ${element()}, and the negative index wraps around to ${wrapped}. ` +
          `Guard against it, or if wrapping is meant, say so with % ${extent}.`,
        detail: detail(),
      }));
    }
    return wrapped;
  };
}

/** Gives the number of the field or item that `node` names. */
export function itemSelector(
  b: Builder,
  node: typed.TupleItem | typed.StructAttribute,
  index: Eval<Int> | undefined,
): Eval<number> {
  const { type } = node.value;
  if (node.kind === "StructAttribute") {
    const field = type.kind === "struct" ? type.fields.findIndex(({ name }) => name === node.field) : -1;
    return () => field;
  }
  const evaluate = required(index);
  const length = type.kind === "tuple" ? type.items.length : 0;
  const { value } = node;
  const { parameters, locals } = b.frame.fn;
  const variable = [...parameters, ...locals].find(({ id }) => value.kind === "Name" && id === value.id);
  const array = {
    name: value.kind === "StructAttribute" ? value.field : (variable?.name ?? "tuple"),
    shape: [length],
  };
  const resolve = indexResolver(b, node, [node.index]);
  return (thread) => {
    const i = evaluate(thread);
    return i >= 0 && i < length ? (i as number) : resolve(thread, array, [i], 0);
  };
}

/** Python's `slice.indices`, giving the first index and the number of elements. */
export function clampSlice(
  extent: number,
  start: Int | undefined,
  stop: Int | undefined,
  step: number,
): [first: number, count: number] {
  if (step === 0) return [0, 0];
  const [low, high] = step > 0 ? [0, extent] : [-1, extent - 1];
  const clamp = (bound: Int): number =>
    Math.max(low, Math.min(high, Number(bound) + (bound < 0 ? extent : 0)));
  const first = start === undefined ? (step > 0 ? low : high) : clamp(start);
  const end = stop === undefined ? (step > 0 ? high : low) : clamp(stop);
  const count = Math.max(0, Math.ceil((end - first) / step));
  return [count === 0 ? 0 : first, count];
}
