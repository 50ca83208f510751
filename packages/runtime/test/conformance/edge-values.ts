/** Every operator, conversion and math function on the values where implementations tend to part. */
import { allocateArray } from "@warploom/data";
import {
  convertReal,
  integerRange,
  numberNames,
  numberTypes,
  primitiveMath,
  sizeOf,
  types,
  writeValue,
  type HostArray,
  type HostValue,
  type NumberName,
} from "@warploom/ir";
import type { Case } from "./compare.ts";
import type { Profile } from "./devices.ts";

const familyOf = (name: NumberName): string => numberTypes[name].family;
const isPortable = (name: NumberName): boolean =>
  ["bool", "int32", "uint32", "float32", "complex64"].includes(name);

export function edgeValues(name: NumberName, ieee: boolean): HostValue[] {
  const type = types[name];
  if (name === "bool") return [false, true];
  if (familyOf(name) === "complex") {
    const parts = [-2.5, -0.5, 0.25, 1.5];
    return parts.flatMap((real) => parts.map((imag) => [real, imag]));
  }
  if (familyOf(name) === "float") {
    const tame = [0, 1, -1, 0.5, -0.5, 1.5, 2.5, -2.5, 3, -7.5, 100.25];
    const huge = name === "float32" ? 3e38 : 1e308;
    const wild = [
      -0,
      0.1,
      1e-3,
      255.5,
      2 ** 31,
      -(2 ** 31),
      2 ** 32,
      2 ** 63,
      2 ** 64,
      16777217,
      huge,
      -huge,
      1 / huge / 1e3,
    ];
    return [...tame, ...(ieee ? [...wild, Infinity, -Infinity, NaN] : [])].map((value) =>
      convertReal(value, type),
    );
  }
  const { min, max } = integerRange(name);
  const bits = BigInt(8 * sizeOf(type));
  const values = [
    0n,
    1n,
    -1n,
    2n,
    -2n,
    3n,
    7n,
    -7n,
    bits - 1n,
    bits,
    33n,
    64n,
    100n,
    min,
    min + 1n,
    max,
    max - 1n,
    max / 3n,
  ];
  return [...new Set(values.map((value) => convertReal(value, type)))];
}

export function arrayOf(name: NumberName, values: readonly HostValue[]): HostArray {
  const array = allocateArray(types[name], [values.length]);
  const view = new DataView(array.buffer);
  values.forEach((value, i) => writeValue(view, i * sizeOf(types[name]), types[name], value));
  return array;
}

/** A thread for each pair of values `a` and `b`, and a row of `out` for each expression. */
function table(
  title: string,
  name: NumberName,
  values: readonly HostValue[],
  result: NumberName,
  expressions: readonly string[],
  rest: Partial<Case> = {},
): Case {
  const rows = expressions.map((expression, row) => `    out[${row}, i, j] = ${expression}`);
  const count = values.length;
  return {
    name: `${name} ${title}`,
    source: ["def edges(x, out):", "    j, i = cuda.grid(2)", "    a = x[i]", "    b = x[j]", ...rows].join(
      "\n",
    ),
    grid: [1, count],
    block: [count],
    args: { x: () => arrayOf(name, values), out: `zeros(${result},${expressions.length},${count},${count})` },
    ...rest,
  };
}

const binary = (symbols: string): string[] => symbols.split(" ").map((symbol) => `a ${symbol} b`);

/** A device may divide through float64 while every dividend is small, so each table stays on one side of 2^52. */
function longDivisionCases(name: NumberName): Case[] {
  return [20n, 52n, 53n, 54n].map((bits) => {
    const near = [1n, 2n, 3n].map((less) => (1n << bits) - less);
    const values = [0n, 1n, 3n, 1000003n, (1n << (bits - 1n)) + 1n, ...near];
    const signed = integerRange(name).min < 0n ? [...values, ...values.map((value) => -value)] : values;
    return table(`division below 2^${bits}`, name, signed, name, [
      ...binary("// %"),
      "a // 1000003",
      "a % 7",
      `${name}(j) // a`,
      `${name}(j) % a`,
      `${name}(int32(a)) // b`,
      `${name}(int16(a)) % b`,
    ]);
  });
}

function integerCases(name: NumberName): Case[] {
  const values = edgeValues(name, true);
  const result = sizeOf(types[name]) < 4 ? "int32" : name;
  const constants = ["a // 7", "a % 7", "a // 8", "a % 8", "a << 3", "a >> 3", "a * 5", "a ** 2", "a ** 3"];
  const signed = familyOf(name) === "int" ? ["a // -3", "a % -3", "a // -1"] : [];
  const counts = ["popc", "clz", "ffs", "brev"].map((count) => `cuda.${count}(a)`);
  const expressions = [
    ...binary("+ - * // % ** << >> & | ^"),
    "-a",
    "~a",
    "abs(a)",
    "min(a, b)",
    "max(a, b)",
  ];
  return [table("arithmetic", name, values, result, [...expressions, ...constants, ...signed, ...counts])];
}

