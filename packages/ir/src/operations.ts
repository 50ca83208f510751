/**
 * The operation table. Inference, the node catalog and the Python reader and printer are driven by it.
 *
 * On every device:
 * - Integers wrap. `//` and `%` floor; on integers both give 0 for a zero divisor and for `MIN // -1`.
 *   On floats they follow NumPy's `floor_divide` and `remainder`.
 * - A shift by the width or more, or by a negative count, gives 0, or the sign for a signed `>>`.
 * - `**` with an integer exponent multiplies by repeated squaring, from the exponent's lowest bit up. A negative
 *   exponent then gives 1 / that for a float or complex base; for an integer base 0, unless the base is 1 or -1.
 * - `min` and `max` ignore NaN.
 * - `a * b + c` may fuse. Nothing else is reordered unless the kernel asks for `fastmath`.
 */

export type OperatorTyping =
  | "arithmetic"
  | "trueDivision"
  | "floorDivision"
  | "power"
  | "shift"
  | "bitwise"
  | "ordering"
  | "equality"
  | "sign"
  | "invert"
  | "not";

interface OperatorEntry {
  readonly title: string;
  /** As Python spells it. */
  readonly symbol: string;
  readonly inputs: readonly string[];
  /** Python's: a higher number binds tighter. `or` is 2, `and` 3, and a conditional expression 1. */
  readonly precedence: number;
  readonly typing: OperatorTyping;
  readonly help: string;
}

function operator(
  title: string,
  symbol: string,
  arity: 1 | 2,
  precedence: number,
  typing: OperatorTyping,
  help: string,
): OperatorEntry {
  return { title, symbol, inputs: arity === 1 ? ["a"] : ["a", "b"], precedence, typing, help };
}

// prettier-ignore
export const operators = {
  add: operator("Add", "+", 2, 10, "arithmetic", "The sum. Integers wrap around."),
  sub: operator("Subtract", "-", 2, 10, "arithmetic", "The difference. Integers wrap around."),
  mul: operator("Multiply", "*", 2, 11, "arithmetic", "The product. Integers wrap around."),
  div: operator("Divide", "/", 2, 11, "trueDivision", "The quotient as a float, even of two integers."),
  floordiv: operator("Floor divide", "//", 2, 11, "floorDivision", "The quotient, rounded down. An integer divided by 0 gives 0."),
  mod: operator("Modulo", "%", 2, 11, "floorDivision", "The remainder, with the sign of b. An integer modulo 0 gives 0."),
  pow: operator("Power", "**", 2, 13, "power", "a to the power b. An integer b keeps the precision of a."),
  lshift: operator("Shift left", "<<", 2, 9, "shift", "Moves the bits of a up by b. A count of the width or more gives 0."),
  rshift: operator("Shift right", ">>", 2, 9, "shift", "Moves the bits of a down by b, keeping its sign."),
  bitand: operator("Bit and", "&", 2, 8, "bitwise", "The bits set in both."),
  bitxor: operator("Bit xor", "^", 2, 7, "bitwise", "The bits set in exactly one."),
  bitor: operator("Bit or", "|", 2, 6, "bitwise", "The bits set in either."),
  lt: operator("Less than", "<", 2, 5, "ordering", "True if a is less than b."),
  le: operator("Less or equal", "<=", 2, 5, "ordering", "True if a is at most b."),
  gt: operator("Greater than", ">", 2, 5, "ordering", "True if a is greater than b."),
  ge: operator("Greater or equal", ">=", 2, 5, "ordering", "True if a is at least b."),
  eq: operator("Equal", "==", 2, 5, "equality", "True if a equals b. NaN equals nothing."),
  ne: operator("Not equal", "!=", 2, 5, "equality", "True if a differs from b."),
  neg: operator("Negate", "-", 1, 12, "sign", "The value with its sign changed."),
  pos: operator("Plus", "+", 1, 12, "sign", "The value itself, widened as arithmetic widens it."),
  invert: operator("Bit not", "~", 1, 12, "invert", "Flips every bit."),
  not: operator("Not", "not", 1, 4, "not", "True if a is false or zero."),
} as const;

