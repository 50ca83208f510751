import type { Case } from "../compare.ts";
import { listed, sum } from "./listed.ts";

const atomicCases = ["i4", "u4", "i8", "u8", "f4", "f8"].map((dtype): Case => ({
  name: `atomics on ${dtype}, in global and shared memory`,
  source: `
    def update(a, v):
        cuda.atomic.add(a, 0, v)
        cuda.atomic.sub(a, 1, v)
        cuda.atomic.max(a, 2, v * 100)
        cuda.atomic.min(a, 3, v + 3)

    def k(x, whole, per_block):
        t = cuda.threadIdx.x
        tile = cuda.shared.array(4, x.dtype)
        if t < 4:
            tile[t] = 5000
        cuda.syncthreads()
        update(whole, x[cuda.grid(1)])
        update(tile, x[cuda.grid(1)])
        cuda.syncthreads()
        if t < 4:
            per_block[cuda.blockIdx.x, t] = tile[t]`,
  grid: [2],
  block: [35],
  args: { x: `arange(${dtype},70)`, whole: `full(${dtype},4,value=5000)`, per_block: `zeros(${dtype},2,4)` },
  expect: {
    whole: `array(${dtype},[7415,2585,6900,3])`,
    per_block: `array(${dtype},[[5595,4405,5000,3],[6820,3180,6900,38]])`,
  },
}));

