/**
 * An integer of any size: a number while that is exact, a bigint beyond. Each value has one form, so
 * `===` and `<` work on any two, and 64-bit index arithmetic costs no allocation.
 */
export type Int = number | bigint;

const SAFE = Number.MAX_SAFE_INTEGER;

export function fromBigInt(value: bigint): Int {
  return value >= -SAFE && value <= SAFE ? Number(value) : value;
}

export function add(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const sum = a + b;
    if (sum >= -SAFE && sum <= SAFE) return sum;
  }
  return fromBigInt(BigInt(a) + BigInt(b));
}

export function subtract(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const difference = a - b;
    if (difference >= -SAFE && difference <= SAFE) return difference;
  }
  return fromBigInt(BigInt(a) - BigInt(b));
}

export function multiply(a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const product = a * b;
    if (product === 0) return 0; // never -0
    if (product >= -SAFE && product <= SAFE) return product;
  }
  return fromBigInt(BigInt(a) * BigInt(b));
}

/** Takes the divisor's sign. The divisor is not zero. */
export function floorModulo(a: Int, b: Int): Int {
  const rest = typeof a === "number" && typeof b === "number" ? a % b : fromBigInt(BigInt(a) % BigInt(b));
  if (rest === 0) return 0;
  return rest < 0 === b < 0 ? rest : add(rest, b);
}

/** The divisor is not zero. */
export function floorDivide(a: Int, b: Int): Int {
  const multiple = subtract(a, floorModulo(a, b));
  if (multiple === 0) return 0;
  return typeof multiple === "number" && typeof b === "number"
    ? multiple / b
    : fromBigInt(BigInt(multiple) / BigInt(b));
}

function isInt32(value: Int): value is number {
  return typeof value === "number" && (value | 0) === value;
}

export function and(a: Int, b: Int): Int {
  return isInt32(a) && isInt32(b) ? a & b : fromBigInt(BigInt(a) & BigInt(b));
}

export function or(a: Int, b: Int): Int {
  return isInt32(a) && isInt32(b) ? a | b : fromBigInt(BigInt(a) | BigInt(b));
}

export function xor(a: Int, b: Int): Int {
  return isInt32(a) && isInt32(b) ? a ^ b : fromBigInt(BigInt(a) ^ BigInt(b));
}

/** The values of one integer type, and the operations that depend on its width. */
export class IntegerRange {
  readonly bits: number;
  readonly signed: boolean;
  readonly min: Int;
  readonly max: Int;
  /** The bounds of the values that are numbers: comparing a number with a bigint is slow. */
  private readonly low: number;
  private readonly high: number;

  constructor(bits: number, signed: boolean) {
    this.bits = bits;
    this.signed = signed;
    this.min = fromBigInt(signed ? -(1n << BigInt(bits - 1)) : 0n);
    this.max = fromBigInt((1n << BigInt(signed ? bits - 1 : bits)) - 1n);
    this.low = Number(this.min);
    this.high = Number(this.max);
  }

  holds(value: Int): boolean {
    return typeof value === "number"
      ? value >= this.low && value <= this.high
      : value >= this.min && value <= this.max;
  }

  wrap(value: Int): Int {
    if (this.holds(value)) return value;
    if (typeof value === "number" && this.bits <= 32) {
      const spare = 32 - this.bits;
      return this.signed ? (value << spare) >> spare : (value << spare) >>> spare;
    }
    return fromBigInt(
      this.signed ? BigInt.asIntN(this.bits, BigInt(value)) : BigInt.asUintN(this.bits, BigInt(value)),
    );
  }

  /** Truncates and saturates; NaN is 0. */
  fromFloat(value: number): Int {
    if (Number.isNaN(value)) return 0;
    if (value <= this.low) return this.min;
    if (value >= this.high) return this.max;
    const whole = Math.trunc(value) + 0;
    return Number.isSafeInteger(whole) ? whole : BigInt(whole);
  }

  shiftLeft(value: Int, count: Int): Int {
    return count < 0 || count >= this.bits ? 0 : this.wrap(multiply(value, powerOfTwo(Number(count))));
  }

  shiftRight(value: Int, count: Int): Int {
    if (count < 0 || count >= this.bits) return value < 0 ? -1 : 0;
    return typeof value === "number"
      ? Math.floor(value / 2 ** Number(count))
      : fromBigInt(value >> BigInt(count));
  }

  /** The wrapped power, and whether it is exact. A negative exponent truncates, as in Numba. */
  power(base: Int, exponent: Int): { value: Int; exact: boolean } {
    if (exponent < 0) {
      const odd = floorModulo(exponent, 2) === 1;
      return { value: base === 1 || base === -1 ? (odd ? base : 1) : 0, exact: true };
    }
    let value: Int = 1;
    let exact = true;
    for (const bit of exponent.toString(2)) {
      const next: Int = multiply(multiply(value, value), bit === "1" ? base : 1);
      exact &&= this.holds(next);
      value = this.wrap(next);
    }
    return { value, exact };
  }

  /** The two's complement digits, most significant first. */
  digits(value: Int): string {
    return BigInt.asUintN(this.bits, BigInt(value)).toString(2).padStart(this.bits, "0");
  }
}

function powerOfTwo(exponent: number): Int {
  return exponent < 53 ? 2 ** exponent : 1n << BigInt(exponent);
}
