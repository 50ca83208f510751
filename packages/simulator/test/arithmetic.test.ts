import { describe, expect, test } from "vitest";
import { run, type Setup } from "./launch.ts";

function compute(expression: string, a: string, setup: Partial<Setup> = {}) {
  const out = `zeros(${a.split(":")[0]},1)`;
  return run(`def k(a, out):\n  out[0] = ${expression}`, { block: [1], args: { a, out }, ...setup });
}

describe("float-error", () => {
  test.each([
    ["math.sqrt(a)", "float32:-1", "invalid", "sqrt(-1.0) is NaN in thread 0"],
    ["1 / a", "float32:0", "divide", "1.0 / 0.0 is infinite"],
    ["math.log(a)", "float64:0", "divide", "log(0.0) is infinite"],
    ["math.exp(a)", "float32:100", "over", "exp(100.0) overflows"],
    ["float32(a)", "float64:1e300", "over", "The value 1e+300 overflows"],
    ["a - a", "float32:inf", "invalid", "inf - inf is NaN"],
    ["a * a", "complex64:1e30", "over", "complex(1e+30, 0.0) * complex(1e+30, 0.0)"],
  ])("%s of %s", async (expression, a, error, words) => {
    const { diagnostics } = await compute(expression, a);
    expect(diagnostics).toMatchObject([{ code: "float-error", severity: "warning", detail: { error } }]);
    expect(diagnostics[0]!.message).toContain(words);
  });

  test("is reported where it is made, and not where it spreads", async () => {
    const { diagnostics } = await compute("math.sin(1 / a) * 2 + 1", "float32:0");
    expect(diagnostics).toMatchObject([{ detail: { error: "divide" } }]);
    expect((await compute("a * 2 + 1", "float32:nan")).codes).toEqual([]);
    expect((await compute("max(a + 1, 0) + math.exp(a)", "float32:-inf")).codes).toEqual([]);
  });

  test("follows the errstate, kind by kind", async () => {
    expect((await compute("1 / a", "float32:0", { errstate: { divide: "ignore" } })).codes).toEqual([]);
    expect((await compute("a / a", "float32:0", { errstate: { divide: "ignore" } })).codes).toEqual([
      "float-error",
    ]);
    expect((await compute("a * a", "float32:1e-30")).codes).toEqual([]);
    expect((await compute("a * a", "float32:1e-30", { errstate: { under: "warn" } })).codes).toEqual([
      "float-error",
    ]);
    const raised = await compute("1 / a", "float32:0", { errstate: { divide: "raise" }, checks: "errors" });
    expect([raised.diagnostics[0]!.severity, raised.values("out")]).toEqual(["error", [0]]);
  });
});

test.each(["7 // a", "7 % a"])("%s divides by zero", async (expression) => {
  const { codes, values } = await compute(expression, "int32:0");
  expect([codes, values("out")]).toEqual([["division-by-zero"], [0]]);
});

describe("integer-overflow", () => {
  test.each(["a + a", "a * 3", "-a", "a ** 2", "a // -1", "a - 1"])("%s", async (expression) => {
    expect((await compute(expression, "int32:-2147483648")).codes).toEqual(["integer-overflow"]);
  });

  test("at the store, under the numba rules", async () => {
    expect((await compute("a * a", "int32:65536", { rules: "numba" })).codes).toEqual(["integer-overflow"]);
  });

  test("not where wrapping is meant", async () => {
    expect((await compute("a * a + 1", "uint32:4000000000")).codes).toEqual([]);
    expect((await compute("(a * 1103515245 + 12345) & 0x7FFFFFFF", "int32:99")).codes).toEqual([]);
    expect((await compute("int32(a * a)", "int32:65536", { rules: "numba" })).codes).toEqual([]);
  });
});

describe("float64-promotion", () => {
  const check = async (body: string, rules: "gpu" | "numba" = "numba") => {
    const source = `def half(v):\n  return v * 0.5\ndef scaled(v, by):\n  return v * by\ndef k(x, d, a):\n  i = cuda.grid(1)\n  ${body}`;
    const args = { x: "ones(f4,1)", d: "ones(f8,1)", a: "float64:2" };
    return (await run(source, { rules, block: [1], args })).diagnostics;
  };

  test.each([
    ["x[i] = x[i] * 0.1 + x[i] * 2", "the literal 0.1"],
    ["x[i] = max(x[i], 0)", "the literal 0"],
    ["x[i] = x[i] * i", "an integer"],
    ["x[i] = x[i] * a", "the argument a is float64"],
    ["x[i] = half(x[i])", "the literal 0.5"],
    ["s = 0\n  for j in range(3):\n    s += x[i]\n  x[i] = s", "s is float64"],
    ["x[i] = x[i] > 0.1", "the literal 0.1"],
  ])("%s", async (body, cause) => {
    expect(await check(body)).toMatchObject([
      { code: "float64-promotion", message: expect.stringContaining(cause) },
    ]);
    expect(await check(body, "gpu")).toEqual([]);
  });

  test.each([
    "x[i] = x[i] * float32(0.1) + float32(1 / 3)",
    "x[i] = 0.5",
    "x[i] = x[i] ** 2",
    "d[i] = x[i]",
    "d[i] += x[i]",
    "d[i] = scaled(x[i], d[i])",
    "x[i] = float64(x[i]) * 0.1 + x[i]",
    "s = float64(0)\n  for j in range(3):\n    s += x[i]\n  x[i] = s",
    "x[i] = x[i] * float64(0.1)",
    "x[i] = x[i] > 0",
  ])("not for %s", async (body) => {
    expect(await check(body)).toEqual([]);
  });
});
