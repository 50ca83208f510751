/**
 * The float32 functions that WGSL lacks, or promises too little of: its `sin` may be off by 2^-11, and its `atan` by
 * 4096 units. `$name` refers to another of them. NaN and infinity are told by their bits, which no compiler assumes
 * away, and are made by a call, because a constant expression may not yield them.
 */
import { printReal, types } from "@warploom/ir";

interface LibraryFunction {
  /** With no type a parameter is f32. */
  readonly parameters: string;
  readonly result?: string;
  readonly body: string;
}

/** By Horner's rule, from the constant term up. */
function polynomial(x: string, coefficients: readonly number[]): string {
  const texts = coefficients.map((value) => printReal(Math.fround(value), types.float32));
  const [last, ...rest] = texts.toReversed();
  return [
    `var sum = ${last};`,
    ...rest.map((text) => `sum = sum * ${x} ${text.startsWith("-") ? `- ${text.slice(1)}` : `+ ${text}`};`),
  ].join("\n");
}

const series = (count: number, term: (k: number) => number): number[] =>
  Array.from({ length: count }, (_, k) => term(k));
const factorial = (n: number): number => (n <= 1 ? 1 : n * factorial(n - 1));

const unary = (body: string): LibraryFunction => ({ parameters: "x", body });
const predicate = (test: string): LibraryFunction => ({
  parameters: "x",
  result: "bool",
  body: `return (bitcast<u32>(x) & 0x7fffffffu) ${test} 0x7f800000u;`,
});
const ignoringNan = (name: string): LibraryFunction => ({
  parameters: "a b",
  body: `if ($isnan(a)) { return b; }
    if ($isnan(b)) { return a; }
    return ${name}(a, b);`,
});

const nan = "$from_bits(0x7fc00000u)";
const infinity = "$from_bits(0x7f800000u)";

const bits: Record<string, LibraryFunction> = {
  from_bits: { parameters: "bits:u32", body: "return bitcast<f32>(bits);" },
  isnan: predicate(">"),
  isinf: predicate("=="),
  isfinite: predicate("<"),
  fmin: ignoringNan("min"),
  fmax: ignoringNan("max"),
  copysign: {
    parameters: "x y",
    body: "return bitcast<f32>((bitcast<u32>(x) & 0x7fffffffu) | (bitcast<u32>(y) & 0x80000000u));",
  },
  nextafter: {
    parameters: "x toward",
    body: `if ($isnan(x) || $isnan(toward)) { return ${nan}; }
      if (x == toward) { return toward; }
      if (x == 0.0) { return $copysign($from_bits(1u), toward); }
      return bitcast<f32>(bitcast<i32>(x) + select(-1, 1, (toward > x) == (x > 0.0)));`,
  },
  scalbn: {
    parameters: "x exponent:i32",
    body: `let whole = clamp(exponent, -300, 300);
      let third = bitcast<f32>((whole / 3 + 127) << 23);
      return x * third * third * bitcast<f32>((whole - whole / 3 * 2 + 127) << 23);`,
  },
  fmod: {
    parameters: "x y",
    body: `if (!$isfinite(x) || $isnan(y) || y == 0.0) { return ${nan}; }
      if (abs(x) < abs(y)) { return x; }
      // Long division of the significands, which is exact.
      let a = frexp(abs(x));
      let b = frexp(abs(y));
      let divisor = u32(b.fract * 16777216.0);
      var rest = u32(a.fract * 16777216.0) % divisor;
      for (var gap = a.exp - b.exp; gap > 0; gap -= 8) { rest = (rest << u32(min(gap, 8))) % divisor; }
      return $copysign($scalbn(f32(rest), b.exp - 24), x);`,
  },
  remainder: {
    parameters: "x y",
    body: `let size = abs(y);
      var rest = $fmod(abs(x), size + size);
      if (rest > size - rest) {
        rest -= size;
        if (rest >= size - rest) { rest -= size; }
      }
      return rest * $copysign(1.0, x);`,
  },
};

