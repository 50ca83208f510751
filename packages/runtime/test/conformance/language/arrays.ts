import { allocateArray } from "@warploom/data";
import { types } from "@warploom/ir";
import type { Case } from "../compare.ts";
import { listed } from "./listed.ts";

export const arrayCases: Case[] = [
  {
    name: "negative indices wrap once",
    source: `
      def k(x, out):
          t = cuda.grid(1)
          out[t] = x[t - 2, -1]`,
    block: [4],
    args: { x: "arange(i4,4,3)", out: "zeros(i4,4)" },
    expect: { out: "array(i4,[8,11,2,5])" },
  },
  {
    name: "slices clamp, step and reverse",
    source: `
      def digits(v):
          n = 0
          for j in range(len(v)):
              n = n * 10 + v[j]
          return n

      def k(x, out):
          t = cuda.grid(1)
          out[t, 0] = digits(x[t * 3:])
          out[t, 1] = digits(x[:t - 2])
          out[t, 2] = digits(x[::t + 1])
          out[t, 3] = digits(x[t + 3::-2])
          out[t, 4] = digits(x[-9:9][1:-1][::-1])`,
    block: [3],
    args: { x: "arange(i4,5,start=1)", out: "zeros(i4,3,5)" },
    expect: { out: "array(i4,[[12345,123,12345,42,432],[45,1234,135,531,432],[0,0,14,531,432]])" },
  },
  {
    name: "rows and columns are views",
    source: `
      def k(a):
          t = cuda.grid(1)
          column = a[:, t]
          column[0] = column[1] + column.shape[0] * 100 + column.strides[0] * 1000
          a[2][t] = a.size + a.ndim`,
    block: [2],
    args: { a: "arange(i4,3,2)" },
    expect: { a: "array(i4,[[8302,8303],[2,3],[8,8]])" },
  },
  {
    name: "a variable holds one of two views",
    source: `
      def k(a, out):
          t = cuda.grid(1)
          v = a[0]
          if t % 2:
              v = a[1]
          out[t] = v[t]`,
    block: [3],
    args: { a: "arange(i4,2,3)", out: "zeros(i4,3)" },
    expect: { out: "array(i4,[0,4,2])" },
  },
  {
    name: "a slice is filled and copied into",
    source: `
      def k(x, out):
          t = cuda.grid(1)
          out[t, :] = t + 7
          out[t, 1:3] = x[t:t + 2]`,
    block: [2],
    args: { x: "arange(i4,3)", out: "zeros(i4,2,4)" },
    expect: { out: "array(i4,[[7,0,1,7],[8,1,2,8]])" },
  },
  {
    name: "Fortran order, and reversed and broadcast strides",
    source: `
      def k(x, backwards, repeated, out):
          j, i = cuda.grid(2)
          out[i, j] = backwards[j] * 10 + repeated[i, j]`,
    block: [3, 2],
    args: {
      x: "arange(i4,6)",
      backwards: ({ x }) => ({ ...x!, shape: [3], strides: [-2], byteOffset: 20 }),
      repeated: ({ x }) => ({ ...x!, shape: [2, 3], strides: [1, 0] }),
      out: () => allocateArray(types.int32, [2, 3], { order: "F" }),
    },
    expect: { out: "array(i4,[[50,30,10],[51,31,11]])" },
  },
  {
    name: "two arguments that are the same memory",
    source: `
      def k(a, b):
          t = cuda.grid(1)
          a[t] = 1
          b[t] += 2
          a[t] *= 5`,
    block: [20],
    args: { a: "zeros(i4,20)", b: ({ a }) => a! },
    expect: { a: "full(i4,20,value=15)" },
  },
  {
    name: "an empty array",
    source: `
      def k(x, out):
          for j in range(x.size):
              out[0] += x[j]
          out[0] += x.shape[0] + 1`,
    block: [1],
    args: { x: "zeros(f4,0)", out: "zeros(f4,1)" },
    expect: { out: "ones(f4,1)" },
  },
  {
    name: "local and constant arrays",
    source: `
      WEIGHTS = np.array([[1, 2], [3, 4]], dtype=int32)

      def k(out):
          t = cuda.grid(1)
          mine = cuda.local.array((2, 2), int32)
          for i in range(2):
              for j in range(2):
                  mine[i, j] = WEIGHTS[j, i] * t
          cuda.syncthreads()
          out[t] = mine[t % 2, 1] + WEIGHTS[t % 2, 0]`,
    block: [35],
    args: { out: "zeros(i4,35)" },
    expect: { out: listed("i4", 35, (t) => (t % 2 ? 4 * t + 3 : 3 * t + 1)) },
  },
  {
    name: "dynamic shared arrays overlap from their start",
    source: `
      def k(out):
          floats = cuda.shared.array(0, float32)
          bits = cuda.shared.array(0, int32)
          t = cuda.grid(1)
          floats[t] = t + 1
          cuda.syncthreads()
          out[t] = (bits[3 - t] >> 23) + 1000 * floats.size`,
    block: [4],
    sharedBytes: 24,
    args: { out: "zeros(i4,4)" },
    expect: { out: "array(i4,[6129,6128,6128,6127])" },
  },
  {
    name: "neighbouring threads store single bytes",
    source: `
      def k(bytes, flags):
          t = cuda.grid(1)
          if t % 3:
              bytes[t] = t * 20
              flags[t] = t % 2 == 0`,
    block: [21],
    args: { bytes: "ones(u1,21)", flags: "ones(b1,21)" },
    expect: { bytes: listed("u1", 21, (t) => (t % 3 ? (t * 20) % 256 : 1)) },
  },
];
