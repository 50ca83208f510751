/**
 * Loops for a lane group. A loop is written on the hope that its variables keep the shapes that they enter with and
 * that its lanes stay together. Where the body shows otherwise, the text is taken back and written again.
 */
import { required } from "@warploom/ir";
import type { Operand } from "../../llvm/values.ts";
import type { Flow, JumpTraits, Target } from "./flow.ts";
import { anyLane, maskVector, restrict } from "./masks.ts";
import { holdsShape, joinShapes, layoutOf, pack, shapeOf, unpack, widenShape, type Shape } from "./shapes.ts";
import { copyState, phiText, type Key } from "./state.ts";
import { baseOf, isUniform, knownValue, negation, vectorOf, type Value } from "./value.ts";

/** What earlier trials have shown. It is kept, so that nested loops do not multiply each other's trials. */
export class LoopMemory {
  readonly breaks: JumpTraits = { staggered: false, leaky: false };
  readonly continues: JumpTraits = { staggered: false, leaky: false };
  readonly variables = new Map<Key, Shape>();
  readonly parked = new Map<Key, Shape>();
}

export interface Loop {
  readonly memory: LoopMemory;
  /** The variables that an iteration may change and the next may read, and those that are read after the loop. */
  readonly carried: Target["carried"];
  readonly results: Target["carried"];
  /** Those among the carried ones that the body itself may change. */
  readonly atContinue: Target["carried"];
  /** Writes one iteration. Lanes leave at `leaveUnless`; `body` is where Break and Continue may stand. */
  iteration(steps: {
    leaveUnless: (test: Value) => void;
    body: (write: () => void, continues: boolean) => void;
  }): void;
}

/** Leaves the loop with no lanes, unless the test holds. */
function stayIf(flow: Flow, exit: Target, test: Operand, onLeaving: () => void = () => undefined): void {
  const { fn, state } = flow;
  const [stay, leave] = [fn.name("stay"), fn.name("leave")];
  fn.branch(test.text, stay, leave);
  fn.label(leave);
  flow.state = copyState(state);
  fn.scoped(onLeaving);
  flow.leaveBy(exit.edges);
  fn.label(stay);
  flow.state = copyState(state, { lanes: "some" });
  exit.mask = state.mask;
}

function leaveUnless(flow: Flow, exit: Target, test: Value): void {
  if (!flow.running || knownValue(test) === 1n) return;
  if (isUniform(test)) {
    stayIf(flow, exit, baseOf(test), () => exit.traits.staggered && flow.park(exit, flow.state.mask));
  } else {
    exit.traits.staggered = true;
    const [holds, { mask }] = [vectorOf(flow, test), flow.state];
    flow.park(exit, restrict(flow, mask, negation(flow.fn, holds)));
    flow.state.mask = restrict(flow, mask, holds);
    stayIf(flow, exit, anyLane(flow, flow.state.mask));
  }
  flow.learn(test, true);
}

function writeBody(flow: Flow, loop: Loop, exit: Target, write: () => void, continues: boolean): void {
  if (continues) {
    const entry = copyState(flow.state);
    const traits = loop.memory.continues;
    const next: Target = {
      ...exit,
      kind: "continue",
      name: `${exit.name} next`,
      traits,
      carried: loop.atContinue,
      edges: [],
    };
    flow.targets.push(next);
    flow.fn.scoped(() => {
      write();
      if (traits.staggered && flow.running) flow.park(next, flow.state.mask);
    });
    flow.leaveBy(next.edges);
    flow.targets.pop();
    flow.land(next, entry);
  } else write();
  if (flow.state.lanes === "none") flow.leaveBy(exit.edges);
  if (flow.state.lanes === "maybe") stayIf(flow, exit, anyLane(flow, flow.state.mask));
}

