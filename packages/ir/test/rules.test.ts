import { describe, expect, test } from "vitest";
import { inferKernel } from "../../python/test/compile.ts";
import { printType } from "../src/index.ts";
import { outputs, resultType } from "./evaluate.ts";
import table from "./fixtures/numba-result-types.json" with { type: "json" };

describe("the numba rules give the types measured from Numba 0.56", () => {
  test.each(Object.entries(table))("%s", (op, rows) => {
    const expression =
      op === "unify" ? "a if cuda.laneid else b" : /^m/.test(op) ? `${op}(a, b)` : `a ${op} b`;
    const found = Object.fromEntries(
      Object.entries(rows).map(([a, row]) => {
        const typeWith = (b) => {
          const { program } = inferKernel(`def k(a, b):\n    r = ${expression}`, {
            rules: "numba",
            signature: `${a}, ${b}`,
          });
          return program ? printType(program.kernel.locals[0].type) : null;
        };
        return [a, Object.fromEntries(Object.keys(row).map((b) => [b, typeWith(b)]))];
      }),
    );
    expect(found).toEqual(rows);
  });
});

describe("under the gpu rules", () => {
  test.each([
    ["a: float32", "a * 2.5 + 1", "float32"],
    ["a: float64", "a * 0.1", "float64"],
    ["a: float32, b: int64", "a * b", "float32"],
    ["a: float32, b: int32", "a ** b", "float32"],
    ["a: float32, b: float64", "a + b", "float64"],
    ["a: int32", "a / 2", "float32"],
    ["a: int64", "a * 0.5", "float32"],
    ["a: uint8, b: uint8", "a + b", "int32"],
    ["a: uint32", "a * 0x9E3779B9", "uint32"],
    ["a: int32", "a * 0x9E3779B9", "int64"],
    ["a: int32, b: uint32", "a + b", "uint32"],
    ["a: uint32, b: int64", "a + b", "int64"],
    ["a: uint32, b: int64", "a << b", "uint32"],
    ["a: int64", "1 << a", "int32"],
    ["a: float64", "a * 1j", "complex128"],
    ["a: complex64", "abs(a * 2.5)", "float32"],
    ["a: float64", "max(a, 0)", "float64"],
    ["a: uint8", "a if a > 3 else 0", "uint8"],
    ["a: int32", "math.sqrt(a)", "float32"],
    ["a: float64", "round(a)", "int32"],
    ["a: float32[:, :]", "a.shape[1] + cuda.grid(1)", "int32"],
  ])("with %s, %s is %s", (parameters, expression, type) => {
    expect(resultType(parameters, `return ${expression}`)).toBe(type);
  });

  test("a literal expression is as precise as the value that it meets", () => {
    const source = `
      def k(out):
          one = out[0] + 1
          out[0] = one * (1 / 3)
          out[1] = one * 2 * math.pi
          out[2] = one * math.sqrt(2)
          out[3] = (one * (0.1 + 0.2j)).imag`;
    expect(outputs(source, 4)).toEqual([1 / 3, 2 * Math.PI, Math.SQRT2, 0.2]);
  });

  test("a negative number is below every unsigned one", () => {
    const source = `
      def k(out):
          s = int32(out[0]) - 1
          u = uint32(out[0]) + 0xFFFFFFFF
          out[0], out[1], out[2], out[3], out[4] = s < u, u < s, s == u, u != s, u > -1`;
    expect(outputs(source, 5)).toEqual([1, 0, 0, 1, 1]);
  });

  test("a 64-bit shift count does not wrap into range", () => {
    expect(outputs("def k(out):\n    out[0] = int32(5) << (int64(out[0]) + (1 << 32))", 1)).toEqual([0]);
  });

  test("a range from an unsigned start can count down past zero", () => {
    const source = "def k(out):\n    for i in range(uint32(out[0]) + 2, -1, -1):\n        out[0] += 1";
    expect(outputs(source, 1)).toEqual([3]);
  });
});
