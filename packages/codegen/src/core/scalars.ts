import { numberTypes, type ScalarName } from "@warploom/ir";

export function bitsOf(type: ScalarName): number {
  return numberTypes[type].bytes * 8;
}

export function isFloat(type: ScalarName): boolean {
  return numberTypes[type].family === "float";
}

export function isSigned(type: ScalarName): boolean {
  return numberTypes[type].family === "int";
}

export function isUnsigned(type: ScalarName): boolean {
  return numberTypes[type].family === "uint";
}

export function isIntegral(type: ScalarName): boolean {
  return isSigned(type) || isUnsigned(type);
}

/** The unsigned integer of the same size. */
export function unsignedOf(type: ScalarName): ScalarName {
  return `uint${bitsOf(type)}` as ScalarName;
}

/** The type that the core computes in: at least 32 bits. */
export function widened(type: ScalarName): ScalarName {
  return bitsOf(type) >= 32 ? type : isUnsigned(type) ? "uint32" : "int32";
}
