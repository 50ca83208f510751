/** Kernels that together use the whole language, and lean on what the source targets find hard. */
import type { Case } from "./launches.ts";

const integerEdges = (type: string, least: string, most: string, bits: number): Case => ({
  source: `
    EDGES = np.array([0, 1, 2, 7, ${bits - 1}, ${bits}, ${bits + 1}, ${most}, ${least}, ${type.startsWith("u") ? "200, 3, 9" : "-1, -7, -2"}], dtype=${type})
    def edges_${type}(out: ${type}[:, :, ::1]):
        i, j = cuda.grid(2)
        a = EDGES[i]
        b = EDGES[j]
        r = out[i, j]
        r[0] = a + b
        r[1] = a - b
        r[2] = a * b
        r[3] = a // b
        r[4] = a % b
        r[5] = a << b
        r[6] = a >> b
        r[7] = -a
        r[8] = abs(a) ^ ~b
        r[9] = min(a, b) | max(a, b)
        r[10] = a ** (j % 5)
        r[11] = cuda.popc(a) + cuda.clz(b)
        r[12] = cuda.ffs(a)
        r[13] = cuda.brev(a)
        r[14] = a // 4 + a % 8 + (a << 3) + (b >> 2)
        r[15] = int32(a + 1 > a) + int32(b - 1 < b) * 2`,
  block: [12, 12],
  args: [[12, 12, 16]],
});

