import { sizeOf, type ElementType, type MemorySpace, type Type } from "@warploom/ir";

/** A run of bytes within an element. */
export interface Span {
  readonly offset: number;
  readonly bytes: number;
}

/** The bytes of each number in a value, which leaves out a struct's padding. */
export function spansOf(type: Type, offset = 0): Span[] {
  switch (type.kind) {
    case "struct":
      return type.fields.flatMap((field) => spansOf(field.type, offset + field.offset));
    case "tuple":
      return type.items.flatMap((item, i) => spansOf(item, offset + i * sizeOf(item)));
    default:
      return [{ offset, bytes: sizeOf(type) }];
  }
}

/** The bytes behind one or more arrays. */
export class Memory {
  readonly space: MemorySpace;
  readonly data: DataView;
  /** The checker follows cells of this many bytes: the most that no access can split. */
  readonly cellBytes: number;
  /** False if the kernel cannot write it, so that no access to it can race. */
  written = true;
  /** The checker's records of earlier accesses, in pages that are made on first use. */
  readonly writes: (Uint32Array | undefined)[] = [];
  readonly reads: (Uint32Array | undefined)[] = [];
  readonly atomics: (Uint32Array | undefined)[] = [];

  /** Every access starts and ends at a sum of multiples of `boundaries`. */
  constructor(space: MemorySpace, buffer: ArrayBufferLike, boundaries: readonly number[]) {
    this.space = space;
    this.data = new DataView(buffer);
    const bits = boundaries.reduce((all, boundary) => all | boundary, 16);
    this.cellBytes = bits & -bits;
  }
}

export function boundariesOf(element: ElementType): number[] {
  return [sizeOf(element), ...spansOf(element).flatMap(({ offset, bytes }) => [offset, bytes])];
}

/** An array. Its offset and strides are in bytes. */
export class View {
  readonly memory: Memory;
  readonly name: string;
  readonly element: ElementType;
  readonly offset: number;
  readonly shape: readonly number[];
  readonly strides: readonly number[];
  /** The whole array that the user named, of which this may be a part. */
  readonly root: View;
  /** Its elements hold nothing until they are written. */
  startsEmpty = false;

  constructor(
    memory: Memory,
    name: string,
    element: ElementType,
    offset: number,
    shape: readonly number[],
    strides: readonly number[],
    root?: View,
  ) {
    this.memory = memory;
    this.name = name;
    this.element = element;
    this.offset = offset;
    this.shape = shape;
    this.strides = strides;
    this.root = root ?? this;
  }

  part(offset: number, shape: readonly number[], strides: readonly number[]): View {
    return new View(this.memory, this.name, this.element, offset, shape, strides, this.root);
  }

  /** The index of the element that holds this byte. */
  indexAt(byte: number): number[] {
    const axes = this.shape.map((extent, axis) => ({ axis, extent, stride: this.strides[axis] ?? 0 }));
    const lowest = axes.reduce((low, { extent, stride }) => low + Math.min(0, (extent - 1) * stride), 0);
    const index = axes.map(() => 0);
    let rest = byte - this.offset - lowest;
    for (const { axis, extent, stride } of axes.sort((a, b) => Math.abs(b.stride) - Math.abs(a.stride))) {
      const steps = stride === 0 ? 0 : Math.min(Math.floor(rest / Math.abs(stride)), extent - 1);
      rest -= steps * Math.abs(stride);
      index[axis] = stride < 0 ? extent - 1 - steps : steps;
    }
    return index;
  }
}
