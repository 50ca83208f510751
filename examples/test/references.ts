/** What each example should compute, written as plain loops that share nothing with the graphs. */

export interface Case {
  /** Sizes that divide by none of the blocks. */
  readonly data: (threads: number) => Record<string, string>;
  /** The threads that the launch must cover along x, and then y. */
  readonly extent: readonly number[];
  readonly blocks: readonly (readonly number[])[];
  readonly expected: (inputs: Record<string, number[]>, threads: number) => Record<string, number[]>;
}

const lines = [[1], [7], [1024]];
const planes = [
  [1, 1],
  [7, 1],
  [1, 7],
  [32, 32],
];
const squares = [
  [1, 1],
  [7, 7],
  [32, 32],
];
const n = 1100;
const [rows, columns] = [37, 45];

const range = (length: number) => [...Array(length).keys()];
const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const table = (cell: (row: number, column: number) => number, height = rows, width = columns) =>
  range(height).flatMap((row) => range(width).map((column) => cell(row, column)));
const f = Math.fround;

/** Steps of z² + c in float32. */
function escapeTime(
  [x, y]: number[],
  [cr, ci]: number[],
  limit: number,
  inside: (square: number) => boolean,
): number {
  let steps = 0;
  for (; steps < limit && inside(f(x! * x! + y! * y!)); steps++)
    [x, y] = [f(x! * x! - y! * y! + cr!), f(2 * x! * y! + ci!)];
  return steps;
}

export const cases: Record<string, Case> = {
  vector_add: {
    data: () => ({ a: `random(f4,${n})`, b: `random(f4,${n})`, out: `zeros(f4,${n})` }),
    extent: [n],
    blocks: lines,
    expected: ({ a, b }) => ({ out: a!.map((value, i) => value + b![i]!) }),
  },
  saxpy: {
    data: () => ({ a: "float32:2.5", x: `random(f4,${n})`, y: `random(f4,${n})`, out: `zeros(f4,${n})` }),
    extent: [n],
    blocks: lines,
    expected: ({ x, y }) => ({ out: x!.map((value, i) => 2.5 * value + y![i]!) }),
  },
  block_sum: {
    data: (threads) => ({ x: `random(f4,${n})`, out: `zeros(f4,${Math.ceil(n / threads)})` }),
    extent: [n],
    blocks: lines,
    expected: ({ x, out }, threads) => ({
      out: out!.map((_, block) => sum(x!.slice(block * threads, (block + 1) * threads))),
    }),
  },
  prefix_sum: {
    data: () => ({ x: `random(i4,${n},low=-9,high=10)`, out: `zeros(i4,${n})` }),
    extent: [n],
    blocks: lines,
    expected: ({ x }, threads) => ({ out: x!.map((_, i) => sum(x!.slice(i - (i % threads), i + 1))) }),
  },
  histogram: {
    data: () => ({ dice: `random(i4,3,${n},low=1,high=7)`, counts: "zeros(i4,19)" }),
    extent: [20],
    blocks: lines,
    expected: ({ dice }) => ({
      counts: range(19).map(
        (total) => range(n).filter((i) => dice![i]! + dice![n + i]! + dice![2 * n + i]! === total).length,
      ),
    }),
  },
  matmul: {
    data: () => ({
      a: `random(f4,${rows},41)`,
      b: `random(f4,41,${columns})`,
      out: `zeros(f4,${rows},${columns})`,
    }),
    extent: [columns, rows],
    blocks: [...planes, [7, 7]],
    expected: ({ a, b }) => ({
      out: table((row, column) => sum(range(41).map((k) => a![row * 41 + k]! * b![k * columns + column]!))),
    }),
  },
  transpose: {
    data: () => ({ a: `random(f4,${rows},${columns})`, out: `zeros(f4,${columns},${rows})` }),
    extent: [columns, rows],
    blocks: squares,
    expected: ({ a }) => ({ out: table((row, column) => a![column * columns + row]!, columns, rows) }),
  },
  // Few steps keep the rounding, which differs where a device fuses a multiply and an add, from deciding any escape.
  mandelbrot: {
    data: () => ({ limit: "int32:12", out: `zeros(i4,${rows},${columns})` }),
    extent: [columns, rows],
    blocks: planes,
    expected: () => ({
      out: table((row, column) =>
        escapeTime([0, 0], [(3 * column) / columns - 2, (2 * row) / rows - 1], 12, (square) => square <= 4),
      ),
    }),
  },
  julia: {
    data: () => ({ cr: "float32:0.5", ci: "float32:0.25", out: `zeros(f4,${rows},${columns})` }),
    extent: [columns, rows],
    blocks: [
      [7, 1],
      [32, 32],
    ],
    expected: () => ({
      out: table((row, column) =>
        Math.sqrt(
          escapeTime(
            [(2 * column - columns) / rows, (2 * row - rows) / rows],
            [0.5, 0.25],
            200,
            (square) => square < 4,
          ),
        ),
      ),
    }),
  },
  image_blur: {
    data: () => ({
      radius: "int32:1",
      image: `random(u1,${rows},${columns},1)`,
      out: `zeros(u1,${rows},${columns},1)`,
    }),
    extent: [columns, rows],
    blocks: [
      [7, 1],
      [32, 32],
    ],
    expected({ image }) {
      const near = (at: number, size: number) => [Math.max(at - 1, 0), at, Math.min(at + 1, size - 1)];
      const around = (row: number, column: number) =>
        near(row, rows).flatMap((y) => near(column, columns).map((x) => image![y * columns + x]!));
      return { out: table((row, column) => Math.floor(sum(around(row, column)) / 9)) };
    },
  },
};

