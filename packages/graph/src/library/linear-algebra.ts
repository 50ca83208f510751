import {
  fixedArrayType,
  partType,
  type ExtensionInfo,
  type NumberType,
  type Type,
  type UserNodeContext,
  type UserNodeDefinition,
} from "@warploom/ir";
import { indent, pythonNode, type Expansion } from "./define.ts";
import {
  axisOf,
  commonElement,
  maxSize,
  readDense,
  requireSmall,
  sharedExtent,
  type Dense,
} from "./operands.ts";

const upTo = (count: number, from = 0): number[] =>
  Array.from({ length: count - from }, (_, index) => from + index);
const tuple = (items: readonly string[]): string => `(${items.join(", ")},)`;

function info(name: string, title: string, inputs: string, help: string): ExtensionInfo {
  return { name, title, category: "Linear algebra", inputs: inputs.split(" "), help };
}

/** Statements that set `total`. A long sum, or one of unknown length, is a loop. */
function sum(
  type: NumberType,
  size: number | undefined,
  length: string,
  term: (index: string) => string,
): string[] {
  if (size !== undefined && size <= maxSize)
    return [
      `total = ${upTo(size)
        .map((index) => term(String(index)))
        .join(" + ")}`,
    ];
  return [`total = ${type.name}(0)`, `for k in range(${length}):`, `    total += ${term("k")}`];
}

function dot(args: readonly Type[], context: UserNodeContext): Expansion {
  const [a, b] = [readDense(args, 0, [1], context), readDense(args, 1, [1], context)];
  const result = commonElement([a, b]);
  const { size, checks } = sharedExtent([axisOf("a", a, 0), axisOf("b", b, 0)], context);
  const term = (k: string): string => `${result.name}(a[${k}]) * b[${k}]`;
  return { result, body: () => [...checks, ...sum(result, size, "len(a)", term), "return total"] };
}

function norm(args: readonly Type[], context: UserNodeContext): Expansion {
  const { element, shape } = readDense(args, 0, [1], context);
  const result = partType(element);
  const parts = result.name === element.name ? [""] : [".real", ".imag"];
  const term = (k: string): string => parts.map((part) => `${result.name}(x[${k}]${part}) ** 2`).join(" + ");
  return { result, body: () => [...sum(result, shape[0], "len(x)", term), "return math.sqrt(total)"] };
}

function matmul(args: readonly Type[], context: UserNodeContext): Expansion {
  const [a, b] = [readDense(args, 0, [1, 2], context), readDense(args, 1, [1, 2], context)];
  const element = commonElement([a, b]);
  const inner = sharedExtent([axisOf("a", a, a.shape.length - 1), axisOf("b", b, 0)], context);
  const depth = requireSmall(inner.size, context);
  const outer = (operand: Dense, axis: number): number[] =>
    operand.shape.length === 2 ? [requireSmall(operand.shape[axis], context)] : [];
  const [rows, columns] = [outer(a, 0), outer(b, 1)];
  const entry = (row: string, column: string): string =>
    upTo(depth)
      .map((k) => `${element.name}(a${row}[${k}]) * b[${k}]${column}`)
      .join(" + ");
  const over = ([count]: readonly number[], item: (index: string) => string): string =>
    count === undefined ? item("") : tuple(upTo(count).map((index) => item(`[${index}]`)));
  return {
    result: fixedArrayType(element, [...rows, ...columns]),
    body: () => [
      ...inner.checks,
      `return ${over(rows, (row) => over(columns, (column) => entry(row, column)))}`,
    ],
  };
}

function loadMatrix(element: NumberType, size: number): string[] {
  return upTo(size).flatMap((row) =>
    upTo(size).map((column) => `m${row}${column} = ${element.name}(a[${row}][${column}])`),
  );
}

/** By cofactors, which needs no division, and so is exact for small whole numbers. */
function minor(row: number, columns: readonly number[]): string {
  if (columns.length === 1) return `m${row}${columns.join()}`;
  const terms = columns.map(
    (column, index) =>
      `${index === 0 ? "" : index % 2 ? " - " : " + "}m${row}${column} * ${minor(row + 1, columns.toSpliced(index, 1))}`,
  );
  return `(${terms.join("")})`;
}