export type OperatorName = keyof typeof operators;

export type MathTyping =
  /** Floats in, the same float out. Integers become floats first. */
  | "real"
  /** As `real`, and also complex in, complex out. */
  | "analytic"
  /** A float or a complex number in, bool out. */
  | "classify"
  /** An integer in, the same type out. */
  | "bits"
  /** Has a rule of its own in inference. */
  | "special";

export interface MathEntry {
  readonly title: string;
  /** As a Numba user writes it. A formula also takes the key of the entry. */
  readonly python: string;
  readonly inputs: readonly string[];
  /** How many of the last inputs may be left out. */
  readonly optional?: number;
  /** Takes any number of further inputs. */
  readonly variadic?: boolean;
  readonly typing: MathTyping;
  readonly help: string;
}

function math(title: string, python: string, inputs: string, typing: MathTyping, help: string): MathEntry {
  return { title, python, inputs: inputs.split(" "), typing, help };
}

/** The functions that reach the typed AST, and so every back end. */
// prettier-ignore
export const primitiveMath = {
  sqrt: math("Square root", "math.sqrt", "x", "analytic", "The square root; NaN for a negative float."),
  cbrt: math("Cube root", "cuda.cbrt", "x", "real", "The cube root."),
  exp: math("Exponential", "math.exp", "x", "analytic", "e to the power x."),
  exp2: math("Exponential, base 2", "math.exp2", "x", "real", "2 to the power x."),
  expm1: math("Exponential minus 1", "math.expm1", "x", "real", "exp(x) - 1, accurate near 0."),
  log: math("Logarithm", "math.log", "x", "analytic", "The natural logarithm."),
  log2: math("Logarithm, base 2", "math.log2", "x", "real", "The logarithm to base 2."),
  log10: math("Logarithm, base 10", "math.log10", "x", "analytic", "The logarithm to base 10."),
  log1p: math("Logarithm of 1 + x", "math.log1p", "x", "real", "log(1 + x), accurate near 0."),
  sin: math("Sine", "math.sin", "x", "analytic", "The sine of x radians."),
  cos: math("Cosine", "math.cos", "x", "analytic", "The cosine of x radians."),
  tan: math("Tangent", "math.tan", "x", "analytic", "The tangent of x radians."),
  asin: math("Arc sine", "math.asin", "x", "analytic", "The angle whose sine is x."),
  acos: math("Arc cosine", "math.acos", "x", "analytic", "The angle whose cosine is x."),
  atan: math("Arc tangent", "math.atan", "x", "analytic", "The angle whose tangent is x."),
  atan2: math("Angle of a point", "math.atan2", "y x", "real", "The angle of the point (x, y), from -π to π."),
  sinh: math("Hyperbolic sine", "math.sinh", "x", "analytic", "The hyperbolic sine."),
  cosh: math("Hyperbolic cosine", "math.cosh", "x", "analytic", "The hyperbolic cosine."),
  tanh: math("Hyperbolic tangent", "math.tanh", "x", "analytic", "The hyperbolic tangent."),
  asinh: math("Inverse hyperbolic sine", "math.asinh", "x", "analytic", "The inverse of sinh."),
  acosh: math("Inverse hyperbolic cosine", "math.acosh", "x", "analytic", "The inverse of cosh."),
  atanh: math("Inverse hyperbolic tangent", "math.atanh", "x", "analytic", "The inverse of tanh."),
  erf: math("Error function", "math.erf", "x", "real", "The error function."),
  erfc: math("Complementary error function", "math.erfc", "x", "real", "1 - erf(x), accurate for large x."),
  gamma: math("Gamma", "math.gamma", "x", "real", "The gamma function."),
  lgamma: math("Log gamma", "math.lgamma", "x", "real", "The logarithm of the magnitude of gamma(x)."),
  floor: math("Floor", "math.floor", "x", "real", "The largest whole number not above x, as a float."),
  ceil: math("Ceiling", "math.ceil", "x", "real", "The smallest whole number not below x, as a float."),
  trunc: math("Truncate", "math.trunc", "x", "real", "x without its fraction, as a float."),
  rint: math("Nearest whole", "np.rint", "x", "real", "The nearest whole number, as a float. Halves go to the even one."),
  hypot: math("Hypotenuse", "math.hypot", "x y", "real", "sqrt(x² + y²), without overflow on the way."),
  copysign: math("Copy sign", "math.copysign", "x sign", "real", "The magnitude of x with the sign of the other."),
  fmod: math("Float remainder", "math.fmod", "x y", "real", "The remainder of x / y, with the sign of x."),
  remainder: math("IEEE remainder", "math.remainder", "x y", "real", "x minus the nearest multiple of y."),
  nextafter: math("Next float", "math.nextafter", "x toward", "real", "The float next to x in the given direction."),
  fma: math("Fused multiply-add", "cuda.fma", "a b c", "real", "a * b + c with one rounding."),
  isnan: math("Is NaN", "math.isnan", "x", "classify", "True if x is not a number."),
  isinf: math("Is infinite", "math.isinf", "x", "classify", "True if x is plus or minus infinity."),
  isfinite: math("Is finite", "math.isfinite", "x", "classify", "True unless x is NaN or infinite."),
  popc: math("Count set bits", "cuda.popc", "x", "bits", "How many bits are 1."),
  clz: math("Count leading zeros", "cuda.clz", "x", "bits", "How many bits are 0 above the highest 1; the width for 0."),
  ffs: math("Find first set bit", "cuda.ffs", "x", "bits", "The place of the lowest 1, counting from 1; 0 for 0."),
  brev: math("Reverse bits", "cuda.brev", "x", "bits", "The bits in the opposite order."),
  abs: math("Absolute value", "abs", "x", "special", "The magnitude. It keeps the type, but a complex number gives a float."),
  min: { ...math("Minimum", "min", "a b", "special", "The smaller value. NaN is ignored."), variadic: true },
  max: { ...math("Maximum", "max", "a b", "special", "The larger value. NaN is ignored."), variadic: true },
  ldexp: math("Scale by a power of 2", "math.ldexp", "x exponent", "special", "x * 2 ** exponent."),
  frexp: math("Split exponent", "math.frexp", "x", "special", "The pair (m, e) with x = m * 2 ** e and 0.5 ≤ |m| < 1."),
} as const;

