/** Gives the launch's arrays their memory. */
import {
  contiguousStrides,
  required,
  sizeOf,
  volume,
  type ElementType,
  type HostArray,
  type LaunchShape,
  type Program,
  type typed,
} from "@warploom/ir";
import type { Argument } from "../options.ts";
import { boundariesOf, Memory, View } from "./memory.ts";
import { fromHost, type Value } from "./values.ts";

export function isArray(argument: Argument): argument is HostArray {
  return "buffer" in argument;
}

function byteStrides({ dtype, strides }: Pick<HostArray, "dtype" | "strides">): number[] {
  return strides.map((stride) => stride * sizeOf(dtype));
}

/** Arrays that share a buffer share a Memory, which is how a race through an alias is seen. */
export function bindArguments(
  program: Program,
  args: readonly Argument[],
  uninitialized: readonly string[],
): Value[] {
  const memories = new Map<ArrayBufferLike, Memory>();
  return program.wrapper.parameters.map(({ name, written }, position) => {
    const argument = required(args[position], `the argument ${name}`);
    if (!isArray(argument)) return fromHost(argument.value);
    let memory = memories.get(argument.buffer);
    if (!memory) {
      const aliases = args.filter(isArray).filter(({ buffer }) => buffer === argument.buffer);
      const boundaries = aliases.flatMap(({ dtype, byteOffset }) => [byteOffset, ...boundariesOf(dtype)]);
      memory = new Memory("global", argument.buffer, boundaries);
      memory.written = false;
      memories.set(argument.buffer, memory);
    }
    memory.written ||= written;
    const { dtype, byteOffset, shape } = argument;
    const view = new View(memory, name, dtype, byteOffset, shape, byteStrides(argument));
    view.startsEmpty = uninitialized.includes(name);
    return view;
  });
}

function packed(
  memory: Memory,
  name: string,
  dtype: ElementType,
  shape: readonly number[],
  offset = 0,
): View {
  const view = new View(
    memory,
    name,
    dtype,
    offset,
    shape,
    byteStrides({ dtype, strides: contiguousStrides(shape) }),
  );
  view.startsEmpty = memory.space !== "constant";
  return view;
}

/** The program's own arrays. Shared and local memory serve one block after another. */
export class Allocations {
  readonly constants = new Map<string, View>();
  readonly shared = new Map<string, View>();
  /** One view for each thread of the block. */
  readonly local = new Map<string, readonly View[]>();
  private readonly perBlock: Uint8Array[] = [];

  constructor(program: Program, { block, sharedBytes }: LaunchShape) {
    for (const { id, name, type, bytes } of program.constants) {
      const memory = new Memory("constant", Uint8Array.from(bytes).buffer, []);
      this.constants.set(id, packed(memory, name, type.element, required(type.shape)));
    }
    const dynamic = program.allocations.filter(({ type }) => !type.shape);
    const pool = this.allocate("shared", sharedBytes, dynamic);
    for (const allocation of program.allocations) {
      const { id, name, type } = allocation;
      const { element, shape = [Math.floor(sharedBytes / sizeOf(element))] } = type;
      const bytes = volume(shape) * sizeOf(element);
      if (type.space === "shared") {
        const memory = type.shape ? this.allocate("shared", bytes, [allocation]) : pool;
        this.shared.set(id, packed(memory, name, element, shape));
      } else {
        const memory = this.allocate("local", bytes * volume(block), [allocation]);
        const views = Array.from({ length: volume(block) }, (_, i) =>
          packed(memory, name, element, shape, i * bytes),
        );
        this.local.set(id, views);
      }
    }
  }

  /** What a block reads before writing is then the same whichever blocks ran before it. */
  clear(): void {
    for (const bytes of this.perBlock) bytes.fill(0);
  }

  private allocate(space: "shared" | "local", length: number, users: readonly typed.Allocation[]): Memory {
    const bytes = new Uint8Array(length);
    this.perBlock.push(bytes);
    return new Memory(
      space,
      bytes.buffer,
      users.flatMap(({ type }) => boundariesOf(type.element)),
    );
  }
}