const powers: Record<string, LibraryFunction> = {
  expm1: unary(`if ($isnan(x) || abs(x) > 0.5) { return exp(x) - 1.0; }
    ${polynomial(
      "x",
      series(9, (k) => 1 / factorial(k + 1)),
    )}
    return x * sum;`),
  log1p: unary(`if ($isnan(x) || x <= -0.5 || x >= 1.0) { return log(1.0 + x); }
    let s = x / (2.0 + x);
    ${polynomial(
      "(s * s)",
      series(8, (k) => 2 / (2 * k + 1)),
    )}
    return s * sum;`),
  precise_log: unary(`if (x > 0.5 && x < 2.0) { return $log1p(x - 1.0); }
    return log(x);`),
  precise_log2: unary(`if (x > 0.5 && x < 2.0) { return $log1p(x - 1.0) * 1.442695; }
    return log2(x);`),
  log10: unary("return $precise_log(x) * 0.4342945;"),
  cbrt: unary(`if (x == 0.0 || !$isfinite(x)) { return x; }
    let guess = exp2(log2(abs(x)) / 3.0);
    return $copysign(guess + (abs(x) / (guess * guess) - guess) / 3.0, x);`),
  hypot: {
    parameters: "x y",
    body: `if ($isinf(x) || $isinf(y)) { return ${infinity}; }
      if ($isnan(x) || $isnan(y)) { return ${nan}; }
      let large = max(abs(x), abs(y));
      let scale = select(select(1.0, 0x1p-90, large > 0x1p50), 0x1p90, large < 0x1p-50);
      return sqrt((x * scale) * (x * scale) + (y * scale) * (y * scale)) / scale;`,
  },
  power: {
    parameters: "x y",
    body: `if ($isnan(y)) { return select(y, 1.0, bitcast<u32>(x) == 0x3f800000u); }
      if (y == 0.0) { return 1.0; }
      if ($isnan(x)) { return x; }
      let whole = y == trunc(y);
      if (x < 0.0 && !whole && $isfinite(x)) { return ${nan}; }
      var size = 1.0;
      if (whole && y > 0.0 && y <= 16.0) {
        for (var count = 0.0; count < y; count += 1.0) { size *= abs(x); }
      } else if (abs(x) != 1.0) {
        size = exp2(y * $precise_log2(abs(x)));
      }
      return select(size, $copysign(size, x), whole && y * 0.5 != trunc(y * 0.5));`,
  },
  precise_sinh: unary(`if (abs(x) > 16.0) { return $copysign($precise_cosh(x), x); }
    let t = $expm1(abs(x));
    return $copysign(0.5 * (t + t / (t + 1.0)), x);`),
  precise_cosh: unary(`let root = exp(0.5 * abs(x));
    return 0.5 * root * root + 0.5 / root / root;`),
  precise_tanh: unary(`if (abs(x) > 10.0) { return $copysign(1.0, x); }
    let t = $expm1(2.0 * abs(x));
    return $copysign(t / (t + 2.0), x);`),
  precise_asinh: unary(`if (abs(x) > 4096.0) { return $copysign(log(abs(x)) + 0.6931472, x); }
    return $copysign($log1p(abs(x) + x * x / (1.0 + sqrt(1.0 + x * x))), x);`),
  precise_acosh: unary(`if (x < 1.0) { return ${nan}; }
    if (x > 4096.0) { return log(x) + 0.6931472; }
    return $log1p(x - 1.0 + sqrt((x - 1.0) * (x + 1.0)));`),
  precise_atanh: unary("return $copysign(0.5 * $log1p(2.0 * abs(x) / (1.0 - abs(x))), x);"),
};

const angles: Record<string, LibraryFunction> = {
  high_product: {
    parameters: "a:u32 b:u32",
    result: "u32",
    body: `let first = (a >> 16) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16);
      let second = (a & 0xffffu) * (b >> 16) + (first & 0xffffu);
      return (a >> 16) * (b >> 16) + (first >> 16) + (second >> 16);`,
  },
  quarter_turns: {
    parameters: "x",
    result: "vec2f",
    body: `// (r, n) with x = r + n * pi / 2, less whole turns, from the bits of 2 / pi that matter at x's exponent.
      if (!$isfinite(x)) { return vec2f(${nan}, 0.0); }
      if (abs(x) < 0.785) { return vec2f(x, 0.0); }
      var digits = array(0u, 0xa2f9836eu, 0x4e441529u, 0xfc2757d1u, 0xf534ddc0u, 0xdb629599u, 0x3c439041u, 0xfe5163abu);
      let first = extractBits(bitcast<u32>(x), 23, 8) - 120u;
      let at = first / 32;
      let upper = vec3u(digits[at], digits[at + 1], digits[at + 2]) << vec3u(first % 32);
      let lower = vec3u(digits[at + 1], digits[at + 2], digits[at + 3]) >> vec3u(31 - first % 32);
      let window = upper | (lower >> vec3u(1));
      let significand = (bitcast<u32>(x) & 0x7fffffu) | 0x800000u;
      let low = significand * window.y + $high_product(significand, window.z);
      let high = significand * window.x + $high_product(significand, window.y) + u32(low < significand * window.y);
      let past = (high & 0x20000000u) != 0u;
      let rest = select(vec2u(high, low), ~vec2u(high, low), past);
      let size = (f32(rest.x & 0x3fffffffu) + f32(rest.y) * 0x1p-32) * 1.4629181e-9;
      return vec2f(select(size, -size, past), f32((high >> 30) + u32(past))) * sign(x);`,
  },
  small_sin: unary(`${polynomial(
    "(x * x)",
    series(5, (k) => (-1) ** k / factorial(2 * k + 1)),
  )}
    return x * sum;`),
  small_cos: unary(`${polynomial(
    "(x * x)",
    series(6, (k) => (-1) ** k / factorial(2 * k)),
  )}
    return sum;`),
  turned_sin: {
    parameters: "x quarters:i32",
    body: `let value = select($small_sin(x), $small_cos(x), (quarters & 1) != 0);
      return select(value, -value, (quarters & 2) != 0);`,
  },
  precise_sin: unary(`let angle = $quarter_turns(x);
    return $turned_sin(angle.x, i32(angle.y));`),
  precise_cos: unary(`let angle = $quarter_turns(x);
    return $turned_sin(angle.x, i32(angle.y) + 1);`),
  precise_tan: unary(`let angle = $quarter_turns(x);
    return $turned_sin(angle.x, i32(angle.y)) / $turned_sin(angle.x, i32(angle.y) + 1);`),
  precise_atan2: {
    parameters: "y x",
    body: `if ($isnan(x) || $isnan(y)) { return ${nan}; }
      var ratio = min(abs(x), abs(y)) / max(abs(x), abs(y));
      if (abs(x) == abs(y)) { ratio = select(1.0, 0.0, x == 0.0); }
      let steep = ratio > 0.41421357;
      let t = select(ratio, (ratio - 1.0) / (ratio + 1.0), steep);
      ${polynomial(
        "(t * t)",
        series(9, (k) => (-1) ** k / (2 * k + 1)),
      )}
      var angle = t * sum + select(0.0, 0.7853982, steep);
      if (abs(y) > abs(x)) { angle = 1.5707964 - angle; }
      if (bitcast<i32>(x) < 0) { angle = 3.1415927 - angle; }
      return $copysign(angle, y);`,
  },
  precise_atan: unary("return $precise_atan2(x, 1.0);"),
  precise_asin: unary("return $precise_atan2(x, sqrt((1.0 - x) * (1.0 + x)));"),
  precise_acos: unary("return $precise_atan2(sqrt((1.0 - x) * (1.0 + x)), x);"),
};

