/** Launches with their data, and the simulator's verdict on them. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { standardLibrary } from "@warploom/graph";
import {
  contiguousStrides,
  convertReal,
  numberTypes,
  readValue,
  sizeOf,
  types,
  volume,
  writeValue,
  type ArrayType,
  type Dim3,
  type HostArray,
  type HostValue,
  type LaunchShape,
  type Program,
  type Rules,
  type ScalarName,
  type ValueArgument,
} from "@warploom/ir";
import { simulate } from "@warploom/simulator";
import { typedKernel } from "../../../python/test/compile.ts";
import { findDevice } from "../../../runtime/src/devices/registry.ts";
import { chooseKernel, loadFile } from "../../../runtime/src/files.ts";
import { launchShape } from "../../../runtime/src/launch/shape.ts";
import { dataNamesOf, Inputs } from "../../../runtime/src/plan/data.ts";
import { KernelStore } from "../../../runtime/src/plan/job.ts";
import { scalarsOf } from "../../src/source/structs.ts";

export type Argument = HostArray | ValueArgument;

export interface Launch {
  readonly name: string;
  readonly program: Program;
  readonly args: readonly Argument[];
  readonly shape: LaunchShape;
}

export interface Case {
  readonly source: string;
  readonly rules?: Rules;
  readonly grid?: readonly number[];
  readonly block: readonly number[];
  readonly sharedBytes?: number;
  /** By parameter: an array's shape, or the value. Arrays hold seeded noise, but those named `out…` hold zeros. */
  readonly args: readonly HostValue[];
}

export const isArray = (argument: Argument): argument is HostArray => "buffer" in argument;
const dim3 = ([x = 1, y = 1, z = 1]: readonly number[] = []): Dim3 => [x, y, z];

function noise({ element, layout }: ArrayType, shape: number[], seed: number | undefined): HostArray {
  // A strided array is every other element of a buffer.
  const gap = layout === "A" ? 2 : 1;
  const buffer = new ArrayBuffer(volume(shape) * sizeOf(element) * gap);
  const view = new DataView(buffer);
  let state = seed ?? 0;
  for (let start = 0; seed && start < buffer.byteLength; start += sizeOf(element)) {
    for (const { type, offset } of scalarsOf(element)) {
      state = (state * 48271 + 11) % 2147483647;
      const { family } = numberTypes[type];
      const value =
        family === "float"
          ? (state % 2001) / 250 - 4
          : family === "bool"
            ? state % 3 === 0
            : BigInt((state % 201) - (family === "int" ? 100 : 0));
      writeValue(view, start + offset, types[type], convertReal(value, types[type]));
    }
  }
  const strides = contiguousStrides(shape, layout === "F" ? "F" : "C").map((stride) => stride * gap);
  return { dtype: element, shape, strides, buffer, byteOffset: 0 };
}

export function launchOf(name: string, { source, rules, grid, block, sharedBytes = 0, args }: Case): Launch {
  const shape = { grid: dim3(grid), block: dim3(block), sharedBytes };
  const program = typedKernel(source, { rules, block: shape.block, extensions: standardLibrary });
  const values = program.wrapper.parameters.map(({ name: parameter, type }, i) =>
    type.kind === "array"
      ? noise(type, args[i] as number[], parameter.startsWith("out") ? undefined : 7919 * (i + 1))
      : { type, value: args[i]! },
  );
  return { name, program, args: values, shape };
}

const examples = join(import.meta.dirname, "../../../../examples");

/** Each kernel of each example that is not broken on purpose, on at most three blocks along an axis. */
export async function exampleLaunches(): Promise<Launch[]> {
  const launches = new Map<string, Launch>();
  const { defaultStream } = await findDevice("sim");
  for (const file of readdirSync(examples).filter((name) => /^(?!broken).*\.loom\.json$/.test(name))) {
    const loaded = loadFile(join(examples, file));
    const { document } = chooseKernel(loaded, loaded.kernels[0]!.name);
    const inputs = await Inputs.load({
      document,
      kernels: new KernelStore(),
      readFile: (path) => readFileSync(join(examples, path)),
    });
    for (const step of inputs.launches) {
      const kernel = inputs.kernelOf(step);
      const args = dataNamesOf(step, kernel).map((name) => inputs.values.get(name)!);
      const { program } = kernel.typed(step, defaultStream, args);
      const shape = launchShape(step);
      const name = `${file.replace(".loom.json", "")}_${step.kernel}`;
      const typed = args.map((value, i) =>
        isArray(value) ? value : { ...value, type: program.wrapper.parameters[i]!.type },
      );
      if (!launches.has(name))
        launches.set(name, {
          name,
          program,
          args: typed,
          shape: { ...shape, grid: dim3(shape.grid.map((count) => Math.min(count, 3))) },
        });
    }
  }
  return [...launches.values()];
}