/** Those that need no 64-bit type, and so run on WGSL too. */
export const narrowCases: Record<string, Case> = {
  edges_int32: integerEdges("int32", "-2147483648", "2147483647", 32),
  edges_uint32: integerEdges("uint32", "2147483648", "4294967295", 32),
  edges_int8: integerEdges("int8", "-128", "127", 8),
  edges_uint16: integerEdges("uint16", "32768", "65535", 16),
  casts: {
    source: `
      EDGES = np.array([0.0, -0.9, 1.5, -1.5, 200.7, -200.7, 70000.0, 2147483520.0, 2147483648.0, -2147483904.0, 4294967296.0, 1e30, math.inf, -math.inf, math.nan], dtype=float32)
      def casts(out: int32[:, ::1], out_unsigned: uint32[::1], out_floats: float32[:, ::1]):
          i = cuda.grid(1)
          x = EDGES[i]
          out[i, 0] = int32(x)
          out[i, 1] = int8(x)
          out[i, 2] = uint8(x)
          out[i, 3] = int16(x)
          out[i, 4] = bool(x)
          out[i, 5] = math.isnan(x) + 2 * math.isinf(x) + 4 * math.isfinite(x) + 8 * (x != x) + 16 * (not x < 1)
          out_unsigned[i] = uint32(x)
          out_floats[i, 0] = min(x, 1.0)
          out_floats[i, 1] = max(-1.0, x)
          out_floats[i, 2] = x % 3.0
          out_floats[i, 3] = x // -2.0
          out_floats[i, 4] = x / 0.0
          out_floats[i, 5] = math.log(-1.0) if i == 0 else math.exp(100.0)
          m, e = math.frexp(x)
          out_floats[i, 6] = m
          out[i, 6] = e`,
    block: [15],
    args: [[15, 7], [15], [15, 7]],
  },
  ranges: {
    source: `
      def ranges(bounds: int32[::1], top: int32, out: int32[:, ::1]):
          i = cuda.grid(1)
          step = bounds[i + 2] % 7 - 3
          for k in range(bounds[i], bounds[i + 1], step):
              if k % 3 == 0:
                  continue
              out[i, 0] += k
          for k in range(top - 10 - i, top, 4):
              out[i, 1] += 1
          for k in range(-top + 9, -top - 1, -4):
              out[i, 2] += 1
          last = -1
          for last in range(i):
              last += 100
          out[i, 3] = last
          n = 0
          while (bounds[n] if n < bounds.size else 0) > 10 or n < 2:
              n += 1
          out[i, -1] = n`,
    block: [30],
    args: [[32], 2147483647n, [30, 5]],
  },
  narrow_arrays: {
    source: `
      def narrow_arrays(a: uint8[::1], b: int16[:], flags: boolean[::1], shift: int8, invert: boolean, out: int8[::1], out_flags: boolean[::1], out_wide: uint16[::1]):
          stage = cuda.shared.array(37, int8)
          own = cuda.local.array(5, uint8)
          i = cuda.grid(1)
          t = cuda.threadIdx.x
          for k in range(5):
              own[k] = a[i] * (k + 1)
          stage[t] = own[t % 5] + shift
          cuda.syncthreads()
          out[i] = stage[-1 - t]
          out_flags[i] = flags[i] != invert
          out_wide[i] = b[i] * 700`,
    grid: [3],
    block: [37],
    args: [[111], [111], [111], -5n, true, [111], [111], [111]],
  },
  records: {
    source: `
      class Point:
          x: float32
          y: float32
          def norm(self):
              return math.hypot(self.x, self.y)
      class Body:
          tag: int8
          at: Point
          alive: boolean
          history: int16[3]
          mass: float32
      def heavier(a, b):
          return a if a.mass > b.mass else b
      def records(bodies: Body[::1], points: Point[::1], origin: Point, out: Body[::1], out_points: Point[::1]):
          i = cuda.grid(1)
          body = heavier(bodies[i], bodies[i - 1])
          body.at.x = body.at.norm() - origin.y
          body.history[i % 3] = body.tag
          out[i] = body
          out[i].history[-1] += 1
          out_points[i] = Point(points[i].y, origin.x)`,
    block: [21],
    args: [[21], [21], [1.5, -2], [21], [21]],
  },
  complex_numbers: {
    source: `
      def complex_numbers(z: complex64[::1], w: complex64, out: complex64[:, ::1]):
          i = cuda.grid(1)
          a = z[i]
          out[i, 0] = a * w - a / w
          out[i, 1] = cmath.sqrt(a) + cmath.exp(a) + cmath.log(a)
          out[i, 2] = a ** (i % 5 - 2) + a ** w
          out[i, 3] = cmath.tanh(a) + cmath.asin(a) + cmath.acosh(a) + abs(a)`,
    block: [16],
    args: [[16], [0.5, -0.25], [16, 4]],
  },
  views: {
    source: `
      def total(row):
          result = 0
          for k in range(row.size):
              result += row[k] * (k + 1)
          return result
      def fill(row, value):
          row[cuda.threadIdx.x % row.size] = value
      def views(a: int32[:, :], b: int32[::1, :], out: int32[:, ::1]):
          i = cuda.grid(1)
          scratch = cuda.local.array((2, 3), int32)
          for k in range(6):
              scratch[k // 3, k % 3] = k - i
          fill(scratch[1], 9)
          chosen = a[i] if i % 2 else b[i]
          out[i, 0] = total(chosen[1:-1]) + total(a[::-2, i % 5])
          out[i, 1] = total(scratch[:, 1]) + total(scratch[1])
          out[i, 2] = total(b[i - 3 : i + 2, -1])`,
    block: [8],
    args: [
      [8, 5],
      [8, 6],
      [8, 3],
    ],
  },
  functions: {
    source: `
      def double(x):
          return x * 2
      def clipped(x):
          for limit in range(1, 4):
              if x < limit:
                  return float32(limit)
          return x
      def both(x):
          return x + cuda.blockIdx.x, cuda.threadIdx.x
      CHOICES = function_list("float32(float32)", double, clipped)
      def functions(x: float32[::1], out: float32[::1]):
          i = cuda.grid(1)
          scale = x[0]
          def scaled(value):
              return value * scale
          first, second = both(x[i])
          weights = (1.0, 2.0, 3.0)
          out[i] = scaled(CHOICES[i % 2](first)) + second * weights[i % 3]`,
    grid: [2],
    block: [9],
    args: [[18], [18]],
  },
  atomics: {
    source: `
      def atomics(x: int32[::1], out: int32[::1], out_unsigned: uint32[::1], out_floats: float32[::1]):
          sums = cuda.shared.array(2, float32)
          i = cuda.grid(1)
          if cuda.threadIdx.x < 2:
              sums[cuda.threadIdx.x] = 0
          cuda.syncthreads()
          cuda.atomic.add(sums, i % 2, x[i])
          cuda.atomic.add(out, 0, x[i])
          cuda.atomic.sub(out, 1, x[i])
          cuda.atomic.min(out, 2, x[i])
          cuda.atomic.max(out, 3, x[i])
          cuda.atomic.xor(out, 4, x[i])
          cuda.atomic.or_(out, 5, 1 << i % 20)
          if cuda.atomic.cas(out, 6, 0, 5) == 0:
              cuda.atomic.add(out, 7, 1)
          cuda.atomic.add(out, 8, cuda.atomic.exch(out, 9, 3))
          cuda.atomic.inc(out_unsigned, 0, 10)
          cuda.atomic.dec(out_unsigned, 1, 10)
          cuda.atomic.max(out_floats, 0, x[i])
          cuda.atomic.nanmin(out_floats, 1, x[i] if i % 4 else math.nan)
          cuda.atomic.exch(out_floats, 2, 2.5)
          cuda.syncthreads()
          if cuda.threadIdx.x == 0:
              cuda.atomic.sub(out_floats, 3, sums[0] - sums[1])`,
    grid: [3],
    block: [40],
    args: [[120], [10], [2], [4]],
  },
  return_before_barrier: {
    source: `
      def return_before_barrier(x: int32[::1], out: int32[::1]):
          stage = cuda.shared.array(32, int32)
          i = cuda.grid(1)
          t = cuda.threadIdx.x
          stage[t] = 0
          if i >= x.size:
              return
          rounds = x.size // 20
          for r in range(rounds):
              stage[t] += x[i] + r
              cuda.syncthreads()
              other = stage[t ^ 1]
              cuda.syncthreads()
              for k in range(3):
                  if x[i] + k == 7 * r:
                      return
              out[i] += other
          out[i] += 1000 * cuda.syncthreads_count(x[i] > 0) + cuda.syncthreads_and(i < x.size) + 2 * cuda.syncthreads_or(i >= x.size)`,
    grid: [4],
    block: [32],
    args: [[75], [75]],
  },
  loops_around_barriers: {
    source: `
      def loops_around_barriers(x: int32[::1], out: int32[::1]):
          stage = cuda.shared.array(24, int32)
          t = cuda.threadIdx.x
          i = cuda.grid(1)
          stage[t] = abs(x[i])
          cuda.syncthreads()
          while stage[0] > 1:
              value = stage[(t + 1) % 24]
              cuda.syncthreads()
              stage[t] = value // 2
              cuda.syncthreads()
              if stage[1] % 2 == 0:
                  continue
              out[i] += stage[23 - t]
              if stage[2] == 3:
                  break
          if x[cuda.blockIdx.x] > 0:
              for k in range(x[0] % 3, 4):
                  cuda.syncthreads()
                  stage[t] += k
          else:
              cuda.syncthreads()
              stage[t] -= 1
          cuda.syncthreads()
          out[i] += stage[23 - t]`,
    grid: [5],
    block: [24],
    args: [[120], [120]],
  },
  warps: {
    source: `
      FULL = 0xFFFFFFFF
      def warp_sum(value):
          offset = 16
          while offset > 0:
              value += cuda.shfl_down_sync(FULL, value, offset)
              offset //= 2
          return value
      def warps(x: int32[::1], out: uint32[:, ::1], out_sums: float32[::1]):
          t = cuda.threadIdx.y * 16 + cuda.threadIdx.x
          i = cuda.blockIdx.x * 64 + t
          v = x[i]
          out[i, 0] = cuda.shfl_sync(FULL, v, v)
          out[i, 1] = cuda.shfl_up_sync(FULL, v, 3) + cuda.shfl_xor_sync(FULL, v, 5) + cuda.laneid
          out[i, 2] = cuda.ballot_sync(FULL, v > 0)
          out[i, 3] = cuda.all_sync(FULL, v > -99) + 2 * cuda.any_sync(FULL, v == 4) + 4 * cuda.eq_sync(FULL, t < 32)
          out[i, 4] = cuda.match_any_sync(FULL, v % 4)
          lanes, same = cuda.match_all_sync(FULL, t // 48)
          out[i, 5] = lanes + same
          odd = cuda.ballot_sync(FULL, v % 2 == 1)
          if v % 2 == 1:
              out[i, 6] = cuda.ballot_sync(odd, v > 10)
          if t < 32:
              cuda.syncwarp()
              out_sums[i] = warp_sum(float32(x[i]))`,
    grid: [2],
    block: [16, 4],
    args: [[128], [128, 7], [128]],
  },
  dynamic_shared: {
    source: `
      def dynamic_shared(x: float32[::1], out: int32[::1]):
          floats = cuda.shared.array(0, float32)
          halves = cuda.shared.array(0, int16)
          t = cuda.threadIdx.x
          floats[t] = x[t]
          cuda.syncthreads()
          out[t] = halves[2 * (floats.size - 1 - t) + 1] + halves.size`,
    block: [10],
    sharedBytes: 40,
    args: [[10], [10]],
  },
  awkward_names: {
    source: `
      NAN = 3
      EOF = 4.5
      def norm(double, λ):
          return double + λ
      def select(local: float32[::1], kernel: int32, float4: float32, out: float32[::1]):
          # a note that ends in a backslash \\
          threadIdx = cuda.threadIdx.x
          __global__ = sqrtf = loop = errno = local[threadIdx]
          größe = wrap_index = local_size = args = kernel - threadIdx
          M_PI = 变量 = floor_div_i32 = größe // NAN
          out[threadIdx] = norm(__global__ + sqrtf + loop + errno, float4 * EOF) + local[wrap_index] + local_size + args + M_PI + 变量 + floor_div_i32`,
    block: [6],
    args: [[6], 2n, 0.5, [6]],
  },
};