export function heatAfter(steps: number, height: number, width: number): number[] {
  const isHot = (at: number) => at % 48 >= 14 && at % 48 < 34;
  let heat = table((row, column) => (isHot(row) && isHot(column) ? 50 + column : 0), height, width);
  for (let step = 0; step < steps; step++) {
    const old = heat;
    heat = old.map((here, at) => {
      const onEdge = at < width || at >= old.length - width || at % width === 0 || at % width === width - 1;
      return onEdge ? 0 : 0.04 * here + 0.24 * sum([-width, -1, 1, width].map((offset) => old[at + offset]!));
    });
  }
  return heat;
}

export function lifeAfter(steps: number, board: number[], height: number, width: number): number[] {
  const near = (at: number, size: number) => [(at + size - 1) % size, at, (at + 1) % size];
  const next = (row: number, column: number) => {
    const nine = sum(near(row, height).flatMap((y) => near(column, width).map((x) => board[y * width + x]!)));
    return nine === 3 ? 1 : nine === 4 ? board[row * width + column]! : 0;
  };
  return steps === 0 ? board : lifeAfter(steps - 1, table(next, height, width), height, width);
}

/** Positions are all the x, then all the y. */
export function bodiesAfter(steps: number, start: number[], dt: number): number[] {
  const count = start.length / 2;
  const bodies = range(count).map((i) => ({
    x: start[i]!,
    y: start[count + i]!,
    vx: -0.7 * start[count + i]!,
    vy: 0.7 * start[i]!,
  }));
  for (let step = 0; step < steps; step++) {
    for (const body of bodies) {
      for (const { x, y } of bodies) {
        const kick = (dt / count) * ((x - body.x) ** 2 + (y - body.y) ** 2 + 0.01) ** -1.5;
        body.vx += (x - body.x) * kick;
        body.vy += (y - body.y) * kick;
      }
    }
    for (const body of bodies) Object.assign(body, { x: body.x + body.vx * dt, y: body.y + body.vy * dt });
  }
  return [...bodies.map(({ x }) => x), ...bodies.map(({ y }) => y)];
}
