import Ajv from "ajv/dist/2020.js";
import { describe, expect, test } from "vitest";
import { typedKernel } from "../../python/test/compile.ts";
import { printType, programSchema, types, validate } from "../src/index.ts";
import { errors, outputs } from "./evaluate.ts";

const pair = `
class Pair:
    x: float64
    y: float64
    def total(self):
        return self.x + self.y
    def scale(self, by):
        self.x *= by
        self.y *= by
        return self.total()
    def double(self):
        self.scale(2)
`;

const wide = `${pair}
TABLE = np.array([1, 2, 3], dtype=int16)
def first(p):
    assert p.x > 0
    return p.x
def second(p):
    return p.y
def k(out):
    p = Pair(1, 0.1)
    pick = function_list("float64(Pair)", first, second)
    offset = 10
    def shifted(v):
        return v + offset
    for i in range(2):
        out[i] = shifted(pick[i](p))
        offset = 20
    out[2] = p.scale(3)
    pairs = cuda.local.array(2, Pair)
    pairs[1] = p
    pairs[1].double()
    out[3] = pairs[1].x + p.x + TABLE[1:][-1]
`;

test("constructors, function lists, closures and methods work together", () => {
  expect(outputs(wide, 4)).toEqual([11, 20.1, 3 + 0.1 * 3, 12]);
});

test("a record from an array is a reference under the numba rules, and a copy under the gpu rules", () => {
  const source = `${pair}
def k(out):
    pairs = cuda.local.array(1, Pair)
    pairs[0] = Pair(1, 2)
    p = pairs[0]
    p.x = 5
    out[0] = pairs[0].x`;
  expect([outputs(source, 1, { rules: "numba" }), outputs(source, 1)]).toEqual([[5], [1]]);
});

test("a generic function is specialised once for each signature", () => {
  const source =
    "def twice(v):\n  return v + v\ndef k(a: float32, b: int64):\n  r = twice(a) + twice(b) + twice(a)";
  expect(typedKernel(source).functions.map(({ result }) => printType(result))).toEqual(["float32", "int64"]);
});

test("a compile-time parameter takes a literal, a type or a typed value", () => {
  const source =
    "N = ...\nreal = ...\nSTEP = ...\ndef k(out):\n  a = cuda.local.array(N + 1, real)\n  a[N] = STEP\n  out[0] = a[N] * a.size";
  const constants = { N: "2", real: "int16", STEP: { type: types.float32, value: 2.75 } };
  expect(outputs(source, 1, { constants })).toEqual([6]);
});

describe("the error for", () => {
  test.each([
    [
      "recursion",
      "def f(n):\n  return g(n)\ndef g(n):\n  return f(n)\ndef k():\n  f(1)",
      /^4 recursion: f calls g calls f/,
    ],
    ["a closure that calls itself", "def k():\n  def f(n):\n    return f(n)\n  f(1)", /recursion: f calls f/],
    [
      "a constructor as a type",
      `${pair}def f(p):\n  return 1\ndef k():\n  fs = function_list("float64(Pair(1, 2))", f)`,
      /a constructor call makes a value, and a type belongs here/,
    ],
    ["a type as a value", `${pair}def k():\n  p = Pair`, /Pair is a type, and a value belongs here/],
    [
      "a shape from an argument",
      "def k(n: int32):\n  s = cuda.shared.array(n, float32)",
      /^2 non-constant-shape/,
    ],
    ["too many indices", "def k(x: float32[:]):\n  x[0, 1] = 1", /has 1 axis, and 2 indices are given/],
    ["a misspelt name", "def k(values: float32[:]):\n  valuse[0] = 1", /Did you mean values\?/],
    ["a store into a constant", "T = np.array([1, 2])\ndef k():\n  T[0] = 1", /read-only/],
    ["a complex store into floats", "def k(x: float32[:]):\n  x[0] = 1j", /Take its \.real/],
    ["a value from a kernel", "def k():\n  return 1", /A kernel returns no value/],
    ["a path with no result", "def f(a):\n  if a: return 1\ndef k(a: int32):\n  f(a)", /missing-return/],
    ["an atomic on bytes", "def k(x: uint8[:]):\n  cuda.atomic.add(x, 0, 1)", /this one holds uint8/],
    ["an unfilled parameter", "N = ...\ndef k(x: int32[:]):\n  x[0] = N", /--arg N=VALUE/],
    ["a parameter with no type", "def k(x):\n  x[0] = 1", /untyped-parameter: The parameter x has no type/],
  ])("%s says what to do", (_, source, message) => {
    expect(errors(source)).toEqual([expect.stringMatching(message)]);
  });

  test("an argument of another type names both", () => {
    const [message] = errors("def k(x: float32[:]):\n  x[0] = 1", { signature: "float64[::1]" });
    expect(message).toMatch(
      /type-mismatch: x is declared as float32\[:\], but the argument is an array float64\[::1\]/,
    );
  });
});

describe("a program as JSON", () => {
  const json = () => JSON.parse(JSON.stringify(typedKernel(wide, { signature: "float64[::1]" })));
  const matches = new Ajv({ strictTypes: false }).compile(programSchema());

  test("matches the schema, and validates", () => {
    matches(json());
    expect(matches.errors).toBeNull();
    expect(() => validate(json())).not.toThrow();
  });

  test("fails the schema with a field missing", () => {
    const program = json();
    delete program.kernel.body[0].value.fields;
    expect(matches(program)).toBe(false);
  });

  test("fails validation with a conversion missing", () => {
    const program = json();
    program.kernel.body[0].value.fields[0].type = types.int32;
    expect(() => validate(program)).toThrow(/invalid StructVariable/);
  });
});
