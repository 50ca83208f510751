/** The simulator as a device. It needs nothing native, so it is always there. */
import { setImmediate } from "node:timers/promises";
import { allocateArray } from "@warploom/data";
import { cudaLimits, required, types, type Extensions, type LaunchShape, type Program } from "@warploom/ir";
import {
  simulateInSlices,
  type Argument,
  type Finding,
  type Simulation,
  type SimulationOptions,
} from "@warploom/simulator";
import type { DeviceArgument, DeviceBuffer, DeviceKernel, Driver, LaunchOutcome, Queue } from "./device.ts";

class SimBuffer implements DeviceBuffer {
  bytes: Uint8Array;

  constructor(length: number) {
    this.bytes = new Uint8Array(allocateArray(types.uint8, [length]).buffer);
  }

  release(): void {
    this.bytes = new Uint8Array();
  }
}

interface SimKernel extends DeviceKernel {
  readonly program: Program;
  readonly extensions: Extensions | undefined;
}

const TURN_MS = 10;

/** Simulates a launch, giving the event loop its turns. */
export async function simulateInTurns(
  program: Program,
  args: readonly Argument[],
  shape: LaunchShape,
  options: SimulationOptions,
  progress?: (fraction: number) => void,
): Promise<Simulation> {
  const slices = simulateInSlices(program, args, shape, options);
  for (let turnStart = performance.now(); ;) {
    const slice = slices.next();
    if (slice.done) return slice.value;
    if (performance.now() - turnStart < TURN_MS) continue;
    progress?.(slice.value.fraction);
    await setImmediate();
    turnStart = performance.now();
  }
}

/** Every other device runs such a kernel to its end, so this one does too, and says what it saw. */
const survivable = new Set(["race", "uninitialized-read"]);

function softened(finding: Finding): Finding {
  return survivable.has(finding.code) ? { ...finding, severity: "warning" } : finding;
}

async function launch(
  { program, extensions }: SimKernel,
  args: readonly DeviceArgument[],
  shape: LaunchShape,
): Promise<LaunchOutcome> {
  const passed = args.map((argument, index): Argument => {
    if (typeof argument !== "object" || !("buffer" in argument)) {
      return { type: required(program.wrapper.parameters[index]).type, value: argument };
    }
    return { ...argument, buffer: (argument.buffer as SimBuffer).bytes.buffer };
  });
  const start = performance.now();
  const { diagnostics, printed, printedMore } = await simulateInTurns(program, passed, shape, {
    checks: "errors",
    extensions,
  });
  return {
    kernelMs: performance.now() - start,
    diagnostics: diagnostics.map(softened),
    printed,
    printedMore,
  };
}

const queue: Queue = {
  write: ({ bytes }: SimBuffer, byteOffset, source) => bytes.set(source, byteOffset),
  read: ({ bytes }: SimBuffer, byteOffset, target) =>
    target.set(bytes.subarray(byteOffset, byteOffset + target.length)),
  launch,
  release: () => undefined,
};

export const simDriver: Driver = {
  discover: () => ({
    devices: [
      {
        name: "Simulator",
        details: "the reference interpreter, which also reports races",
        limits: cudaLimits,
      },
    ],
  }),
  open: () => ({
    specialises: false,
    allocate: (bytes) => new SimBuffer(bytes),
    createQueue: () => queue,
    compile: (program, { extensions }): SimKernel => ({ program, extensions, release: () => undefined }),
  }),
};
