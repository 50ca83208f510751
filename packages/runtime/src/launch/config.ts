/** The record of the launch in progress, for rewrite passes, user nodes, argument handlers and callbacks. */
import { AsyncLocalStorage } from "node:async_hooks";
import { inspect } from "node:util";
import { isHostArray, printArray } from "@warploom/data";
import { diagnostic, DiagnosticError, printDim3, type Dim3, type LaunchShape } from "@warploom/ir";
import { DeviceArray } from "../memory/device-array.ts";
import type { Stream } from "../stream.ts";

/** Immutable. Its printed forms name each array without showing it. */
export interface LaunchConfig {
  readonly kernel: { readonly name: string };
  /** As the caller gave them, before any handler. */
  readonly args: readonly unknown[];
  readonly grid: Dim3;
  readonly block: Dim3;
  readonly stream: Stream;
  readonly sharedBytes: number;
}

export type PreLaunchCallback = (config: LaunchConfig) => void | Promise<void>;

/** How much of the record has been read, in rising order of what code that was built from it may depend on. */
export const reads = { nothing: 0, shape: 1, everything: 2 } as const;

/** What a launch is made of. The record itself is made only for code that asks for it. */
export class LaunchScope {
  readonly kernel: LaunchConfig["kernel"];
  readonly args: readonly unknown[];
  readonly shape: LaunchShape;
  readonly stream: Stream;
  read: number = reads.nothing;
  private record: LaunchConfig | undefined;

  constructor(kernel: LaunchConfig["kernel"], args: readonly unknown[], shape: LaunchShape, stream: Stream) {
    this.kernel = kernel;
    this.args = args;
    this.shape = shape;
    this.stream = stream;
  }

  get config(): LaunchConfig {
    return (this.record ??= recordOf(this));
  }

  /** Makes this the current launch while synchronous code runs. */
  during<T>(work: () => T): T {
    const outer = current.scope;
    current.scope = this;
    try {
      return work();
    } finally {
      current.scope = outer;
    }
  }
}

function recordOf(scope: LaunchScope): LaunchConfig {
  const { kernel, stream, shape } = scope;
  const args = Object.freeze([...scope.args]);
  const [grid, block] = [Object.freeze<Dim3>([...shape.grid]), Object.freeze<Dim3>([...shape.block])];
  const noting = <T>(level: number, value: T): PropertyDescriptor => ({
    enumerable: true,
    get() {
      scope.read = Math.max(scope.read, level);
      return value;
    },
  });
  const summary = (): object => ({
    kernel: kernel.name,
    ...shape,
    device: stream.device.id,
    args: args.map(describe),
  });
  const text = (): string =>
    `${kernel.name}[grid ${printDim3(grid)}, block ${printDim3(block)}, ${shape.sharedBytes} shared bytes, ` +
    `on ${stream.device.id}](${args.map(describe).join(", ")})`;
  const record: unknown = Object.create(Object.prototype, {
    kernel: { enumerable: true, value: kernel },
    args: noting(reads.everything, args),
    grid: noting(reads.shape, grid),
    block: noting(reads.shape, block),
    stream: noting(reads.everything, stream),
    sharedBytes: noting(reads.shape, shape.sharedBytes),
    toString: { value: text },
    toJSON: { value: summary },
    [inspect.custom]: { value: text },
  });
  return Object.freeze(record as LaunchConfig);
}

function describe(argument: unknown): string {
  if (argument instanceof DeviceArray) return argument.toString();
  if (isHostArray(argument)) return printArray(argument);
  if (typeof argument !== "object" || argument === null) return String(argument).slice(0, 40);
  const kind = (argument.constructor as { name?: string } | undefined)?.name ?? "Object";
  return "length" in argument ? `${kind}(${String(argument.length)})` : kind;
}

const current: { scope?: LaunchScope } = {};

/** It slows every promise in the process while it is on, so it is on only while callbacks run. */
const acrossAwaits = new AsyncLocalStorage<{ scope?: LaunchScope }>();
let runningCallbacks = 0;

/** The launch that the calling code is part of, or undefined outside one. */
export function currentLaunchConfig(): LaunchConfig | undefined {
  return (current.scope ?? acrossAwaits.getStore()?.scope)?.config;
}

/** The same, but it throws outside a launch. */
export function ensureCurrentLaunchConfig(): LaunchConfig {
  const config = currentLaunchConfig();
  if (!config) throw new Error("There is no launch configuration here: no kernel is being launched.");
  return config;
}

export async function runCallbacks(
  scope: LaunchScope,
  callbacks: readonly PreLaunchCallback[],
): Promise<void> {
  const store: { scope?: LaunchScope } = { scope };
  const runAll = async (): Promise<void> => {
    for (const [index, callback] of callbacks.entries()) {
      try {
        await acrossAwaits.run(store, () => scope.during(() => callback(scope.config)));
      } catch (cause) {
        const name = callback.name || `number ${index + 1}`;
        const reason = cause instanceof Error ? cause.message : String(cause);
        const message = `The pre-launch callback ${name} failed, so ${scope.kernel.name} was not launched: ${reason}`;
        throw Object.assign(new DiagnosticError([diagnostic("error", "callback-failed", message)]), {
          cause,
        });
      }
    }
  };
  runningCallbacks++;
  try {
    await scope.stream.lend(() => acrossAwaits.getStore() === store, runAll);
  } finally {
    store.scope = undefined;
    if (--runningCallbacks === 0) acrossAwaits.disable();
  }
}
