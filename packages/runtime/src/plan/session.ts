/** A job's arrays on a device, ready to run the plan any number of times. */
import { setImmediate } from "node:timers/promises";
import { isHostArray } from "@warploom/data";
import type { LaunchStep } from "@warploom/graph";
import { required, type Diagnostic, type HostArray, type ValueArgument } from "@warploom/ir";
import type { LaunchOptions } from "../launch/kernel.ts";
import type { Print } from "../launch/launch.ts";
import { DeviceArray, toDevice } from "../memory/device-array.ts";
import type { ComputeDevice } from "../stream.ts";
import { dataNamesOf, swapsOf, type Inputs } from "./data.ts";
import { unroll } from "./steps.ts";

export interface NamedArray {
  readonly name: string;
  readonly array: HostArray;
}

interface PassObserver {
  readonly print?: Print;
  progress?(launches: number, kernelMs: number): void;
  frame?(round: number): Promise<void>;
}

/** Short launches never leave the microtask queue, so timers and messages get their turn this often. */
const TURN_MS = 10;

export class Session {
  /** The data that the plan may write, and may read. */
  readonly written = new Set<string>();
  readonly read = new Set<string>();
  readonly diagnostics = new Set<Diagnostic>();
  private readonly inputs: Inputs;
  private readonly device: ComputeDevice;
  private readonly checked: boolean;
  /** By the name that each had before any swap. */
  private readonly uploaded = new Map<string, DeviceArray | ValueArgument>();
  private current = this.uploaded;
  private turnStart = performance.now();

  constructor(inputs: Inputs, device: ComputeDevice, checked: boolean) {
    this.inputs = inputs;
    this.device = device;
    this.checked = checked;
  }

  async compile(): Promise<void> {
    const { inputs } = this;
    for (const step of inputs.launches) {
      const kernel = inputs.kernelOf(step);
      const names = dataNamesOf(step, kernel);
      const args = names.map((name) => required(inputs.values.get(name)));
      const { program, warnings } = kernel.typed(step, this.device.defaultStream, args);
      program.wrapper.parameters.forEach(({ read, written, type }, index) => {
        if (type.kind === "array" && read) this.read.add(required(names[index]));
        if (type.kind === "array" && written) this.written.add(required(names[index]));
      });
      for (const warning of warnings) this.diagnostics.add(warning);
      await kernel.compile(this.optionsOf(step), ...args);
    }
    const swaps = swapsOf(inputs.job.document.run.steps);
    // A set is iterated to its end while it grows, so this follows chains of swaps.
    for (const names of [this.read, this.written]) {
      for (const name of names)
        for (const pair of swaps) if (pair.includes(name)) names.add(pair[0]).add(pair[1]);
    }
  }

  async upload(): Promise<void> {
    for (const [name, value] of this.inputs.values) {
      this.uploaded.set(name, isHostArray(value) ? await toDevice(value, { device: this.device }) : value);
    }
  }

  /** Gives back their first contents to the arrays that a pass both reads and changes, so that the next does the same work. */
  async restore(): Promise<void> {
    for (const [name, array] of this.uploaded) {
      if (array instanceof DeviceArray && this.needsRestoring(name))
        await array.copyToDevice(this.hostOf(name));
    }
  }

  /** Runs the plan once, and gives the kernels' time. */
  async pass({ print = () => undefined, progress, frame }: PassObserver = {}): Promise<number> {
    const data = (this.current = new Map(this.uploaded));
    let [launches, totalMs] = [0, 0];
    for (const moment of unroll(this.inputs.job.document.run.steps, data)) {
      if (moment.kind === "launch") {
        const kernel = this.inputs.kernelOf(moment);
        const args = dataNamesOf(moment, kernel).map((name) => data.get(name));
        const { kernelMs, diagnostics } = await kernel.launch({ ...this.optionsOf(moment), print }, ...args);
        for (const each of diagnostics) this.diagnostics.add(each);
        [launches, totalMs] = [launches + 1, totalMs + kernelMs];
      } else if (moment.isFrame) await frame?.(moment.round);
      if (performance.now() - this.turnStart < TURN_MS) continue;
      progress?.(launches, totalMs);
      await setImmediate();
      this.turnStart = performance.now();
    }
    return totalMs;
  }

  /** The written arrays as they are now. Those that `mayOverwrite` allows go into the host arrays that they came from. */
  async download(mayOverwrite: (name: string) => boolean = () => false): Promise<NamedArray[]> {
    const arrays: NamedArray[] = [];
    for (const [name, array] of this.current) {
      if (!(array instanceof DeviceArray && this.written.has(name))) continue;
      const [origin] = required([...this.uploaded].find(([, each]) => each === array));
      const copy = mayOverwrite(origin)
        ? array.copyToHost({ into: this.hostOf(origin) })
        : array.copyToHost();
      arrays.push({ name, array: await copy });
    }
    return arrays;
  }

  needsRestoring(name: string): boolean {
    return this.written.has(name) && this.read.has(name);
  }

  release(): void {
    for (const array of this.uploaded.values()) if (array instanceof DeviceArray) array.release();
  }

  private hostOf(name: string): HostArray {
    return this.inputs.values.get(name) as HostArray;
  }

  private optionsOf({ grid, block, sharedBytes }: LaunchStep): LaunchOptions {
    return { grid, block, sharedBytes, device: this.device, checked: this.checked };
  }
}
