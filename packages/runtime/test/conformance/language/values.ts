import type { Case } from "../compare.ts";

export const valueCases: Case[] = [
  {
    name: "large integers divided by a thread's index, which is zero in one thread",
    source: `
      def k(x, out):
          tile = cuda.shared.array(7, int64)
          t = cuda.threadIdx.x
          tile[t] = x[t] % int64(t)
          out[0, t] = tile[t]
          out[1, t] = x[t] // int64(t) % 1000
          out[2, t] = uint64(x[t]) % uint64(t)`,
    block: [7],
    args: { x: `array(i8,[${Array(7).fill("4611686018427387907").join()}])`, out: "ones(i8,3,7)" },
    expect: { out: "array(i8,[[0,0,1,1,3,2,1],[0,907,953,302,976,581,651],[0,0,1,1,3,2,1]])" },
  },
  {
    name: "tuples unpack, swap and return",
    source: `
      def both(a, b):
          return a // b, (a % b, a * 0.5)

      def k(out):
          t = cuda.grid(1)
          q, (r, half) = both(t + 7, 3)
          q, r = r, q
          out[t] = q * 100 + r * 10 + half + (0, 1000, 2000)[t - 1]`,
    block: [3],
    args: { out: "zeros(f4,3)" },
    expect: { out: "array(f4,[2123.5,224,1034.5])" },
  },
  {
    name: "structs with nested structs, fixed arrays and methods",
    source: `
      class Point:
          x: float32
          y: float32

          def squared(self):
              return self.x * self.x + self.y * self.y

      class Body:
          id: int32
          at: Point
          history: float32[3]

      def k(bodies, origin, out):
          t = cuda.grid(1)
          bodies[t] = Body(t, Point(t, 2), (1, 2, 3))
          bodies[t].at.y += origin.y
          bodies[t].history[t] = 50
          moved = bodies[t].at
          moved.x = 3
          out[t] = moved.squared() + bodies[t].at.x * 100 + bodies[t].history[1] * 1000`,
    block: [3],
    args: { bodies: "zeros(Body,3)", origin: "Point(1,2)", out: "zeros(f4,3)" },
    expect: { out: "array(f4,[2025,50125,2225])" },
  },
  {
    name: "a struct with padding, in shared memory",
    source: `
      class Padded:
          tag: int8
          value: float64
          count: int16

      def k(records, out):
          t = cuda.grid(1)
          tile = cuda.shared.array(3, Padded)
          tile[t].tag = t
          tile[t].value = t + 0.5
          tile[t].count = -t
          cuda.syncthreads()
          records[t] = tile[2 - t]
          out[t] = records[t].tag * 100 + records[t].value + records[t].count * 10`,
    block: [3],
    args: { records: "zeros(Padded,3)", out: "zeros(f8,3)" },
    expect: { out: "array(f8,[182.5,91.5,0.5])" },
  },
  {
    name: "generic functions and closures",
    source: `
      def twice(f, v):
          return f(f(v))

      def double(v):
          return v + v

      def k(out):
          t = cuda.grid(1)
          step = t * 10

          def advance(v):
              return v + step + out.size

          out[t] = twice(advance, 1) + twice(double, 0.25) + double(t)`,
    block: [3],
    args: { out: "zeros(f4,3)" },
    expect: { out: "array(f4,[8,30,52])" },
  },
  {
    name: "a function picked by a run-time index",
    source: `
      class Pair:
          a: float32
          b: float32

      def add(p):
          return p.a + p.b

      def subtract(p):
          return p.a - p.b

      def k(out):
          t = cuda.grid(1)
          chosen = function_list("float32(Pair)", add, subtract)[t % 2]
          out[t] = chosen(Pair(t, 2))`,
    block: [4],
    args: { out: "zeros(f4,4)" },
    expect: { out: "array(f4,[2,-1,4,1])" },
  },
  {
    name: "complex numbers",
    source: `
      def k(z, out):
          t = cuda.grid(1)
          w = (z + t) * 1j
          w = w * w.conjugate() + w / (1 + 1j)
          out[t, 0] = w.real
          out[t, 1] = w.imag`,
    block: [2],
    args: { z: "complex64:1+2j", out: "zeros(f4,2,2)" },
    expect: { out: "array(f4,[[4.5,1.5],[8,2]])" },
    tolerance: 1e-6,
  },
  {
    name: "bits seen as another type",
    source: `
      def k(x, out):
          t = cuda.grid(1)
          out[t] = (x[t].view(int32) + (1 << 23)).view(float32)`,
    block: [2],
    args: { x: "array(f4,[1.5,-4])", out: "zeros(f4,2)" },
    expect: { out: "array(f4,[3,-8])" },
  },
  {
    name: "scalar arguments of every width",
    source: `
      def k(a, b, c, d, e, f, out):
          out[0] = a
          out[1] = b
          out[2] = c
          out[3] = d >> 60
          out[4] = e
          out[5] = f`,
    block: [1],
    args: {
      a: "bool:True",
      b: "int8:-5",
      c: "uint16:65535",
      d: "uint64:18446744073709551615",
      e: "float32:0.5",
      f: "float64:1e300",
      out: "zeros(f8,6)",
    },
    expect: { out: "array(f8,[1,-5,65535,15,0.5,1e300])" },
  },
  {
    name: "fastmath",
    source: `
      @cuda.jit(fastmath=True)
      def k(x):
          t = cuda.grid(1)
          x[t] = math.sqrt(x[t]) / 2 + math.exp(math.log(x[t]))`,
    block: [2],
    args: { x: "array(f4,[4,9])" },
    expect: { x: "array(f4,[5,10.5])" },
    tolerance: 1e-3,
  },
  {
    name: "xoroshiro128+ gives Numba's numbers",
    source: `
      def k(states, out):
          out[0] = xoroshiro128p_uniform_float64(states, 0)
          out[1] = xoroshiro128p_uniform_float64(states, 0)`,
    block: [1],
    args: { states: "rng_states(2,seed=1)", out: "zeros(f8,2)" },
    expect: { out: "array(f8,[0.1331231503445619,0.37805969057650834])" },
  },
  {
    name: "small linear algebra",
    source: `
      def k(s, out):
          m = ((s, 1.0), (1.0, 3.0))
          out[0] = dot((s, 1.0), (3.0, 4.0))
          out[1] = norm((s + 1, 4.0))
          out[2] = det(m)
          out[3] = inverse(m)[0][1]
          out[4] = solve(m, (3.0, 4.0))[0]
          out[5] = matmul(m, m)[1][1]`,
    block: [1],
    args: { s: "float32:2", out: "zeros(f4,6)" },
    expect: { out: "array(f4,[10,5,5,-0.2,1,10])" },
    tolerance: 1e-5,
  },
];