export function bytesOf(array: HostArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset);
}

/** The bytes of each argument after the simulator has run the launch; none for a value. */
function simulated({ program, args, shape }: Launch): (Uint8Array | undefined)[] {
  const copies = args.map((argument) =>
    isArray(argument) ? { ...argument, buffer: bytesOf(argument).slice().buffer, byteOffset: 0 } : argument,
  );
  const { diagnostics } = simulate(program, copies, shape, { checks: "errors", extensions: standardLibrary });
  assert.deepEqual(
    diagnostics.filter(({ severity }) => severity === "error"),
    [],
  );
  return copies.map((copy) => (isArray(copy) ? bytesOf(copy) : undefined));
}

const expectations = new WeakMap<Launch, ReturnType<typeof simulated>>();

/** Integers must be equal, and floats agree to about four digits. `allowed` is the share of scalars that need not. */
export function expectSimulatorsResults(
  launch: Launch,
  results: readonly (Uint8Array | undefined)[],
  allowed = 0,
): void {
  if (!expectations.has(launch)) expectations.set(launch, simulated(launch));
  const differences: string[] = [];
  let count = 0;
  launch.args.forEach((argument, index) => {
    const parameter = launch.program.wrapper.parameters[index]!;
    if (!isArray(argument) || !parameter.written) return;
    const [wanted, found] = [expectations.get(launch)![index]!, results[index]!].map(
      (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
    );
    const [size, scalars] = [sizeOf(argument.dtype), scalarsOf(argument.dtype)];
    for (let start = 0; start + size <= wanted!.byteLength; start += size) {
      for (const { type, offset } of scalars) {
        const [a, b] = [wanted!, found!].map((view) => readValue(view, start + offset, types[type]));
        count++;
        if (!agree(a, b, type))
          differences.push(`${parameter.name}[${start / size}]+${offset}: ${b}, not ${a}`);
      }
    }
  });
  assert(count > 0, `${launch.name} writes nothing`);
  assert(differences.length <= allowed * count, `${launch.name}: ${differences.slice(0, 5).join("; ")}`);
}

function agree(a: unknown, b: unknown, type: ScalarName): boolean {
  if (typeof a !== "number" || typeof b !== "number" || !Number.isFinite(a)) return Object.is(a, b);
  return Math.abs(a - b) <= (type === "float32" ? 2e-4 : 1e-6) * Math.max(1, Math.abs(a));
}

/** An export's parameters, worked out from the manual alone: an index into the arguments for a pointer, or a scalar. */
export function flatArguments({
  program,
  args,
  shape,
}: Launch): (number | { type: ScalarName; value: HostValue })[] {
  const index = (value: number) => ({ type: program.indexType.name as ScalarName, value: BigInt(value) });
  const flat = program.wrapper.parameters.flatMap<ReturnType<typeof flatArguments>[number]>(({ type }, i) => {
    const argument = args[i]!;
    if (isArray(argument))
      return [
        i,
        ...argument.shape.map(index),
        ...((type as ArrayType).layout === "A" ? argument.strides.map(index) : []),
      ];
    const values = [argument.value as unknown].flat(9) as (number | bigint | boolean)[];
    return scalarsOf(type).map((scalar, part) => ({
      type: scalar.type,
      value: convertReal(values[part]!, types[scalar.type]),
    }));
  });
  return program.allocations.some(({ type }) => !type.shape) ? [...flat, index(shape.sharedBytes)] : flat;
}

export function scalarBytes({ type, value }: { type: ScalarName; value: HostValue }): Uint8Array {
  const bytes = new Uint8Array(sizeOf(types[type]));
  writeValue(new DataView(bytes.buffer), 0, types[type], value);
  return bytes;
}
