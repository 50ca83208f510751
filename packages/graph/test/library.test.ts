import { describe, expect, test } from "vitest";
import { errors, outputs, resultType } from "../../ir/test/evaluate.ts";
import { standardLibrary as extensions } from "../src/index.ts";

const near = (values) => values.map((value) => expect.closeTo(value, 12));

describe("linear algebra", () => {
  // The zero in the corner needs a row swap.
  const setUp = `
def k(out):
    a = cuda.local.array((4, 4), float64)
    a[0], a[1], a[2], a[3] = (0, 2, 1, 3), (4, 1, 0, 2), (1, 5, 2, 0), (2, 0, 7, 1)
    v = (float64(1), float64(2), float64(3), float64(4))
`;
  const run = (lines, count) =>
    outputs(setUp + lines.map((line) => `    ${line}\n`).join(""), count, { extensions });

  test("dot, norm and det", () => {
    expect(
      run(["out[:] = (dot(a[1], v), norm(a[:, 0]), det(a), det(a[:3, :3]), det(a[2:, 2:]))"], 5),
    ).toEqual([14, Math.sqrt(21), -440, 3, 2]);
  });

  test("solve undoes matmul", () => {
    expect(run(["out[:4] = matmul(a, v)", "out[4:] = solve(a, out[:4])"], 8)).toEqual(
      near([19, 14, 17, 27, 1, 2, 3, 4]),
    );
  });

  test("a matrix times its inverse is the identity", () => {
    const lines = ["p = matmul(a, inverse(a))", "for i in range(16): out[i] = p[i // 4][i % 4]"];
    expect(run(lines, 16)).toEqual(near([...Array(16).keys()].map((i) => +(i % 5 === 0))));
  });

  test("vectors of different lengths fail at launch", () => {
    expect(() => run(["out[0] = dot(out, v)"], 3)).toThrow(/sizes do not match/);
  });

  test.each([
    ["a: float32[:]", "dot(a, a)", "float32"],
    ["a: complex64[:]", "norm(a)", "float32"],
    ["a: float32[2, 2]", "inverse(a)", "float32[2, 2]"],
    ["a: complex128[3, 3]", "solve(a, a[0])", "complex128[3]"],
    ["a: float32[2, 3], b: float32[3, 4]", "matmul(a, b)", "float32[2, 4]"],
  ])("with %s, %s is %s even under the numba rules", (parameters, call, type) => {
    expect(resultType(parameters, `return ${call}`, { rules: "numba", extensions })).toBe(type);
  });

  test.each([
    ["a: int32[2, 2]", "det(a)", /holds int32. Convert it/],
    ["a: float32[5, 5]", "det(a)", /up to 4 rows/],
    ["a: float32[2, 3]", "inverse(a)", /2 against 3/],
    ["a: float32[:, :]", "inverse(a)", /known when the kernel is compiled/],
  ])("with %s, %s is refused", (parameters, call, message) => {
    expect(errors(`def k(${parameters}):\n  r = ${call}`, { extensions })).toEqual([
      expect.stringMatching(message),
    ]);
  });
});

test.each([[[1, 1, 1]], [[7, 1, 1]], [[5, 3, 2]], [[64, 1, 1]]])(
  "block nodes are race-free in a loop, on a block of %j",
  (block) => {
    const threads = block[0] * block[1] * block[2];
    const source = `
    def k(out):
        t = cuda.threadIdx.x + cuda.blockDim.x * (cuda.threadIdx.y + cuda.blockDim.y * cuda.threadIdx.z)
        for turn in range(2):
            out[t] = block_reduce(t + turn) * 1000000 + block_scan(t + turn) * 100 + block_max(t) - block_min(t + 1)`;
    const sumTo = (n) => (n * (n + 1)) / 2;
    const expected = Array.from(
      { length: threads },
      (_, t) => sumTo(threads) * 1000000 + sumTo(t + 1) * 100 + threads - 2,
    );
    expect(outputs(source, threads, { block, extensions })).toEqual(expected);
  },
);

test("xoroshiro128+ gives Numba's states and numbers for seed 1", () => {
  const source = `
class State:
    s0: uint64
    s1: uint64
def k(out):
    states = cuda.local.array(2, State)
    init_xoroshiro128p_state(states, 0, 1)
    states[1] = states[0]
    xoroshiro128p_jump(states, 1)
    out[0] = states[1].s0 == 0x73c19a5348fc9098 and states[1].s1 == 0x6c96c932f21d71ee
    states[1] = states[0]
    out[1] = xoroshiro128p_uniform_float64(states, 0)
    out[2] = xoroshiro128p_uniform_float32(states, 0)
    out[3] = xoroshiro128p_normal_float64(states, 1)`;
  const [u1, u2] = [0.1331231503445619, 0.37805969057650834];
  const normal = Math.sqrt(-2 * Math.log(Math.fround(u1))) * Math.cos(2 * Math.PI * Math.fround(u2));
  expect(outputs(source, 4, { extensions })).toEqual([1, u1, Math.fround(u2), expect.closeTo(normal, 14)]);
});
