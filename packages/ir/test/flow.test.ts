import { expect, test } from "vitest";
import { typedKernel } from "../../python/test/compile.ts";
import { printProgram } from "../src/index.ts";
import { errors, outputs, resultType } from "./evaluate.ts";

const numba = { rules: "numba" } as const;

test("a loop's types reach a fixed point through a chain of variables", () => {
  const body = "a = b = c = int32(0)\nfor i in range(n):\n    a = b\n    b = c\n    c = x\nreturn a";
  expect(resultType("n: int32, x: float64", body)).toBe("float64");
});

test("a variable that is not read again may take unrelated types", () => {
  expect(resultType("x: float32[:]", "if x[0] > 0:\n    t = x\nelse:\n    t = 1\nt = 2.5\nreturn t")).toBe(
    "float32",
  );
});

test("a break with a wider type widens the loop's other exits", () => {
  const source = (stop) => `
    def k(out):
        v = 7
        for i in range(3):
            v = v + 1
            if i == int(out[0]) + ${stop}:
                v = 0.5
                break
        out[0] = v`;
  expect([outputs(source(1), 1), outputs(source(9), 1)]).toEqual([[0.5], [10]]);
});

test("continue converts to the types at the loop's head", () => {
  const source = `
    def k(out):
        v = 1
        for i in range(4):
            out[i] = v
            if i % 2 == 0:
                v = i + 10
                continue
            v = i + 0.5`;
  expect(outputs(source, 4)).toEqual([1, 10, 1.5, 12]);
});

test("a value may be set late in one iteration and read early in the next", () => {
  const source = `
    def k(out):
        for i in range(3):
            if i > 0:
                out[i] = previous * 2
            previous = i + 0.25`;
  expect(outputs(source, 3, numba)).toEqual([0, 0.5, 2.5]);
});

test("a constant in a variable is forgotten in a loop that changes it", () => {
  const source = `
    def k(out):
        pair = (1, 2.5)
        n = 0
        while n < 2:
            out[n] = pair[n]
            n += 1`;
  expect(outputs(source, 2)).toEqual([1, 2.5]);
});

test("deeply nested loops that all widen are typed quickly", () => {
  const depth = 40;
  const loops = Array.from(
    { length: depth },
    (_, d) => `${"  ".repeat(d)}s${d} = 0\n${"  ".repeat(d)}for i${d} in range(n):`,
  );
  const sums = Array.from({ length: depth }, (_, d) => `${"  ".repeat(depth)}s${d} += x`);
  expect(resultType("n: int32, x: float64", [...loops, ...sums, "return s0"].join("\n"))).toBe("float64");
});

test("only the chosen side of a compile-time test must be well typed", () => {
  const body = "if x.ndim == 2 and x.shape[1] > 0:\n    return x[0, 0]\nreturn x[0]";
  expect(resultType("x: int16[:]", body)).toBe("int16");
});

test("tuple assignment evaluates every item before it changes a target", () => {
  const source = `
    def k(out):
        a, b = 1, 2
        a, b = b, a + b
        out[0], out[1] = a, b
        out[0], out[1] = out[1], out[0]`;
  expect(outputs(source, 2)).toEqual([3, 2]);
});

test("an augmented assignment evaluates its index once", () => {
  const source = `
    def advance(out):
        out[0] += 1
        return int(out[0])
    def k(out):
        out[advance(out)] += 5`;
  expect(outputs(source, 3)).toEqual([1, 5, 0]);
});

test("a slice is filled, or copied into", () => {
  const source = `
    def k(out):
        m = cuda.local.array((2, 2), float32)
        m[:] = 3
        m[1] = (4, 5)
        out[:2] = m[0]
        out[2:] = m[1, ::-1]`;
  expect(outputs(source, 4)).toEqual([3, 3, 5, 4]);
});

test("every independent mistake is reported once, and nothing that follows from it", () => {
  const source = [
    "def k(x: float32[:]):",
    "  a = x[0.5]",
    "  b = a + 1",
    "  x[b] = x + 1",
    "  if x[0]: c = x",
    "  else: c = 1",
    "  x[0] = c",
  ];
  expect(errors(source.join("\n"))).toEqual([
    "2 type-mismatch: An index must be an integer, and this is float32. Divide with // instead of /, or convert with int(…).",
    "4 type-mismatch: Add takes a number, and this is an array float32[:]. Load one element of it.",
    "7 type-mismatch: c is an array float32[:] on one path and int32 on another, which have no common type.",
  ]);
});

test("the printed form shows each conversion", () => {
  const source =
    "def k(x: float32[::1], n: int32):\n  s = 0\n  for i in range(n):\n    s += x[i]\n  x[0] = s";
  expect(printProgram(typedKernel(source, numba))).toMatchInlineSnapshot(`
    "# rules: numba

    kernel k(x: float32[::1], n: int32) -> void:
        s: int64
        s_2: float64
        i: int32
        s = 0:int64
        s_2 = promotion<float64>(s)
        for i in range(0:int32, n, 1:int32):
            s_2 = s_2 + coercion<float64>(x[i])
        x[0:int64] = coercion<float32>(s_2)
    "
  `);
});

test("arrays are read or written as their views are", () => {
  const source = `
    def put(row, value):
        row[0] = value
    def k(a: float32[:, :], b: float32[:], c: float32[:], d: int32[:], e: float32[:]):
        view = a[1] if e.size > 1 else a[:, 0]
        put(view, b[0])
        c[0] += 1
        cuda.atomic.add(d, 0, 1)`;
  const uses = typedKernel(source).wrapper.parameters.map(
    ({ read, written }) => `${read ? "r" : ""}${written ? "w" : ""}`,
  );
  expect(uses).toEqual(["w", "r", "rw", "rw", ""]);
});