/** Chebyshev interpolants: of erfc(x) exp(x²) / t in t - 0.4, where t = 2 / (2 + x), and of 1 / gamma(1 + x). */
const erfcFit = [
  0.447502883, 0.580376018, 0.506057572, 0.202474856, -0.107682725, -0.146467771, 0.0354683, 0.0937973738,
];
const gammaFit = [
  1, 0.577215665, -0.65587812, -0.0420026276, 0.166540165, -0.0421979721, -0.0096393812, 0.00722161293,
  -0.00108547114, -0.000227537818,
];

const special: Record<string, LibraryFunction> = {
  small_erf: unary(`${polynomial(
    "(x * x)",
    series(11, (k) => ((-1) ** k * 2) / Math.sqrt(Math.PI) / factorial(k) / (2 * k + 1)),
  )}
    return x * sum;`),
  large_erfc: unary(`if (x > 10.1) { return 0.0; }
    let t = 2.0 / (2.0 + x);
    ${polynomial("(t - 0.4)", erfcFit)}
    return t * sum * exp(-x * x);`),
  erf: unary(`if ($isnan(x) || abs(x) < 1.0) { return $small_erf(x); }
    return $copysign(1.0 - $large_erfc(abs(x)), x);`),
  erfc: unary(`if ($isnan(x) || x < 1.0) { return 1.0 - $erf(x); }
    return $large_erfc(x);`),
  gamma: unary(`if ($isnan(x) || (x < 0.0 && x == trunc(x))) { return ${nan}; }
    if (x > 36.0) { return ${infinity}; }
    if (x < -50.0) { return 0.0 * $precise_sin(3.1415927 * $fmod(x, 2.0)); }
    let whole = round(x);
    let rest = select(x - whole, x, whole == 0.0);
    ${polynomial("rest", gammaFit)}
    var value = 1.0 / sum;
    for (var k = 1.0; k < whole; k += 1.0) { value *= rest + k; }
    for (var k = 0.0; k >= whole; k -= 1.0) { value /= select(rest + k, rest, k == 0.0); }
    return value;`),
  lgamma: unary(`if ($isnan(x)) { return x; }
    if ($isinf(x) || (x <= 0.0 && x == trunc(x))) { return ${infinity}; }
    let size = abs(x);
    if (size < 12.0) { return $precise_log(abs($gamma(x))); }
    let stirling = (size - 0.5) * (log(size) - 1.0) + 0.4189385 + (0.083333336 - 0.0027777778 / size / size) / size;
    if (x > 0.0) { return stirling; }
    return log(3.1415927 / abs(x * $precise_sin(3.1415927 * (x - round(x))))) - stirling;`),
};

export const library: Readonly<Record<string, LibraryFunction | undefined>> = {
  ...bits,
  ...powers,
  ...angles,
  ...special,
};