/** The functions that inference rewrites in terms of the others. */
// prettier-ignore
const derivedMath = {
  fabs: math("Float magnitude", "math.fabs", "x", "special", "The magnitude, as a float."),
  fpow: math("Float power", "math.pow", "x y", "special", "x to the power y, as a float."),
  degrees: math("To degrees", "math.degrees", "x", "special", "Radians to degrees."),
  radians: math("To radians", "math.radians", "x", "special", "Degrees to radians."),
  modf: math("Split fraction", "math.modf", "x", "special", "The pair (fraction, whole part), both with the sign of x."),
  round: { ...math("Round", "round", "x digits", "special", "The nearest integer, halves to the even one; with digits, a float."), optional: 1 },
  divmod: math("Quotient and remainder", "divmod", "a b", "special", "The pair (a // b, a % b)."),
  int: math("To integer", "int", "x", "special", "Drops the fraction. An integer keeps its type."),
  float: math("To float", "float", "x", "special", "The value as a float. A float keeps its type."),
  complex: { ...math("Complex number", "complex", "real imag", "special", "A complex number from its parts."), optional: 1 },
  conjugate: math("Conjugate", "np.conj", "z", "special", "The number with its imaginary part negated."),
  phase: math("Phase", "cmath.phase", "z", "special", "The angle of a complex number."),
  polar: math("To polar", "cmath.polar", "z", "special", "The pair (magnitude, angle)."),
  rect: math("From polar", "cmath.rect", "r angle", "special", "A complex number from its magnitude and angle."),
  len: math("Length", "len", "x", "special", "The extent of an array's first axis, or a tuple's length."),
} as const;

export const mathFunctions = { ...primitiveMath, ...derivedMath } as const;
export type PrimitiveMathName = keyof typeof primitiveMath;
export type MathName = keyof typeof mathFunctions;