export const cooperationCases: Case[] = [
  ...atomicCases,
  {
    name: "atomics yield the old value",
    source: `
      def k(a, old):
          old[0] = cuda.atomic.and_(a, 0, 10)
          old[1] = cuda.atomic.or_(a, 0, 3)
          old[2] = cuda.atomic.xor(a, 0, 6)
          old[3] = cuda.atomic.exch(a, 0, 2)
          old[4] = cuda.atomic.inc(a, 0, 3)
          old[5] = cuda.atomic.inc(a, 0, 3)
          old[6] = cuda.atomic.dec(a, 0, 9)
          old[7] = cuda.atomic.dec(a, 0, 9)
          old[8] = cuda.atomic.cas(a, 0, 7, 1)
          old[9] = cuda.atomic.cas(a, 0, 8, 1)`,
    block: [1],
    args: { a: "array(u4,[12])", old: "zeros(u4,10)" },
    expect: { a: "array(u4,[1])", old: "array(u4,[12,8,11,13,2,3,0,9,8,8])" },
  },
  {
    name: "atomic minimum and maximum with NaN",
    needs: "ieee",
    source: `
      def k(a, nan):
          cuda.atomic.max(a, 0, 5)
          cuda.atomic.nanmax(a, 1, 5)
          cuda.atomic.min(a, 2, nan)
          cuda.atomic.nanmin(a, 3, nan)`,
    block: [3],
    args: { a: "array(f4,[nan,nan,1,1])", nan: "float32:nan" },
    expect: { a: "array(f4,[nan,5,1,1])" },
  },
  {
    name: "an atomic counter hands out distinct tickets",
    source: `
      def k(counter, taken):
          taken[cuda.atomic.add(counter, 0, 1)] += 1`,
    grid: [5],
    block: [21],
    args: { counter: "zeros(i4,1)", taken: "zeros(i4,105)" },
    expect: { taken: "ones(i4,105)" },
  },
  {
    name: "a lock made of atomics and fences",
    needs: "locks",
    source: `
      def k(lock, total):
          while cuda.atomic.cas(lock, 0, 0, 1) != 0:
              pass
          cuda.threadfence()
          total[0] += cuda.grid(1)
          cuda.threadfence()
          cuda.atomic.exch(lock, 0, 0)`,
    grid: [3],
    block: [20],
    args: { lock: "zeros(i4,1)", total: "zeros(i4,1)" },
    expect: { total: "array(i4,[1770])" },
  },
  {
    name: "the last block to finish sums the others' results",
    needs: "locks",
    source: `
      def k(count, partial, out):
          if cuda.threadIdx.x == 1:
              partial[cuda.blockIdx.x] = cuda.blockIdx.x + 1
              cuda.threadfence()
          cuda.syncthreads()
          mine = cuda.threadIdx.x == 0 and cuda.atomic.add(count, 0, 1) == cuda.gridDim.x - 1
          if cuda.syncthreads_or(mine):
              cuda.threadfence()
              cuda.atomic.add(out, 0, partial[cuda.threadIdx.x])`,
    grid: [6],
    block: [6],
    args: { count: "zeros(i4,1)", partial: "zeros(i4,6)", out: "zeros(i4,1)" },
    expect: { out: "array(i4,[21])" },
  },
  {
    name: "barriers in a loop that a counting barrier ends",
    source: `
      def rotate(tile, t, v):
          tile[t] = v
          cuda.syncthreads(scope="local")
          v = tile[(t + 1) % tile.size]
          cuda.syncthreads(scope="local")
          return v

      def k(out):
          tile = cuda.shared.array(7, int32)
          t = cuda.threadIdx.x
          v = t
          while cuda.syncthreads_or(t == 0 and v < 3 + cuda.blockIdx.x):
              v = rotate(tile, t, v)
          out[cuda.grid(1)] = v + 10 * cuda.syncthreads_count(v > 1) + 100 * cuda.syncthreads_and(v < 7)`,
    grid: [2],
    block: [7],
    args: { out: "zeros(i4,14)" },
    expect: { out: listed("i4", 14, (i) => 150 + ((i + 3 + Math.floor(i / 7)) % 7)) },
  },
  {
    name: "a barrier orders global memory, and threads that returned take no part",
    source: `
      def k(x, out):
          t = cuda.grid(1)
          if t >= x.size:
              return
          x[t] = t * t
          n = cuda.syncthreads_count(True)
          out[t] = x[x.size - 1 - t] + n`,
    block: [40],
    args: { x: "zeros(i4,19)", out: "zeros(i4,19)" },
    expect: { out: listed("i4", 19, (t) => (18 - t) ** 2 + 19) },
  },
  {
    name: "warp shuffles",
    source: `
      def k(out):
          t = cuda.threadIdx.x + cuda.threadIdx.y * 8
          out[t, 0] = cuda.shfl_sync(0xFFFFFFFF, t, 35)
          out[t, 1] = cuda.shfl_up_sync(0xFFFFFFFF, t, 2)
          out[t, 2] = cuda.shfl_down_sync(0xFFFFFFFF, t + 0.5, 3)
          out[t, 3] = cuda.shfl_xor_sync(0xFFFFFFFF, t, 17)`,
    block: [8, 8],
    args: { out: "zeros(f4,64,4)" },
    expect: {
      out: listed("f4", 64, (t) => [
        (t & 32) + 3,
        t % 32 < 2 ? t : t - 2,
        (t % 32 > 28 ? t : t + 3) + 0.5,
        t ^ 17,
      ]),
    },
  },
  {
    name: "warp votes and matches, in a branch and in a partial warp",
    source: `
      def k(out):
          t = cuda.grid(1)
          odd = cuda.ballot_sync(cuda.activemask(), t % 2 == 1)
          if t % 2 == 1:
              out[t, 0] = cuda.all_sync(odd, t < 33)
              out[t, 1] = cuda.any_sync(odd, t == 35)
              out[t, 2] = cuda.eq_sync(odd, t > 5)
              out[t, 3] = cuda.match_any_sync(odd, t // 4)
              out[t, 4] = cuda.match_all_sync(odd, t // 32)[0]`,
    block: [40],
    args: { out: "zeros(u4,40,5)" },
    expect: {
      out: listed("u4", 40, (t) => {
        const [late, pair] = [Number(t >= 32), 10 * 16 ** ((t % 32) >> 2)];
        return t % 2 ? [1 - late, late, late, pair, late ? 0xaa : 0xaaaaaaaa] : [0, 0, 0, 0, 0];
      }),
    },
  },
  {
    name: "blocks that run at once keep their own shared memory, also inside helpers",
    source: `
      def k(out):
          t = cuda.threadIdx.y * 16 + cuda.threadIdx.x
          b = cuda.blockIdx.x
          wrong = cuda.syncthreads_count(t < b % 64) - b % 64
          wrong |= cuda.syncthreads_count(t >= b % 7) - (64 - b % 7)
          wrong |= cuda.syncthreads_or(t == b) != (b < 64)
          wrong |= cuda.ballot_sync(0xFFFFFFFF, (b >> t % 32) & 1 == 1) != b
          wrong |= not cuda.eq_sync(0xFFFFFFFF, b % 2 == 0)
          out[b * 64 + t] = wrong`,
    grid: [1000],
    block: [16, 4],
    args: { out: "ones(i4,64000)" },
    expect: { out: "zeros(i4,64000)" },
  },
  {
    name: "a reduction that ends with warp barriers",
    source: `
      def k(out):
          tile = cuda.shared.array(64, int32)
          t = cuda.grid(1)
          tile[t] = t
          cuda.syncthreads()
          if t < 32:
              step = 32
              while step > 0:
                  if t < step:
                      tile[t] += tile[t + step]
                  cuda.syncwarp()
                  step //= 2
          if t == 0:
              out[0] = tile[0]`,
    block: [64],
    args: { out: "zeros(i4,1)" },
    expect: { out: "array(i4,[2016])" },
  },
  {
    name: "block reduce and block scan",
    source: `
      def k(out):
          t = cuda.threadIdx.x + cuda.threadIdx.y * 7
          out[t, 0] = block_reduce(t)
          out[t, 1] = block_scan(t)`,
    block: [7, 5],
    args: { out: "zeros(i4,35,2)" },
    expect: { out: listed("i4", 35, (t) => [595, sum(t + 1, (i) => i)]) },
  },
];
