/** Complex numbers. Arithmetic rounds at each step, as a device does; the functions work in float64 and round once. */
import type { PrimitiveMathName } from "@warploom/ir";
import { copySign, power as realPower, type Round } from "./float.ts";

export type Complex = readonly [real: number, imag: number];

export function multiply([a, b]: Complex, [c, d]: Complex, round: Round): Complex {
  return [round(round(a * c) - round(b * d)), round(round(a * d) + round(b * c))];
}

/** Smith's method, as in Python. */
export function divide([a, b]: Complex, [c, d]: Complex, round: Round): Complex {
  if (Math.abs(c) >= Math.abs(d)) {
    const ratio = round(d / c);
    const scale = round(c + round(d * ratio));
    return [round(round(a + round(b * ratio)) / scale), round(round(b - round(a * ratio)) / scale)];
  }
  const ratio = round(c / d);
  const scale = round(round(c * ratio) + d);
  return [round(round(round(a * ratio) + b) / scale), round(round(round(b * ratio) - a) / scale)];
}

export function power([a, b]: Complex, [c, d]: Complex): Complex {
  if (c === 0 && d === 0) return [1, 0];
  if (a === 0 && b === 0) return [0, 0];
  const [radius, angle] = [Math.hypot(a, b), Math.atan2(b, a)];
  const length = realPower(radius, c) / Math.exp(angle * d);
  const phase = angle * c + (d === 0 ? 0 : d * Math.log(radius));
  return [length * Math.cos(phase), length * Math.sin(phase)];
}

/** A zero stays zero against a factor that has overflowed. */
function times(factor: number, large: number): number {
  return factor === 0 ? factor : factor * large;
}

function sqrt([x, y]: Complex): Complex {
  if (Math.abs(y) === Infinity) return [Infinity, y];
  if (x === 0 && y === 0) return [0, y];
  const major = Math.sqrt(Math.abs(x) / 2 + Math.hypot(x / 2, y / 2));
  const minor = Math.abs(y) / (2 * major);
  return x < 0 ? [minor, copySign(major, y)] : [major, copySign(minor, y)];
}

function sinh([x, y]: Complex): Complex {
  return [Math.sinh(x) * Math.cos(y), times(Math.sin(y), Math.cosh(x))];
}

function cosh([x, y]: Complex): Complex {
  return [Math.cosh(x) * Math.cos(y), times(Math.sin(y), Math.sinh(x))];
}

function tanh([x, y]: Complex): Complex {
  if (Math.abs(x) > 40) return [Math.sign(x), 2 * Math.sin(2 * y) * Math.exp(-2 * Math.abs(x))];
  const scale = Math.sinh(x) ** 2 + Math.cos(y) ** 2;
  return [(Math.sinh(x) * Math.cosh(x)) / scale, (Math.sin(y) * Math.cos(y)) / scale];
}

/** Kahan's forms of the inverse functions are products of these two roots, which keep the branch cuts' signed zeros. */
function roots([x, y]: Complex): [belowOne: Complex, aboveMinusOne: Complex] {
  return [sqrt([1 - x, -y]), sqrt([1 + x, y])];
}

function asin(z: Complex): Complex {
  const [[a, b], [c, d]] = roots(z);
  return [Math.atan2(z[0], a * c - b * d), Math.asinh(a * d - b * c)];
}

function acos(z: Complex): Complex {
  const [[a, b], [c, d]] = roots(z);
  return [2 * Math.atan2(a, c), Math.asinh(c * b - d * a)];
}

function acosh(z: Complex): Complex {
  const [real, imag] = acos(z);
  return [Math.abs(imag), copySign(real, z[1])];
}

function atanh([x, y]: Complex): Complex {
  const size = Math.abs(x);
  const real = Math.log1p((4 * size) / ((1 - size) ** 2 + y * y)) / 4;
  return [copySign(real, x), Math.atan2(2 * y, (1 - size) * (1 + size) - y * y) / 2];
}

/** `f(iz) / i`, which turns a hyperbolic function into the circular one and back. */
function rotated(f: (z: Complex) => Complex): (z: Complex) => Complex {
  return ([x, y]) => {
    const [real, imag] = f([-y, x]);
    return [imag, -real];
  };
}

export const complexFunctions: Partial<Record<PrimitiveMathName, (z: Complex) => Complex>> = {
  sqrt,
  exp: ([x, y]) => [Math.exp(x) * Math.cos(y), times(Math.sin(y), Math.exp(x))],
  log: ([x, y]) => [Math.log(Math.hypot(x, y)), Math.atan2(y, x)],
  log10: ([x, y]) => [Math.log10(Math.hypot(x, y)), Math.atan2(y, x) / Math.LN10],
  sinh,
  cosh,
  tanh,
  sin: rotated(sinh),
  cos: ([x, y]) => cosh([-y, x]),
  tan: rotated(tanh),
  asin,
  acos,
  atan: rotated(atanh),
  asinh: rotated(asin),
  acosh,
  atanh,
};
