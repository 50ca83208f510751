/** The variables and the mask at a place in the code, and the phis that join them. */
import { required } from "@warploom/ir";
import { llvmType, type Operand } from "../../llvm/values.ts";
import type { LaneFacts } from "./facts.ts";
import { maskVector, type Mask } from "./masks.ts";
import { joinShapes, layoutOf, pack, shapeOf, unpack, type Shape } from "./shapes.ts";
import { constantValue, type Group, type Value } from "./value.ts";

/** A variable's id, or a name of the emitter's own. */
export type Key = number | string;

export interface State {
  /** What the active lanes hold. A variable that is missing is zero. */
  readonly variables: Map<Key, Value>;
  /** What lanes held when they jumped ahead, and the masks of those lanes. It outlasts any mask. */
  readonly parked: Map<Key, Value>;
  /** Compared by identity: the same object means that no lane has left. */
  mask: Mask;
  facts: LaneFacts;
  /** Code runs only with `some` active lanes, unless it is harmless. `gone` means that the block has ended. */
  lanes: "some" | "maybe" | "none" | "gone";
}

export function copyState(state: State, changes: Partial<State> = {}): State {
  return { ...state, variables: new Map(state.variables), parked: new Map(state.parked), ...changes };
}

/** An unfinished block that is to jump to a join. */
export interface Edge {
  readonly state: State;
  readonly resume: (write: () => void) => string;
}

export function phiText(
  type: Omit<Operand, "text">,
  inputs: readonly (readonly [Operand, string])[],
): string {
  return `phi ${llvmType(type.type, type.lanes)} ${inputs.map(([{ text }, label]) => `[ ${text}, %${label} ]`).join(", ")}`;
}

interface Merge {
  readonly shape: Shape;
  readonly values: readonly (Value | undefined)[];
  readonly finish: (value: Value) => void;
}

/**
 * Starts a block that the edges lead to. `entry` is the state at a place that dominates them all, and `isLive`
 * says which variables matter.
 */
export function joinEdges(
  group: Group,
  entry: State,
  edges: readonly Edge[],
  isLive: (key: Key) => boolean,
): State {
  const { fn } = group;
  const [first] = edges;
  if (!first) return copyState(entry, { lanes: "gone" });
  const label = fn.name("join");
  if (edges.length === 1) {
    first.resume(() => fn.jump(label));
    fn.label(label);
    return first.state;
  }
  const states = edges.map(({ state }) => state);
  const running = states.filter(({ lanes }) => lanes !== "none");
  const lanes =
    running.length === 0 ? "none" : states.every((state) => state.lanes === "some") ? "some" : "maybe";
  const facts = running.length === 1 ? required(running[0]).facts : entry.facts;
  const joined = copyState(entry, { lanes, facts, mask: first.state.mask });

  const merges: Merge[] = [];
  const merge = (
    values: readonly (Value | undefined)[],
    before: Value | undefined,
    finish: Merge["finish"],
  ): void => {
    const given = values.filter((value) => value !== undefined);
    if (given.length === 0 || given.every((value) => value === before)) return;
    merges.push({ shape: given.map(shapeOf).reduce(joinShapes), values, finish });
  };
  for (const key of new Set(running.flatMap((state) => [...state.variables.keys()]))) {
    const { type } = required(running.find((state) => state.variables.has(key))?.variables.get(key));
    const held = (state: State): Value | undefined =>
      state.lanes === "none" ? undefined : (state.variables.get(key) ?? constantValue(0, type));
    if (isLive(key))
      merge(states.map(held), entry.variables.get(key), (value) => joined.variables.set(key, value));
  }
  for (const key of new Set(states.flatMap((state) => [...state.parked.keys()]))) {
    merge(
      states.map((state) => state.parked.get(key)),
      entry.parked.get(key),
      (value) => joined.parked.set(key, value),
    );
  }

  const masksDiffer = states.some(({ mask }) => mask !== joined.mask);
  const incoming = edges.map(({ state, resume }, index) => {
    let operands: Operand[] = [];
    const from = resume(() => {
      operands = merges.map(({ shape, values }) => pack(group, values[index], shape));
      if (masksDiffer) operands.push(maskVector(group, state.mask));
      fn.jump(label);
    });
    return { operands, from };
  });
  fn.label(label);
  const phi = (layout: Omit<Operand, "text">, index: number): string =>
    fn.assign(
      phiText(
        layout,
        incoming.map(({ operands, from }) => [required(operands[index]), from]),
      ),
    );
  merges.forEach(({ shape, finish }, index) =>
    finish(unpack(group, phi(layoutOf(group, shape), index), shape)),
  );
  if (masksDiffer) {
    const layout = { type: "bool", lanes: group.lanes } as const;
    joined.mask = { ...layout, text: phi(layout, merges.length) };
  }
  return joined;
}
