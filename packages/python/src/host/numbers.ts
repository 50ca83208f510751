/** Python's arithmetic, where an int has no width. */
import { giveUp, is, type Complex, type PythonNumber } from "./values.ts";

const maxBits = 4096n;

export function toComplex(value: PythonNumber): Complex {
  return is(value, "complex") ? value : { kind: "complex", real: Number(value), imag: 0 };
}

export function toFloat(value: PythonNumber): number {
  return is(value, "complex") ? giveUp() : Number(value);
}

export function toInteger(value: PythonNumber): bigint {
  if (typeof value === "bigint") return value;
  const float = toFloat(value);
  return Number.isFinite(float) ? BigInt(Math.trunc(float)) : giveUp();
}

export function roundHalfEven(value: number): number {
  return Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value);
}

export function calculate(operator: string, a: PythonNumber, b: PythonNumber): PythonNumber {
  if (is(a, "complex") || is(b, "complex")) return complexResult(operator, toComplex(a), toComplex(b));
  const order = comparison(operator, typeof a === "boolean" ? +a : a, typeof b === "boolean" ? +b : b);
  if (order !== undefined) return order;
  if (typeof a === "number" || typeof b === "number") return floatResult(operator, Number(a), Number(b));
  const result = integerResult(operator, BigInt(a), BigInt(b));
  if (typeof result === "bigint" && BigInt.asIntN(Number(maxBits), result) !== result) giveUp();
  return typeof a === "boolean" && typeof b === "boolean" && "&|^".includes(operator)
    ? result !== 0n
    : result;
}

export function calculateUnary(operator: string, value: PythonNumber): PythonNumber {
  if (is(value, "complex")) {
    return operator === "-"
      ? { ...value, real: -value.real, imag: -value.imag }
      : operator === "+"
        ? value
        : giveUp();
  }
  const number = typeof value === "boolean" ? BigInt(value) : value;
  if (operator === "~") return typeof number === "bigint" ? ~number : giveUp();
  return operator === "-" ? -number : number;
}

function comparison(operator: string, a: bigint | number, b: bigint | number): boolean | undefined {
  const equal = a <= b && a >= b;
  const results: Record<string, boolean> = {
    "<": a < b,
    "<=": a <= b,
    ">": a > b,
    ">=": a >= b,
    "==": equal,
    "!=": !equal,
  };
  return results[operator];
}

function integerResult(operator: string, a: bigint, b: bigint): bigint | number {
  const remainder = (): bigint => (b === 0n ? giveUp() : ((a % b) + b) % b);
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "//":
      return (a - remainder()) / b;
    case "%":
      return remainder();
    case "**":
      if (b < 0n) return floatResult(operator, Number(a), Number(b));
      return b * BigInt(a.toString(2).length - 1) > maxBits ? giveUp() : a ** b;
    case "<<":
      return b < 0n || b > maxBits ? giveUp() : a << b;
    case ">>":
      return b < 0n ? giveUp() : a >> b;
    case "&":
      return a & b;
    case "|":
      return a | b;
    case "^":
      return a ^ b;
    default:
      return floatResult(operator, Number(a), Number(b));
  }
}

function floatResult(operator: string, a: number, b: number): number {
  const remainder = (): number => (a % b !== 0 && a % b < 0 !== b < 0 ? (a % b) + b : a % b);
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    case "/":
      return a / b;
    case "//":
      return Math.round((a - remainder()) / b);
    case "%":
      return remainder();
    case "**":
      // V8's pow is often one unit off for powers of ten, where C's is correctly rounded.
      return a === 10 && Number.isSafeInteger(b) ? Number(`1e${b}`) : a ** b;
    default:
      return giveUp();
  }
}

function complexResult(operator: string, a: Complex, b: Complex): PythonNumber {
  const complex = (real: number, imag: number): Complex => ({ kind: "complex", real, imag });
  const square = b.real * b.real + b.imag * b.imag;
  switch (operator) {
    case "+":
      return complex(a.real + b.real, a.imag + b.imag);
    case "-":
      return complex(a.real - b.real, a.imag - b.imag);
    case "*":
      return complex(a.real * b.real - a.imag * b.imag, a.real * b.imag + a.imag * b.real);
    case "/":
      if (b.imag === 0) return complex(a.real / b.real, a.imag / b.real);
      return complex(
        (a.real * b.real + a.imag * b.imag) / square,
        (a.imag * b.real - a.real * b.imag) / square,
      );
    case "==":
    case "!=":
      return (a.real === b.real && a.imag === b.imag) === (operator === "==");
    default:
      return giveUp();
  }
}
