/** What each rule set makes of two number types. docs/types.md states the rules in words. */
import type { Rules } from "./ast.ts";
import { operators, type OperatorName } from "./operations.ts";
import { familyOf, isInteger, numberTypes, partType, types, type NumberType, type Type } from "./types.ts";

export function isInexact(type: Type): boolean {
  const family = familyOf(type);
  return family === "float" || family === "complex";
}

export function isComplex(type: Type): boolean {
  return familyOf(type) === "complex";
}

export function isUnsigned(type: Type): boolean {
  return familyOf(type) === "uint";
}

export function bytesOf(type: NumberType): number {
  return numberTypes[type.name].bytes;
}

export function integerType(unsigned: boolean, bytes: number): NumberType {
  return types[`${unsigned ? "u" : ""}int${bytes * 8}` as "int32"];
}

export function complexOf(part: NumberType): NumberType {
  return partType(part).name === "float32" ? types.complex64 : types.complex128;
}

export function defaultInteger(rules: Rules): NumberType {
  return rules === "gpu" ? types.int32 : types.int64;
}

export function defaultFloat(rules: Rules): NumberType {
  return rules === "gpu" ? types.float32 : types.float64;
}

/** The float or complex type of two numbers, one of which is inexact. `widens` says which integers need 64 bits. */
function inexactType(a: NumberType, b: NumberType, widens: (integer: NumberType) => boolean): NumberType {
  const wide = [a, b].some((type) => (isInexact(type) ? partType(type).name === "float64" : widens(type)));
  const part = wide ? types.float64 : types.float32;
  return isComplex(a) || isComplex(b) ? complexOf(part) : part;
}

/** The type in which `a + b` is computed. */
export function arithmeticType(rules: Rules, a: NumberType, b: NumberType): NumberType {
  if (isInexact(a) || isInexact(b)) {
    return inexactType(a, b, (type) => rules === "numba" && (bytesOf(type) > 2 || type.name === "uint16"));
  }
  if (rules === "numba") return integerType(isUnsigned(a) && isUnsigned(b), 8);
  const bytes = Math.max(4, bytesOf(a), bytesOf(b));
  return integerType(
    [a, b].some((type) => isUnsigned(type) && bytesOf(type) === bytes),
    bytes,
  );
}

/** The type that a variable takes where two paths meet. */
export function unifyNumbers(rules: Rules, a: NumberType, b: NumberType): NumberType {
  if (a.name === b.name || b.name === "bool") return a;
  if (a.name === "bool") return b;
  if (isInexact(a) || isInexact(b))
    return inexactType(a, b, (type) => rules === "numba" && bytesOf(type) > 2);
  if (isUnsigned(a) === isUnsigned(b)) return bytesOf(a) > bytesOf(b) ? a : b;
  if (rules === "gpu") return arithmeticType(rules, a, b);
  const [unsigned, signed] = isUnsigned(a) ? [a, b] : [b, a];
  if (unsigned.name === "uint64") return types.float64;
  return integerType(false, Math.max(2 * bytesOf(unsigned), bytesOf(signed)));
}

/** The type in which two numbers are compared. */
export function comparisonType(rules: Rules, a: NumberType, b: NumberType): NumberType {
  return isInexact(a) || isInexact(b) ? arithmeticType(rules, a, b) : unifyNumbers(rules, a, b);
}

/** Undefined where the operator does not take these types. */
export function binaryResultType(
  rules: Rules,
  op: OperatorName | "min" | "max",
  a: NumberType,
  b: NumberType,
): NumberType | undefined {
  const complex = isComplex(a) || isComplex(b);
  if (op === "min" || op === "max") {
    return complex || a.name === "bool" || b.name === "bool" ? undefined : unifyNumbers(rules, a, b);
  }
  const common = arithmeticType(rules, a, b);
  switch (operators[op].typing) {
    case "arithmetic":
      return common;
    case "trueDivision":
      return isInexact(common) ? common : defaultFloat(rules);
    case "floorDivision":
      return complex ? undefined : common;
    case "power":
      // Numba resolves `bool ** int32` to its `float32 ** int32` overload.
      if (rules === "numba" && a.name === "bool" && b.name === "int32") return types.float32;
      return familyOf(a) === "float" && isInteger(b) ? a : common;
    case "shift":
      return isInexact(common) ? undefined : arithmeticType(rules, a, a);
    case "bitwise":
      return isInexact(common) ? undefined : a.name === "bool" && b.name === "bool" ? a : common;
    case "ordering":
      return complex ? undefined : types.bool;
    case "equality":
      return types.bool;
    default:
      return undefined;
  }
}
