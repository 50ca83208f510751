/** Keeps the values that the caller asked to see, in bounded memory. */
import { required, sizeOf, type LaunchShape, type Origin, type Type } from "@warploom/ir";
import type { Eval, Loop } from "../machine/code.ts";
import { View } from "../machine/memory.ts";
import { ravel, type Thread } from "../machine/thread.ts";
import { toHost, type Value } from "../machine/values.ts";
import type { SimulationOptions } from "../options.ts";
import type { Access, AccessKind, PortTrace, Probe, Simulation, TracedValue } from "../results.ts";

const maxProbedThreads = 2 ** 22;
/** Over all ports, whatever their own limit. */
const maxTracedValues = 500_000;

type Observer = (thread: Thread, value: Value) => void;
type OpenTrace = Omit<PortTrace, "values" | "total"> & { values: TracedValue[]; total: number };

export class Recorder {
  private readonly shape: LaunchShape;
  private readonly options: SimulationOptions;
  private readonly traces = new Map<string, OpenTrace>();
  private tracedValues = 0;
  private probe: (Probe & { visits: Uint32Array }) | undefined;
  private readonly watched: { view: View; offset: number } | undefined;
  private writer: Access | undefined;

  constructor(shape: LaunchShape, args: readonly Value[], options: SimulationOptions) {
    this.shape = shape;
    this.options = options;
    const { writerOf } = options;
    const view = args.find(
      (argument): argument is View => argument instanceof View && argument.name === writerOf?.array,
    );
    if (view && writerOf) {
      const offset = writerOf.index.reduce(
        (sum, i, axis) => sum + i * (view.strides[axis] ?? 0),
        view.offset,
      );
      this.watched = { view, offset };
    }
  }

  /** What to call with each value of this output port, if anything. */
  observer({ node, output }: Origin, type: Type, loops: readonly Loop[]): Observer | undefined {
    if (node === undefined || output === undefined || type.kind === "void") return undefined;
    const [trace, probe] = [this.tracer(node, output, type, loops), this.prober(node, output, type)];
    if (!trace || !probe) return trace ?? probe;
    return (thread, value) => {
      trace(thread, value);
      probe(thread, value);
    };
  }

  observed(evaluate: Eval, at: Origin, type: Type, loops: readonly Loop[]): Eval {
    const observe = this.observer(at, type, loops);
    if (!observe) return evaluate;
    return (thread) => {
      const value = evaluate(thread);
      observe(thread, value);
      return value;
    };
  }

  /** What to call with each value that a statement gives a variable, if anything. */
  assignmentObserver({ node }: Origin, type: Type, loops: readonly Loop[]): Observer | undefined {
    const { trace, probe } = this.options;
    const output = "assigned";
    return trace?.assignments || probe?.output === output
      ? this.observer({ node, output }, type, loops)
      : undefined;
  }

  /** What to call with each write, if anything. */
  writeObserver(
    kind: AccessKind,
    at: Origin,
  ): ((thread: Thread, view: View, offset: number) => void) | undefined {
    if (!this.watched || kind === "read") return undefined;
    const { view: array, offset: start } = this.watched;
    const end = start + sizeOf(array.element);
    return (thread, view, offset) => {
      if (view.memory === array.memory && offset >= start && offset < end)
        this.writer = { kind, at, thread: thread.identity };
    };
  }

  results(): Pick<Simulation, "traces" | "probe" | "writer"> {
    const { probe, writer } = this;
    return {
      traces: [...this.traces.values()].filter(({ total }) => total > 0),
      ...(probe && { probe: { shape: probe.shape, values: probe.values, present: probe.present } }),
      ...(writer && { writer }),
    };
  }

  private tracer(node: string, output: string, type: Type, loops: readonly Loop[]): Observer | undefined {
    const { trace: request } = this.options;
    if (!request || (request.nodes && !request.nodes.includes(node))) return undefined;
    const { limit = 1000 } = request;
    const threads = request.threads?.map(({ block, thread }) => ({
      block,
      index: ravel(thread, this.shape.block),
    }));
    const key = JSON.stringify([node, output]);
    const trace = this.traces.get(key) ?? { node, output, type, values: [], total: 0 };
    this.traces.set(key, trace);
    const places = loops.map(({ at }) => at);
    return (thread, value) => {
      const chosen = threads?.some(
        ({ block, index }) => index === thread.index && block.every((i, axis) => i === thread.block[axis]),
      );
      if (chosen === false || trace.total++ >= limit || this.tracedValues++ >= maxTracedValues) return;
      const iteration = loops.map((loop) => Number(thread.registers[loop.iteration]));
      trace.values.push({ thread: thread.identity, iteration, loops: places, value: toHost(value, type) });
    };
  }

  private prober(node: string, output: string, type: Type): Observer | undefined {
    const { probe: request } = this.options;
    if (request?.node !== node || (request.output ?? output) !== output || type.kind !== "number")
      return undefined;
    const { grid, block } = this.shape;
    const width = Math.min(grid[0] * block[0], maxProbedThreads);
    const height = Math.min(grid[1] * block[1], Math.floor(maxProbedThreads / width));
    const depth = Math.min(grid[2] * block[2], Math.floor(maxProbedThreads / (width * height)));
    const count = width * height * depth;
    const { values, present, visits } = (this.probe ??= {
      shape: [depth, height, width],
      values: new Float64Array(count),
      present: new Uint8Array(count),
      visits: new Uint32Array(count),
    });
    return (thread, value) => {
      const along = (axis: 0 | 1 | 2): number => thread.block[axis] * block[axis] + thread.position[axis];
      if (along(0) >= width || along(1) >= height || along(2) >= depth) return;
      const cell = along(0) + width * (along(1) + height * along(2));
      const visit = required(visits[cell]);
      visits[cell] = visit + 1;
      if ((request.occurrence ?? visit) !== visit) return;
      values[cell] = typeof value === "object" ? Math.hypot(...(value as number[])) : Number(value);
      present[cell] = 1;
    };
  }
}
