/** Vectors and matrices as the linear algebra nodes take them: tuples, tuples of rows, or arrays. */
import {
  familyOf,
  printType,
  unifyNumbers,
  type NumberType,
  type Type,
  type UserNodeContext,
} from "@warploom/ir";

export const maxSize = 4;

export interface Dense {
  readonly element: NumberType;
  /** An extent is undefined where only the launch knows it. */
  readonly shape: readonly (number | undefined)[];
}

function denseOf(type: Type): Dense | undefined {
  if (type.kind === "number") return { element: type, shape: [] };
  if (type.kind === "array") {
    const shape = Array.from({ length: type.ndim }, (_, axis) => type.shape?.[axis]);
    return type.element.kind === "number" ? { element: type.element, shape } : undefined;
  }
  const items = type.kind === "tuple" ? type.items.map(denseOf) : [];
  const [first] = items;
  if (
    !first ||
    !items.every(
      (item): item is Dense =>
        item?.shape.join() === first.shape.join() && item.shape.length === first.shape.length,
    )
  ) {
    return undefined;
  }
  return { element: commonElement(items), shape: [items.length, ...first.shape] };
}

export function commonElement(operands: readonly Dense[]): NumberType {
  return operands.map(({ element }) => element).reduce((a, b) => unifyNumbers("gpu", a, b));
}

/** Reads the input `index`, which must have one of the given numbers of axes. */
export function readDense(
  args: readonly Type[],
  index: number,
  axes: readonly number[],
  context: UserNodeContext,
): Dense {
  const type = args[index];
  const dense = type && denseOf(type);
  if (!dense || !axes.includes(dense.shape.length)) {
    const wanted = axes.map((count) => (count === 1 ? "a vector" : "a matrix")).join(" or ");
    context.refuse(
      `This input takes ${wanted}, as an array or a tuple, and is given ${type ? printType(type) : "nothing"}.`,
      index,
    );
  }
  const family = familyOf(dense.element);
  if (family !== "float" && family !== "complex") {
    context.refuse(
      `Linear algebra takes floats or complex numbers, and this holds ${dense.element.name}. Convert it to float32 or float64 first.`,
      index,
    );
  }
  return dense;
}

/** An axis of an input: its extent if known, and the Python expression for it. */
type Axis = readonly [extent: number | undefined, expression: string];

export function axisOf(name: string, { shape }: Dense, axis: number): Axis {
  return [shape[axis], `len(${name}${"[0]".repeat(axis)})`];
}

/** The extent that the axes share, and the statements that check those known only at launch. */
export function sharedExtent(
  axes: readonly Axis[],
  context: UserNodeContext,
): { size?: number; checks: string[] } {
  const known = new Set(axes.flatMap(([extent]) => extent ?? []));
  if (known.size > 1) context.refuse(`The sizes do not match: ${[...known].join(" against ")}.`);
  const [size] = known;
  const reference = size ?? axes[0]?.[1];
  const checks = axes
    .filter(([extent, expression]) => extent === undefined && expression !== reference)
    .map(([, expression]) => `assert ${expression} == ${reference}, "The sizes do not match."`);
  return { size, checks };
}

export function requireSmall(size: number | undefined, context: UserNodeContext): number {
  if (size === undefined) {
    context.refuse(
      "The size must be known when the kernel is compiled. Pass a tuple, a struct's field, or a local or shared array.",
    );
  }
  if (size > maxSize)
    context.refuse(`This node takes up to ${maxSize} rows and columns, and is given ${size}.`);
  return size;
}
