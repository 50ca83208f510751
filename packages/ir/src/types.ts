export type NumberFamily = "bool" | "int" | "uint" | "float" | "complex";

export const numberTypes = {
  bool: { family: "bool", bytes: 1 },
  int8: { family: "int", bytes: 1 },
  int16: { family: "int", bytes: 2 },
  int32: { family: "int", bytes: 4 },
  int64: { family: "int", bytes: 8 },
  uint8: { family: "uint", bytes: 1 },
  uint16: { family: "uint", bytes: 2 },
  uint32: { family: "uint", bytes: 4 },
  uint64: { family: "uint", bytes: 8 },
  float32: { family: "float", bytes: 4 },
  float64: { family: "float", bytes: 8 },
  complex64: { family: "complex", bytes: 8 },
  complex128: { family: "complex", bytes: 16 },
} as const satisfies Record<string, { family: NumberFamily; bytes: number }>;

export type NumberName = keyof typeof numberTypes;
/** The numbers that fit one register. */
export type ScalarName = Exclude<NumberName, "complex64" | "complex128">;
export const numberNames = Object.keys(numberTypes) as readonly NumberName[];

export interface NumberType {
  readonly kind: "number";
  readonly name: NumberName;
}

/** A tuple whose items share one type is also the fixed array: it takes a run-time index and can be a field. */
export interface TupleType {
  readonly kind: "tuple";
  readonly items: readonly Type[];
}

export interface StructField {
  readonly name: string;
  /** A number, a struct, or a fixed array of those. */
  readonly type: Type;
  readonly offset: number;
}

/** Laid out as NumPy's aligned record. Two structs with the same fields are the same type, whatever their names. */
export interface StructType {
  readonly kind: "struct";
  readonly name: string;
  readonly fields: readonly StructField[];
  readonly bytes: number;
}

export type ElementType = NumberType | StructType;
/** C order, Fortran order, or any strides. A contiguous array of one axis is always C. */
export type Layout = "C" | "F" | "A";
export type MemorySpace = "global" | "shared" | "local" | "constant";

/** A view of memory. With no axes it is a reference to one element, which is how Numba holds a record. */
export interface ArrayType {
  readonly kind: "array";
  readonly element: ElementType;
  readonly ndim: number;
  readonly layout: Layout;
  readonly space: MemorySpace;
  /** Set when every extent is known at compile time. */
  readonly shape?: readonly number[];
}

/** A function chosen at run time. It captures nothing. */
export interface FunctionType {
  readonly kind: "function";
  readonly parameters: readonly Type[];
  readonly result: Type;
}

/** A function known at compile time. At run time it is only the tuple of the values that it captures. */
export interface ClosureType {
  readonly kind: "closure";
  readonly name: string;
  /** Tells apart inner functions that share a name. */
  readonly id: number;
  readonly captures: readonly Type[];
}

export interface VoidType {
  readonly kind: "void";
}

export type Type = NumberType | TupleType | StructType | ArrayType | FunctionType | ClosureType | VoidType;

export const voidType: VoidType = { kind: "void" };

/** One shared object for each number type: `types.float32`. */
export const types = Object.fromEntries(
  numberNames.map((name) => [name, { kind: "number", name }]),
) as Readonly<Record<NumberName, NumberType>>;

export function arrayType(
  element: ElementType,
  ndim: number,
  layout: Layout = "C",
  space: MemorySpace = "global",
): ArrayType {
  return {
    kind: "array",
    element,
    ndim,
    layout: ndim === 0 || (ndim === 1 && layout === "F") ? "C" : layout,
    space,
  };
}

export function tupleType(items: readonly Type[]): TupleType {
  return { kind: "tuple", items };
}

export function fixedArrayType(element: Type, shape: readonly number[]): Type {
  return shape.reduceRight((item, length) => tupleType(new Array<Type>(length).fill(item)), element);
}

export function familyOf(type: Type): NumberFamily | undefined {
  return type.kind === "number" ? numberTypes[type.name].family : undefined;
}

/** Signed or unsigned; bool is not an integer. */
export function isInteger(type: Type): boolean {
  const family = familyOf(type);
  return family === "int" || family === "uint";
}

/** The type of a complex number's parts; any other number is its own. */
export function partType(type: NumberType): NumberType {
  return type.name === "complex64" ? types.float32 : type.name === "complex128" ? types.float64 : type;
}

export function integerRange(name: NumberName): { readonly min: bigint; readonly max: bigint } {
  const { family, bytes } = numberTypes[name];
  const count = family === "bool" ? 2n : 1n << BigInt(bytes * 8);
  return family === "int" ? { min: -count / 2n, max: count / 2n - 1n } : { min: 0n, max: count - 1n };
}

/** The one type of all the items, if this tuple is a fixed array. */
export function itemTypeOf({ items }: TupleType): Type | undefined {
  const [first] = items;
  return first && items.every((item) => sameType(item, first)) ? first : undefined;
}

export function sameType(a: Type, b: Type): boolean {
  return a === b || (a.kind === b.kind && typeKey(a) === typeKey(b));
}

const keys = new WeakMap<Type, string>();

/** Equal for exactly the types that are the same. For maps and caches; people read `printType`. */
export function typeKey(type: Type): string {
  if (type.kind === "number") return type.name;
  let key = keys.get(type);
  if (key === undefined) keys.set(type, (key = compositeKey(type)));
  return key;
}

function compositeKey(type: Exclude<Type, NumberType>): string {
  const list = (items: readonly Type[]): string => items.map(typeKey).join();
  switch (type.kind) {
    case "void":
      return "void";
    case "tuple": {
      const item = itemTypeOf(type);
      return item ? `(${typeKey(item)}*${type.items.length})` : `(${list(type.items)})`;
    }
    case "struct":
      return `{${type.fields.map((field) => `${JSON.stringify(field.name)}@${field.offset}:${typeKey(field.type)}`).join()};${type.bytes}}`;
    case "array":
      return `${typeKey(type.element)}[${type.ndim}${type.layout} ${type.space} ${type.shape?.join("x") ?? "?"}]`;
    case "function":
      return `${typeKey(type.result)}<${list(type.parameters)}>`;
    case "closure":
      return `closure${type.id}<${list(type.captures)}>`;
  }
}