function floatCases(name: NumberName, { ieee, mathTolerance }: Profile): Case[] {
  const values = edgeValues(name, ieee);
  const tolerance = name === "float32" ? mathTolerance : 2e-14;
  const floor = !ieee ? 1 : name === "float32" ? 1e-37 : 1e-300;
  const exact = [
    ...binary("+ - *"),
    "-a",
    "abs(a)",
    "min(a, b)",
    "max(a, b)",
    "np.rint(a)",
    "math.ldexp(a, j - 5)",
  ];
  const rounding = [
    "math.floor(a)",
    "math.ceil(a)",
    "math.trunc(a)",
    "math.frexp(a)[0]",
    "math.frexp(a)[1]",
    "math.modf(a)[1]",
  ];
  const ieeeOnly = [
    ...binary("/ // %"),
    "math.sqrt(a)",
    "math.fmod(a, b)",
    "math.remainder(a, b)",
    "math.nextafter(a, b)",
    "cuda.fma(a, b, a)",
    "a ** 3",
    "a ** -2",
    "a ** (j - 9)",
  ];
  const inexact = Object.entries(primitiveMath).filter(([key, { inputs, typing }]) => {
    const done = ["floor", "ceil", "trunc", "rint"].includes(key);
    return inputs.length === 1 && !done && (typing === "real" || typing === "analytic");
  });
  // Without NaN and infinity, each function is tried only inside its domain.
  const argumentOf = (key: string): string =>
    ieee ? "a" : key === "acosh" ? "1.5 + abs(a)" : "0.1 + abs(a) / 128";
  const pairs = ieee
    ? ["a ** b", "math.atan2(a, b)", "math.hypot(a, b)"]
    : ["(abs(a) + 1) ** (b / 64)", "math.atan2(a, b + 0.125)", "math.hypot(a, b)"];
  const approximate = [...inexact.map(([key, { python }]) => `${python}(${argumentOf(key)})`), ...pairs];
  return [
    table("exact arithmetic", name, values, name, [
      ...exact,
      ...rounding,
      "math.copysign(a, b if b == b else 1)",
      ...(ieee ? ieeeOnly : []),
    ]),
    table("math functions", name, values, name, approximate, { tolerance, floor }),
    table("classes", name, values, "int32", ["math.isnan(a)", "math.isinf(a)", "math.isfinite(a)"]),
  ];
}

function complexCase(name: NumberName, { mathTolerance }: Profile): Case {
  const functions = Object.entries(primitiveMath).filter(([, { typing }]) => typing === "analytic");
  const expressions = [
    ...binary("+ - * / ** == !="),
    "-a",
    "abs(a)",
    "a.conjugate()",
    "a ** 3",
    "a ** (j % 5 - 2)",
    "cmath.phase(a)",
  ];
  const tolerance = name === "complex64" ? 20 * mathTolerance : 1e-13;
  return table(
    "arithmetic",
    name,
    edgeValues(name, false),
    name,
    [...expressions, ...functions.map(([key]) => `cmath.${key}(a)`)],
    { tolerance, floor: 10 },
  );
}

function conversionCase(name: NumberName, profile: Profile, targets: readonly NumberName[]): Case {
  const values = edgeValues(name, profile.ieee);
  const stores = targets.map(
    (target) => `    to_${target}[i] = ${target === "bool" ? "boolean" : target}(x[i])`,
  );
  return {
    name: `${name} conversions`,
    source: [
      `def convert(x, ${targets.map((target) => `to_${target}`).join(", ")}):`,
      "    i = cuda.grid(1)",
      ...stores,
    ].join("\n"),
    block: [values.length],
    args: {
      x: () => arrayOf(name, values),
      ...Object.fromEntries(targets.map((target) => [`to_${target}`, `zeros(${target},${values.length})`])),
    },
    // WGSL lets an integer that lies between two floats become either.
    ...(!profile.ieee && familyOf(name) !== "float" && { tolerance: 2 ** -23 }),
  };
}

export function edgeCases(profile: Profile): Case[] {
  const names = numberNames.filter((name) => profile.allTypes || isPortable(name));
  return names.flatMap((name): Case[] => {
    if (familyOf(name) === "complex") return [complexCase(name, profile)];
    const logic = name === "bool" ? binary("& | ^ and or") : [];
    const tests = [...binary("< <= > >= == !="), "not a", ...logic];
    return [
      table("comparisons", name, edgeValues(name, profile.ieee), "int32", tests),
      conversionCase(name, profile, names),
      ...(name === "bool" ? [] : familyOf(name) === "float" ? floatCases(name, profile) : integerCases(name)),
      ...(name === "int64" || name === "uint64" ? longDivisionCases(name) : []),
    ];
  });
}
