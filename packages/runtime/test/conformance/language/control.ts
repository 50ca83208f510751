import type { Case } from "../compare.ts";
import { listed } from "./listed.ts";

const sparseRows = `
  def k(spans, columns, values, x, out):
      row = cuda.grid(1)
      total = 0.0
      last = 0
      for n in range(spans[row, 0], spans[row, 1]):
          last = n
          total += values[n] * x[columns[n]]
      out[row] = total + 1000 * last`;
const sparseArgs = (spans: number[][]) => ({
  spans: `array(i4,${JSON.stringify(spans)})`,
  columns: "array(i4,[0,1,-1,0])",
  values: "array(f8,[1,2,3,4,5])",
  x: "array(f8,[1,10])",
  out: `zeros(f8,${spans.length})`,
});

export const controlCases: Case[] = [
  ...(["gpu", "numba"] as const).flatMap((rules): Case[] => [
    {
      name: `a loop's counter indexes arrays of two sizes, also from the end, under the ${rules} rules`,
      source: sparseRows,
      rules,
      block: [5],
      args: sparseArgs([
        [0, 4],
        [-2, 2],
        [3, 1],
        [1, -3],
        [-4, -3],
      ]),
      expect: { out: "array(f8,[3055,1066,0,0,-3998])" },
    },
    {
      name: `a loop's counter passes the end of the shorter array, under the ${rules} rules`,
      source: sparseRows,
      rules,
      block: [2],
      args: sparseArgs([
        [0, 2],
        [2, 5],
      ]),
      error: "out-of-bounds",
    },
  ]),
  {
    name: "thread positions in three dimensions",
    source: `
      def k(out):
          x, y, z = cuda.grid(3)
          w, h, d = cuda.gridsize(3)
          out[(z * h + y) * w + x] = cuda.laneid + 100 * cuda.blockIdx.z + 1000 * cuda.gridDim.x + 10000 * d`,
    grid: [2, 1, 2],
    block: [5, 4, 2],
    args: { out: "zeros(i4,160)" },
    expect: {
      out: listed("i4", 160, (i) => {
        const [x, y, z] = [i % 10, Math.floor(i / 10) % 4, Math.floor(i / 40)];
        return (((x % 5) + 5 * y + 20 * (z % 2)) % 32) + 100 * (z >> 1) + 42000;
      }),
    },
  },
  {
    name: "range reads its bounds once and keeps its last index",
    source: `
      def k(out):
          t = cuda.grid(1)
          n = t
          count = 0
          j = -1
          for j in range(n):
              n = 0
              j += 10
              count += 1
          out[t, 0] = count
          out[t, 1] = j
          digits = 0
          for j in range(t, -1, -2):
              digits = digits * 10 + j
          out[t, 2] = digits`,
    block: [5],
    args: { out: "zeros(i4,5,3)" },
    expect: { out: "array(i4,[[0,-1,0],[1,10,1],[2,11,20],[3,12,31],[4,13,420]])" },
  },
  {
    name: "range near the limits of its type, and with a step of zero",
    source: `
      def k(bounds, out):
          t = cuda.grid(1)
          for j in range(bounds[t, 0], bounds[t, 1], bounds[t, 2]):
              out[t] += 1`,
    block: [4],
    args: {
      bounds:
        "array(i4,[[2147483640,2147483647,5],[-2147483648,2147483647,2147483647],[0,5,0],[-2147483640,-2147483648,-5]])",
      out: "zeros(i4,4)",
    },
    expect: { out: "array(i4,[2,3,0,2])" },
  },
  {
    name: "break, continue and return in nested varying loops",
    source: `
      def first_factor(n):
          for d in range(2, n):
              if d * d > n:
                  break
              if n % d != 0:
                  continue
              return d
          return n

      def k(out):
          t = cuda.grid(1)
          n = t + 2
          while True:
              if n == 1:
                  return
              n //= first_factor(n)
              out[t] += 1`,
    block: [15],
    args: { out: "zeros(i4,15)" },
    expect: { out: "array(i4,[1,1,2,1,2,1,3,2,2,1,3,1,2,2,4])" },
  },
  {
    name: "and, or and select evaluate only what they must",
    source: `
      def k(x, out):
          t = cuda.grid(1)
          if t < x.size and x[t] > 1:
              out[t] += 1
          if t >= x.size or x[t] == 0:
              out[t] += 10
          out[t] += 100 * (x[t] if t < x.size else 7) + 1000 * (t % 2 or 5)`,
    block: [4],
    args: { x: "arange(i4,3)", out: "zeros(i4,4)" },
    expect: { out: "array(i4,[5010,1100,5201,1710])" },
  },
  {
    name: "operands take effect from left to right",
    source: `
      def bump(a, t):
          a[t] += 1
          return a[t]

      def k(a, out):
          t = cuda.grid(1)
          out[t, 0] = a[t] * 100 + bump(a, t) * 10 + a[t]
          out[t, bump(a, t) - t - 2] = bump(a, t)`,
    block: [2],
    args: { a: "arange(i4,2)", out: "zeros(i4,2,2)" },
    expect: { out: "array(i4,[[11,2],[122,3]])" },
  },
  {
    name: "a variable changes its type under the numba rules",
    rules: "numba",
    source: `
      def k(x, out):
          t = cuda.grid(1)
          s = 0
          for j in range(t):
              s += x[j]
          v = t
          if t % 2:
              v = v / 2
          out[t] = s + v`,
    block: [4],
    args: { x: "array(f4,[0.5,0.25,2])", out: "zeros(f8,4)" },
    expect: { out: "array(f8,[0,1,2.75,4.25])" },
  },
  {
    name: "print",
    source: `
      def k(x):
          t = cuda.grid(1)
          if t != 1:
              print("thread", t, x[t], t > 0, "100% %d")`,
    block: [3],
    args: { x: "array(f4,[0.1,0,-2])" },
    printed: ["thread 0 0.1 False 100% %d", "thread 2 -2.0 True 100% %d"],
  },
  {
    name: "an assertion that fails in a device function",
    source: `
      def checked(v):
          assert v < 37, "too large"
          return v

      def k(out):
          out[cuda.grid(1)] = checked(cuda.grid(1))
          cuda.syncthreads()`,
    grid: [2],
    block: [19],
    args: { out: "zeros(i4,38)" },
    error: "assertion",
  },
  ...["x[0, t + 1]", "x[t - 3, 0]", "x[1, 1:][t]", "(1, 2, 3)[t]"].map((access) => ({
    name: `${access} is out of bounds`,
    source: `
      def k(x, out):
          t = cuda.grid(1)
          out[t] = ${access}`,
    block: [4],
    args: { x: "zeros(i4,2,4)", out: "zeros(i4,4)" },
    error: "out-of-bounds",
  })),
];