function det(args: readonly Type[], context: UserNodeContext): Expansion {
  const a = readDense(args, 0, [2], context);
  const { size, checks } = sharedExtent([axisOf("a", a, 0), axisOf("a", a, 1)], context);
  const ofSize = (count: number): string[] => [
    ...loadMatrix(a.element, count),
    `return ${minor(0, upTo(count))}`,
  ];
  const anySize = [
    ...upTo(maxSize, 1).flatMap((count) => [`if len(a) == ${count}:`, ...indent(ofSize(count))]),
    `assert len(a) == ${maxSize}, "det takes up to ${maxSize} rows and columns."`,
    ...ofSize(maxSize),
  ];
  const lines = size === undefined ? anySize : ofSize(requireSmall(size, context));
  return { result: a.element, body: () => [...checks, ...lines] };
}

/** Gaussian elimination with partial pivoting. The right-hand sides, from column `size` on, end as the solutions. */
function eliminate(size: number, width: number): string[] {
  const forward = upTo(size).flatMap((pivot) => {
    const below = upTo(size, pivot + 1);
    const cells = (row: number): string =>
      upTo(width, pivot)
        .map((column) => `m${row}${column}`)
        .join(", ");
    const swaps = below.flatMap((row) => [
      `if abs(m${row}${pivot}) > abs(m${pivot}${pivot}):`,
      `    ${cells(pivot)}, ${cells(row)} = ${cells(row)}, ${cells(pivot)}`,
    ]);
    const reductions = below.flatMap((row) => [
      `factor = m${row}${pivot} / m${pivot}${pivot}`,
      ...upTo(width, pivot + 1).map((column) => `m${row}${column} -= factor * m${pivot}${column}`),
    ]);
    return [...swaps, ...reductions];
  });
  const backward = upTo(size)
    .toReversed()
    .flatMap((row) =>
      upTo(width, size).map((column) => {
        const known = upTo(size, row + 1).map((k) => ` - m${row}${k} * m${k}${column}`);
        return `m${row}${column} = (m${row}${column}${known.join("")}) / m${row}${row}`;
      }),
    );
  return [...forward, ...backward];
}

/** Solves for `columns` right-hand sides, or for one vector. */
function solution(
  element: NumberType,
  size: number,
  columns: number | undefined,
  side: (row: number, column: number) => string,
  checks: readonly string[],
): Expansion {
  const sides = upTo(columns ?? 1);
  const cells = (row: number): string[] => sides.map((column) => `m${row}${size + column}`);
  const body = (): string[] => [
    ...checks,
    ...loadMatrix(element, size),
    ...upTo(size).flatMap((row) =>
      cells(row).map((cell, column) => `${cell} = ${element.name}(${side(row, column)})`),
    ),
    ...eliminate(size, size + sides.length),
    `return ${tuple(upTo(size).map((row) => (columns === undefined ? cells(row).join() : tuple(cells(row)))))}`,
  ];
  return { result: fixedArrayType(element, columns === undefined ? [size] : [size, columns]), body };
}

function inverse(args: readonly Type[], context: UserNodeContext): Expansion {
  const a = readDense(args, 0, [2], context);
  const { size: given, checks } = sharedExtent([axisOf("a", a, 0), axisOf("a", a, 1)], context);
  const size = requireSmall(given, context);
  return solution(a.element, size, size, (row, column) => (row === column ? "1" : "0"), checks);
}

function solve(args: readonly Type[], context: UserNodeContext): Expansion {
  const [a, b] = [readDense(args, 0, [2], context), readDense(args, 1, [1, 2], context)];
  const { size, checks } = sharedExtent([axisOf("a", a, 0), axisOf("a", a, 1), axisOf("b", b, 0)], context);
  const columns = b.shape.length === 2 ? requireSmall(b.shape[1], context) : undefined;
  const side = (row: number, column: number): string =>
    `b[${row}]${columns === undefined ? "" : `[${column}]`}`;
  return solution(commonElement([a, b]), requireSmall(size, context), columns, side, checks);
}

export const linearAlgebraNodes: readonly UserNodeDefinition[] = [
  pythonNode(
    info("dot", "Dot product", "a b", "The sum of the products of two vectors' items, with no conjugate."),
    dot,
  ),
  pythonNode(info("norm", "Norm", "x", "The Euclidean length of a vector."), norm),
  pythonNode(
    info(
      "matmul",
      "Matrix product",
      "a b",
      "The product of matrices or vectors of up to 4×4, as a fixed array.",
    ),
    matmul,
  ),
  pythonNode(info("det", "Determinant", "a", "The determinant of a square matrix of up to 4×4."), det),
  pythonNode(
    info(
      "inverse",
      "Inverse",
      "a",
      "The inverse of a square matrix of up to 4×4. A singular one gives infinities or NaN.",
    ),
    inverse,
  ),
  pythonNode(
    info("solve", "Solve", "a b", "The x for which a times x is b, for a square a of up to 4×4."),
    solve,
  ),
];
