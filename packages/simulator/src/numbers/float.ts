import type { Int } from "./integer.ts";

/** Rounds a float64 to the precision of a float type. */
export type Round = (value: number) => number;

const scratch = new DataView(new ArrayBuffer(8));

function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

export function copySign(magnitude: number, sign: number): number {
  return isNegative(sign) ? -Math.abs(magnitude) : Math.abs(magnitude);
}

export function roundHalfEven(value: number): number {
  const nearest = Math.round(value);
  return copySign(nearest - value === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest, value);
}

export function minIgnoringNaN(a: number, b: number): number {
  return Number.isNaN(a) ? b : Number.isNaN(b) ? a : Math.min(a, b);
}

export function maxIgnoringNaN(a: number, b: number): number {
  return Number.isNaN(a) ? b : Number.isNaN(b) ? a : Math.max(a, b);
}

/** C's `pow`, which unlike JavaScript's has 1 to any power equal 1. */
export function power(base: number, exponent: number): number {
  return base === 1 || (base === -1 && Math.abs(exponent) === Infinity) ? 1 : base ** exponent;
}

/** Python's `%`: the result takes the divisor's sign. */
export function floorModulo(a: number, b: number): number {
  const rest = a % b;
  if (rest === 0) return copySign(0, b);
  return rest < 0 === b < 0 ? rest : rest + b;
}

/** Python's `//`, which comes from the exact remainder: `1 // 0.1` is 9. */
export function floorDivide(a: number, b: number, round: Round): number {
  if (b === 0) return a / b;
  const rest = a % b;
  let quotient = round(round(a - rest) / b);
  if (rest !== 0 && rest < 0 !== b < 0) quotient = round(quotient - 1);
  if (quotient === 0) return copySign(0, a / b);
  const floor = Math.floor(quotient);
  return quotient - floor > 0.5 ? floor + 1 : floor;
}

/** IEEE 754's remainder: `a - n * b` for the nearest integer n, even on a tie. */
export function remainder(a: number, b: number): number {
  const size = Math.abs(b);
  let rest = Math.abs(a) % (2 * size);
  if (rest + rest > size) {
    rest -= size;
    if (rest + rest >= size) rest -= size;
  }
  return isNegative(a) ? -rest : rest;
}

/** A finite value as `mantissa * 2 ** exponent`, exactly. */
function decompose(value: number): { mantissa: bigint; exponent: number } {
  scratch.setFloat64(0, Math.abs(value));
  const bits = scratch.getBigUint64(0);
  const biased = Number(bits >> 52n);
  const magnitude = BigInt.asUintN(52, bits) + (biased > 0 ? 1n << 52n : 0n);
  return { mantissa: value < 0 ? -magnitude : magnitude, exponent: Math.max(biased, 1) - 1075 };
}

/** The float32 or float64 nearest to `mantissa * 2 ** exponent`, rounded once. */
function compose(mantissa: bigint, exponent: number, bits: number): number {
  const magnitude = mantissa < 0n ? -mantissa : mantissa;
  const [precision, lowestExponent] = bits === 32 ? [24, -149] : [53, -1074];
  const dropped = Math.max(magnitude.toString(2).length - precision, lowestExponent - exponent, 0);
  let kept = magnitude >> BigInt(dropped);
  const twiceRest = 2n * (magnitude - (kept << BigInt(dropped)));
  const unit = 1n << BigInt(dropped);
  if (twiceRest > unit || (twiceRest === unit && kept % 2n === 1n)) kept += 1n;
  // Two steps, because the power alone may overflow or be subnormal.
  const half = Math.trunc((exponent + dropped) / 2);
  const value = Number(kept) * 2 ** half * 2 ** (exponent + dropped - half);
  return (mantissa < 0n ? -1 : 1) * (bits === 32 ? Math.fround(value) : value);
}

export function fusedMultiplyAdd(a: number, b: number, c: number, bits: number): number {
  if (!Number.isFinite(a) || !Number.isFinite(b) || a === 0 || b === 0) return a * b + c;
  if (!Number.isFinite(c)) return c;
  const [x, y, z] = [decompose(a), decompose(b), decompose(c)];
  const productExponent = x.exponent + y.exponent;
  const exponent = Math.min(productExponent, z.exponent);
  const sum =
    ((x.mantissa * y.mantissa) << BigInt(productExponent - exponent)) +
    (z.mantissa << BigInt(z.exponent - exponent));
  return sum === 0n ? 0 : compose(sum, exponent, bits);
}

/** Rounds once: going through float64 would round a large integer twice. */
export function integerToFloat(value: Int, bits: number): number {
  if (typeof value === "bigint") return compose(value, 0, bits);
  return bits === 32 ? Math.fround(value) : value;
}

export function ldexp(value: number, exponent: number, bits: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const parts = decompose(value);
  return compose(parts.mantissa, parts.exponent + Math.max(-2200, Math.min(exponent, 2200)), bits);
}

export function frexp(value: number): [fraction: number, exponent: number] {
  if (value === 0 || !Number.isFinite(value)) return [value, 0];
  const parts = decompose(Math.abs(value));
  const exponent = parts.exponent + parts.mantissa.toString(2).length;
  return [ldexp(value, -exponent, 64), exponent];
}

export function nextAfter(from: number, toward: number, bits: number): number {
  if (Number.isNaN(from) || Number.isNaN(toward)) return NaN;
  if (from === toward) return toward;
  if (from === 0) return copySign(bits === 32 ? 2 ** -149 : Number.MIN_VALUE, toward);
  const step = from < toward === from > 0 ? 1 : -1;
  if (bits === 32) {
    scratch.setFloat32(0, from);
    scratch.setUint32(0, scratch.getUint32(0) + step);
    return scratch.getFloat32(0);
  }
  scratch.setFloat64(0, from);
  scratch.setBigUint64(0, scratch.getBigUint64(0) + BigInt(step));
  return scratch.getFloat64(0);
}