/** Widens the shapes until they hold the values, and says whether they already did. */
function settle(
  shapes: Map<Key, Shape>,
  values: Iterable<readonly [Key, Value]>,
  grow = widenShape,
): boolean {
  let settled = true;
  for (const [key, value] of values) {
    const [old, next] = [shapes.get(key), shapeOf(value)];
    if (old && holdsShape(old, next)) continue;
    shapes.set(key, old ? grow(old, next) : next);
    settled = false;
  }
  return settled;
}

function tryLoop(flow: Flow, loop: Loop, exit: Target): boolean {
  const { fn } = flow;
  const { memory, carried } = loop;
  const traits = (): string => JSON.stringify([memory.breaks, memory.continues]);
  const [hoped, { staggered }] = [traits(), memory.breaks];
  const variables = (): [Key, Value][] => [...carried].map(([key, type]) => [key, flow.read(key, type)]);
  const parkedKey = (key: Key): string => `${exit.name}${key}`;
  const parked = (): [Key, Value][] =>
    [...flow.state.parked].flatMap(([key, value]): [Key, Value][] =>
      `${key} `.startsWith(`${exit.name} `) ? [[String(key).slice(exit.name.length), value]] : [],
    );
  settle(memory.variables, variables(), joinShapes);

  const phis = [
    ...[...memory.variables].map(([key, shape]) => ({
      layout: layoutOf(flow, shape),
      current: () => pack(flow, flow.read(key, shape.type), shape),
      define: (text: string) => flow.state.variables.set(key, unpack(flow, text, shape)),
    })),
    ...[...memory.parked].map(([key, shape]) => ({
      layout: layoutOf(flow, shape),
      current: () => pack(flow, flow.state.parked.get(parkedKey(key)), shape),
      define: (text: string) => flow.state.parked.set(parkedKey(key), unpack(flow, text, shape)),
    })),
    ...(staggered ? [{ type: "bool", lanes: flow.lanes } as const] : []).map((layout) => ({
      layout,
      current: () => maskVector(flow, flow.state.mask),
      define: (text: string) => (exit.mask = flow.state.mask = { ...layout, text }),
    })),
  ];
  const incoming = [{ operands: phis.map(({ current }) => current()), from: fn.block }];
  const top = fn.name("loop");
  fn.jump(top);
  fn.label(top);
  const heads = phis.map(({ layout, define }) => {
    const text = `%${fn.name()}`;
    define(text);
    return { layout, text, write: fn.reserve() };
  });

  flow.targets.push(exit);
  loop.iteration({
    leaveUnless: (test) => leaveUnless(flow, exit, test),
    body: (write, continues) => writeBody(flow, loop, exit, write, continues),
  });
  flow.targets.pop();
  const settled = flow.running
    ? [settle(memory.variables, variables()), settle(memory.parked, parked())]
    : [];
  if (settled.includes(false) || traits() !== hoped) return false;
  if (flow.running) {
    incoming.push({ operands: phis.map(({ current }) => current()), from: fn.block });
    fn.jump(top);
  }
  heads.forEach(({ layout, text, write }, index) => {
    write(
      `${text} = ${phiText(
        layout,
        incoming.map(({ operands, from }) => [required(operands[index]), from]),
      )}`,
    );
  });
  return true;
}

export function writeLoop(flow: Flow, loop: Loop): void {
  const { fn, state: entry, targets } = flow;
  const takeBack = fn.checkpoint();
  const edgeCounts = targets.map(({ edges }) => edges.length);
  const name = fn.name("exit");
  for (;;) {
    const exit: Target = {
      kind: "break",
      name,
      traits: loop.memory.breaks,
      carried: loop.results,
      edges: [],
      mask: entry.mask,
    };
    flow.state = copyState(entry);
    if (fn.scoped(() => tryLoop(flow, loop, exit))) {
      flow.land(exit, entry);
      // What held in the last iteration does not hold for lanes that left in another.
      flow.state.facts = entry.facts;
      return;
    }
    takeBack();
    targets.forEach(({ edges }, index) => (edges.length = required(edgeCounts[index])));
  }
}
