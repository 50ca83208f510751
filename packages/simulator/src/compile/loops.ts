import { walk, type typed, type TypedNode } from "@warploom/ir";
import { suspend, type Eval, type Loop } from "../machine/code.ts";
import type { Thread } from "../machine/thread.ts";
import { add, floorDivide, subtract, type Int } from "../numbers/integer.ts";
import type { Builder, Label } from "./builder.ts";

/** Counts which way each lane goes, if the checker wants that. */
export function branchTest(b: Builder, node: typed.If | typed.While, test: Eval): Eval {
  if (b.frame.blame || b.frame.facts.uniformityOf(node.test) !== "thread") return test;
  const counter = b.launch.counts?.forBranch(b.origin(node), node.kind === "If" && node.otherwise.length > 0);
  if (!counter) return test;
  return (thread) => {
    const side = test(thread) as number;
    counter.add(thread, side);
    return side;
  };
}

/** Kept within 30 bits, which JavaScript engines hold without allocating. */
function pathOf(outer: number, iteration: number): number {
  return (Math.imul(outer ^ (outer >>> 15), 0x2c1b3c6d) + iteration + 1) & 0x3fffffff;
}

/** Whether the loop may be waiting for another thread, which must then get its turn. */
function mayPoll(b: Builder, node: typed.While): boolean {
  const kinds = new Set<TypedNode["kind"]>();
  const callees = new Set<string>();
  const visit = (inner: TypedNode): void => {
    kinds.add(inner.kind);
    if ("callee" in inner) callees.add(inner.callee);
  };
  walk([node], visit);
  for (const id of callees) walk(b.functionOf(id).body, visit);
  return kinds.has("Atomic") || kinds.has("Fence") || (kinds.has("Dereference") && node.body.length === 0);
}

interface LoopParts {
  readonly polls: boolean;
  readonly count?: number;
  /** Emits the steps that start an iteration or leave the loop. */
  readonly head: (loop: Loop, leave: Label) => void;
}

function compileLoop(b: Builder, node: typed.For | typed.While, { head, ...fields }: LoopParts): void {
  const { launch, loops, jumps } = b;
  const [iteration, enteredAt, outerPath] = [b.register(), b.register(), b.register()];
  const [leave, repeat] = [b.label(), b.label()];
  const begin = (thread: Thread, count: number): void => {
    thread.registers[iteration] = count;
    thread.path = pathOf(thread.registers[outerPath] as number, count);
  };
  b.perform((thread) => {
    thread.registers[outerPath] = thread.path;
    thread.registers[enteredAt] = launch.steps;
    begin(thread, 0);
  });
  const loop: Loop = { at: b.origin(node), iteration, enteredAt, ...fields };
  const start = b.here;
  b.loops = [...loops, loop];
  b.jumps = { leave, repeat };
  head(loop, leave);
  b.block(node.body);
  b.place(repeat);
  b.emit(() => (thread) => {
    begin(thread, (thread.registers[iteration] as number) + 1);
    if (!loop.polls) return start;
    thread.state = "polling";
    thread.next = start;
    return suspend;
  });
  b.loops = loops;
  b.jumps = jumps;
  b.place(leave);
  b.perform((thread) => (thread.path = thread.registers[outerPath] as number));
}

export function compileWhile(b: Builder, node: typed.While): void {
  compileLoop(b, node, {
    polls: mayPoll(b, node),
    head: (_, leave) => b.jumpUnless(branchTest(b, node, b.expression(node.test)), leave),
  });
}

function iterationCount(start: Int, stop: Int, step: Int): number {
  if (step === 0) return 0;
  const distance = subtract(stop, start);
  return Math.max(0, -Number(step === 1 ? subtract(0, distance) : floorDivide(subtract(0, distance), step)));
}

export function compileFor(b: Builder, node: typed.For): void {
  const [start, stop, step] = b.operands([node.start, node.stop, node.step]) as [
    Eval<Int>,
    Eval<Int>,
    Eval<Int>,
  ];
  const [upcoming, stride, count] = [b.register(), b.register(), b.register()];
  b.perform((thread) => {
    const [first, end, by] = [start(thread), stop(thread), step(thread)];
    thread.registers[upcoming] = first;
    thread.registers[stride] = by;
    thread.registers[count] = iterationCount(first, end, by);
  });
  const target = b.variable("Name", node.target.id);
  compileLoop(b, node, {
    polls: false,
    count,
    head({ iteration }, leave) {
      const observe = b.frame.blame
        ? undefined
        : b.launch.recorder.observer({ ...node.at, output: "index" }, node.target.type, b.loops);
      b.emit((next) => (thread) => {
        const { registers } = thread;
        if ((registers[iteration] as number) >= (registers[count] as number)) return leave.step;
        const index = registers[upcoming] as Int;
        registers[target] = index;
        registers[upcoming] = add(index, registers[stride] as Int);
        observe?.(thread, index);
        return next;
      });
    },
  });
}