export const wideCases: Record<string, Case> = {
  edges_int64: integerEdges("int64", "-9223372036854775808", "9223372036854775807", 64),
  edges_uint64: integerEdges("uint64", "9223372036854775808", "18446744073709551615", 64),
  wide: {
    rules: "numba",
    source: `
      EDGES = np.array([-0.5, 3.9, 9.3e18, -9.3e18, 1.9e19, 3e9, math.nan, -math.inf], dtype=float64)
      def wide(x: int64[::1], z: complex128[::1], out: int64[::1], out_unsigned: uint64[::1], out_floats: float64[::1]):
          i = cuda.grid(1)
          cuda.atomic.add(out, 0, x[i] << 33)
          cuda.atomic.sub(out, 1, x[i])
          cuda.atomic.min(out, 2, x[i] << 40)
          cuda.atomic.max(out_unsigned, 0, x[i])
          cuda.atomic.inc(out_unsigned, 1, 9)
          cuda.atomic.add(out_floats, 0, abs(z[i]) * math.erf(z[i].real))
          cuda.atomic.max(out_floats, 1, math.gamma(abs(z[i].imag) + 1))
          out[3 + i] = int64(EDGES[i % 8]) + cuda.shfl_xor_sync(0xFFFFFFFF, x[i] << 35, 1)
          out_unsigned[3 + i] = uint64(EDGES[i % 8])
          out_floats[3 + i] = cuda.shfl_down_sync(0xFFFFFFFF, z[i].real, 2) // 0.3 + int32(EDGES[i % 8])`,
    block: [32],
    args: [[32], [32], [35], [35], [35]],
  },
};
