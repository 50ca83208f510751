/** How LLVM spells the core's types and constants. */
import { convertReal, types, type RealValue, type ScalarName } from "@warploom/ir";
import { bitsOf, isFloat } from "../core/scalars.ts";

/** A register or a constant. With one lane it is a scalar, and otherwise a vector. */
export interface Operand {
  readonly type: ScalarName;
  readonly lanes: number;
  readonly text: string;
}

export function scalarOperand(type: ScalarName, text: string): Operand {
  return { type, lanes: 1, text };
}

function vectorType(element: string, lanes: number): string {
  return lanes === 1 ? element : `<${lanes} x ${element}>`;
}

export function llvmType(type: ScalarName, lanes = 1): string {
  if (isFloat(type)) return vectorType(type === "float32" ? "float" : "double", lanes);
  return vectorType(type === "bool" ? "i1" : `i${bitsOf(type)}`, lanes);
}

/** The type of a value in memory, where a bool is a byte. */
export function storedType(type: ScalarName): ScalarName {
  return type === "bool" ? "uint8" : type;
}

/** An operand after its type: `<16 x float> %x`. */
export function typed({ type, lanes, text }: Operand): string {
  return `${llvmType(type, lanes)} ${text}`;
}

/** A type in the name of an intrinsic: `v16f32`. */
export function mangled({ type, lanes }: Pick<Operand, "type" | "lanes">): string {
  const element = isFloat(type) ? `f${bitsOf(type)}` : llvmType(type);
  return lanes === 1 ? element : `v${lanes}${element}`;
}

/** LLVM takes a decimal only if it is exact, and spells every other float as the bits of a double. */
function floatText(value: number): string {
  if (Number.isInteger(value * 64) && Math.abs(value) < 2 ** 32 && !Object.is(value, -0)) {
    return Number.isInteger(value) ? `${value}.0` : String(value);
  }
  const bits = new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, value);
  return `0x${bits.getBigUint64(0).toString(16).toUpperCase().padStart(16, "0")}`;
}

export function literal(value: RealValue, type: ScalarName): Operand {
  if (type === "bool") return scalarOperand(type, String(Number(value) !== 0));
  if (isFloat(type)) return scalarOperand(type, floatText(Number(convertReal(value, types[type]))));
  return scalarOperand(type, String(BigInt.asIntN(bitsOf(type), BigInt(value))));
}

export function vectorLiteral(values: readonly RealValue[], type: ScalarName): Operand {
  const items = values.map((value) => typed(literal(value, type)));
  return { type, lanes: values.length, text: `<${items.join(", ")}>` };
}

/** Bytes as the text between the quotes of an LLVM string. */
export function escapeBytes(bytes: Iterable<number>): string {
  return Array.from(bytes, (byte) =>
    byte < 32 || byte > 126 || byte === 34 || byte === 92
      ? `\\${byte.toString(16).toUpperCase().padStart(2, "0")}`
      : String.fromCharCode(byte),
  ).join("");
}

/** The global with this name, which may be any text. */
export function globalName(name: string): string {
  return /^[A-Za-z_][\w.]*$/.test(name) ? `@${name}` : `@"${escapeBytes(new TextEncoder().encode(name))}"`;
}
