/** Numba's types and NumPy's dtypes, as host values. */
import {
  arrayType,
  DiagnosticError,
  fixedArrayType,
  isTypeName,
  numberTypes,
  parseType,
  structType,
  types,
  volume,
  type ElementType,
  type NumberName,
  type NumberType,
  type Type,
} from "@warploom/ir";
import { giveUp, is, type Value } from "./values.ts";

/** The name of a record until it is assigned to a variable. */
export const anonymousRecord = "Record";
const maxFieldItems = 4096;

/** The names that mean another type in NumPy than in Numba, or that only NumPy has. */
const numpyNames = new Map(
  Object.entries({
    int: "int64",
    long: "int64",
    float: "float64",
    float_: "float64",
    single: "float32",
    half: "float16",
    byte: "int8",
    ubyte: "uint8",
    bool8: "bool",
    complex: "complex128",
    complex_: "complex128",
    csingle: "complex64",
    cdouble: "complex128",
    "?": "bool",
    b: "int8",
    B: "uint8",
    h: "int16",
    H: "uint16",
    i: "int32",
    I: "uint32",
    l: "int64",
    q: "int64",
    L: "uint64",
    Q: "uint64",
    f: "float32",
    d: "float64",
  }),
);

/** The name, in Numba's syntax, of the type that `np.float32`, `numba.f4`, `float` or `"<i4"` stands for. */
export function typeNameOf(value: Value): string | undefined {
  let name: string | undefined;
  if (typeof value === "string") name = value.replace(/^[<=|]/, "");
  else if (is(value, "external")) {
    const [, module, last = ""] = /^(?:(np|numba|cuda)\.)?(\w{2,})$/.exec(value.path) ?? [];
    if (module === "numba" || module === "cuda") return isTypeName(last) ? last : undefined;
    name = last;
  }
  if (name === undefined) return undefined;
  return numpyNames.get(name) ?? (isTypeName(name) ? name : undefined);
}

export function toType(value: Value): Type {
  if (is(value, "type")) return value.type;
  if (is(value, "list")) return recordType(value.items);
  if (is(value, "dict")) {
    const [names, formats] = ["names", "formats"].map(
      (key) => value.entries.find(([name]) => name === key)?.[1],
    );
    if (!is(names, "list", "tuple") || !is(formats, "list", "tuple")) giveUp();
    return recordType(
      names.items.map((name, i) => ({ kind: "tuple", items: [name, formats.items[i] ?? null] })),
    );
  }
  try {
    return parseType(typeNameOf(value) ?? giveUp());
  } catch (error) {
    if (error instanceof DiagnosticError) giveUp();
    throw error;
  }
}

export function toElementType(value: Value): ElementType {
  const type = toType(value);
  return type.kind === "number" || type.kind === "struct" ? type : giveUp();
}

export function toShape(value: Value): number[] {
  const extents = is(value, "tuple", "list") ? value.items : [value];
  return extents.map((extent) => (typeof extent === "bigint" ? Number(extent) : giveUp()));
}

function recordType(fields: readonly Value[]): Type {
  if (fields.length === 0) giveUp();
  const declared = fields.map((field) => {
    const [name, format = null, extents] = is(field, "tuple") ? field.items : giveUp();
    const [element = null, shape] = is(format, "tuple") ? format.items : [format, extents];
    const axes = shape === undefined ? [] : toShape(shape);
    if (typeof name !== "string" || axes.some((axis) => axis < 1) || volume(axes) > maxFieldItems) giveUp();
    return { name, type: fixedArrayType(toElementType(element), axes) };
  });
  return structType(anonymousRecord, declared);
}

/** `float32[:, ::1]` */
export function subscriptType(element: Value, index: Value): Type {
  const axes = is(index, "tuple") ? index.items : [index];
  const dense = axes.map((axis) => (is(axis, "slice") ? axis.step === 1n : giveUp()));
  return arrayType(toElementType(element), axes.length, dense.at(-1) ? "C" : dense[0] ? "F" : "A");
}

/** NumPy's `result_type` of two dtypes. */
export function commonType(a: NumberType, b: NumberType): NumberType {
  const rank = ({ name }: NumberType): number =>
    ["bool", "uint", "int", "float", "complex"].indexOf(numberTypes[name].family);
  const [low, high] = (rank(a) <= rank(b) ? [a, b] : [b, a]).map(({ name }) => numberTypes[name]);
  if (!low || !high) giveUp();
  let needed: number = low.bytes;
  if (low.family !== high.family && low.family !== "bool") {
    const asFloat = low.family === "float" ? low.bytes : Math.min(8, 2 * low.bytes);
    needed = high.family === "int" ? 2 * low.bytes : high.family === "float" ? asFloat : 2 * asFloat;
  }
  const name = high.family === "bool" ? "bool" : `${high.family}${8 * Math.max(needed, high.bytes)}`;
  return Object.hasOwn(types, name) ? types[name as NumberName] : types.float64;
}
