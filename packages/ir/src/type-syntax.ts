/**
 * Numba's type names and signatures: `f4`, `float32[:, ::1]`, `void(float32[:], int32)`. Beyond Numba's, a tuple
 * is `(int32, float32)` and a fixed array `float32[3]`.
 */
import { refuse, type Origin } from "./diagnostics.ts";
import { volume } from "./launch.ts";
import {
  arrayType,
  fixedArrayType,
  itemTypeOf,
  numberNames,
  tupleType,
  types,
  voidType,
  type ArrayType,
  type FunctionType,
  type NumberName,
  type Type,
} from "./types.ts";

// Short names count bytes. The C names have their sizes on 64-bit Linux; Numba's `float_` is C's float.
const aliases: Readonly<Record<NumberName, string>> = {
  bool: "b1 bool_ boolean",
  int8: "i1 char",
  int16: "i2 short",
  int32: "i4 intc",
  int64: "i8 int_ long_ longlong intp ssize_t",
  uint8: "u1 uchar byte",
  uint16: "u2 ushort",
  uint32: "u4 uintc",
  uint64: "u8 uint ulong ulonglong uintp size_t",
  float32: "f4 float_",
  float64: "f8 double",
  complex64: "c8",
  complex128: "c16",
};

const namedTypes = new Map<string, Type>([
  ["void", voidType],
  ["none", voidType],
  ...numberNames.flatMap((name) =>
    [name, ...aliases[name].split(" ")].map((alias): [string, Type] => [alias, types[name]]),
  ),
]);

const wider = "no GPU has floats wider than 64 bits";
const half = "Warploom has no 16-bit floats";
const refusedTypes = new Map<string, readonly [reason: string, nearest: NumberName]>([
  ["longdouble", [wider, "float64"]],
  ["float128", [wider, "float64"]],
  ["f16", [`${wider} (short names count bytes)`, "float64"]],
  ["complex256", [wider, "complex128"]],
  ["clongdouble", [wider, "complex128"]],
  ["c32", [wider, "complex128"]],
  ["float16", [half, "float32"]],
  ["f2", [half, "float32"]],
]);

const maxFixedItems = 4096;
const maxNesting = 32;

/** Whether a name is one of Numba's for a type, even one that `parseType` refuses. */
export function isTypeName(name: string): boolean {
  return namedTypes.has(name) || refusedTypes.has(name);
}

export interface TypeScope {
  /** Gives the type of a struct's or another dotted name. It is asked first. */
  readonly resolve?: (name: string) => Type | undefined;
  readonly at?: Origin;
}

/** Throws a DiagnosticError that names the column. */
export function parseType(text: string, scope: TypeScope = {}): Type {
  const reader = new TypeReader(text, scope);
  return reader.whole(() => reader.type(0));
}

/** Reads `result(parameters)`, `(parameters)` or bare `parameters`; the last two have a void result. */
export function parseSignature(text: string, scope: TypeScope = {}): FunctionType {
  const reader = new TypeReader(text, scope);
  const listed = reader.whole(() => reader.list("", 0));
  const only = listed.length === 1 ? listed[0] : undefined;
  if (only?.kind === "function") return only;
  const bracketed = only?.kind === "tuple" && /^\s*\(.*\)\s*$/s.test(text);
  return { kind: "function", parameters: bracketed ? only.items : listed, result: voidType };
}

class TypeReader {
  private readonly tokens: RegExpExecArray[];
  private readonly text: string;
  private readonly scope: TypeScope;
  private position = 0;

  constructor(text: string, scope: TypeScope) {
    this.tokens = [...text.matchAll(/[\p{ID_Start}_][\p{ID_Continue}.]*|\d+|::\s*1|\S/gu)];
    this.text = text;
    this.scope = scope;
  }

  whole<T>(read: () => T): T {
    const result = read();
    if (this.peek() !== "") this.expected("the end");
    return result;
  }

  list(close: string, depth: number): Type[] {
    const items: Type[] = [];
    while (this.peek() !== close) {
      items.push(this.type(depth));
      if (!this.accept(",")) break;
    }
    if (close && !this.accept(close)) this.expected(`"," or "${close}"`);
    return items;
  }

  type(depth: number): Type {
    if (depth > maxNesting) this.fail("unsupported", `it nests more than ${maxNesting} deep`);
    let type = this.accept("(") ? tupleType(this.list(")", depth + 1)) : this.named(depth);
    for (; depth <= maxNesting; depth++) {
      if (this.accept("[")) type = /^\d/.test(this.peek()) ? this.fixedArray(type) : this.array(type);
      else if (this.accept("(")) type = this.signature(type, depth);
      else break;
    }
    return type;
  }

  private named(depth: number): Type {
    const name = this.peek();
    if (!/^[\p{ID_Start}_]/u.test(name)) this.expected("a type");
    this.position++;
    const bare = name.replace(/^((numba|nb|np|numpy|types|cuda)\.)+/, "");
    const type = this.scope.resolve?.(name) ?? namedTypes.get(bare);
    if (type) return type;
    if ((bare === "Tuple" || bare === "UniTuple") && this.accept("("))
      return this.numbaTuple(bare, depth + 1);
    const refused = refusedTypes.get(bare);
    if (refused) {
      const message = `The type ${bare} is not supported: ${refused[0]}. The nearest type is ${refused[1]}.`;
      refuse("unsupported", message, this.scope.at);
    }
    return this.fail(
      "unknown-type",
      `${name} is not a type. Use a name such as float32 or int32, or a struct's`,
    );
  }

  /** The rest of Numba's `Tuple((a, b))`, `Tuple([a, b])` or `UniTuple(a, 2)`. */
  private numbaTuple(name: "Tuple" | "UniTuple", depth: number): Type {
    let type: Type;
    if (name === "Tuple") {
      const close = this.accept("(") ? ")" : this.accept("[") ? "]" : this.expected('"(" or "["');
      type = tupleType(this.list(close, depth));
    } else {
      const item = this.type(depth);
      if (!this.accept(",") || !/^[1-9]\d*$/.test(this.peek())) this.expected("a comma and a count above 0");
      const count = Number(this.peek());
      this.position++;
      this.checkItems(item, count);
      type = tupleType(new Array<Type>(count).fill(item));
    }
    if (!this.accept(")")) this.expected('")"');
    return type;
  }

  private signature(result: Type, depth: number): FunctionType {
    if (result.kind === "struct" && /^[\d-]/.test(this.peek())) {
      const advice = `a constructor call makes a value, and a type belongs here. Write ${result.name} alone`;
      this.fail("type-mismatch", advice);
    }
    return { kind: "function", parameters: this.list(")", depth + 1), result };
  }

  private fixedArray(element: Type): Type {
    const shape = this.axes(/^[1-9]\d*$/, "an extent above 0").map(Number);
    this.checkItems(element, volume(shape));
    return fixedArrayType(element, shape);
  }

  private checkItems(element: Type, count: number): void {
    const items = (type: Type): number =>
      type.kind === "tuple" ? type.items.reduce((total, item) => total + items(item), 0) : 1;
    if (count * items(element) > maxFixedItems) {
      this.fail("unsupported", `a fixed array holds at most ${maxFixedItems} items. Use an array of its own`);
    }
  }

  private array(element: Type): ArrayType {
    const noAxes = this.accept("(") && this.accept(")") && this.accept("]");
    const dense = (noAxes ? [] : this.axes(/^:/, '":" or "::1"')).map((axis) => axis !== ":");
    if (element.kind !== "number" && element.kind !== "struct") {
      this.fail("type-mismatch", "an array's elements are numbers or structs");
    }
    const first = dense.indexOf(true);
    if (first !== dense.lastIndexOf(true) || (first > 0 && first < dense.length - 1)) {
      this.fail("syntax", '"::1" belongs on the last axis (C order) or on the first (Fortran order)');
    }
    return arrayType(element, dense.length, first < 0 ? "A" : first === dense.length - 1 ? "C" : "F");
  }

  private axes(pattern: RegExp, what: string): string[] {
    const axes: string[] = [];
    do {
      if (axes.length > 0 && this.peek() === "]") break;
      if (!pattern.test(this.peek())) this.expected(what);
      axes.push(this.peek());
      this.position++;
    } while (this.accept(","));
    if (!this.accept("]")) this.expected('"," or "]"');
    return axes;
  }

  private peek(): string {
    return this.tokens[this.position]?.[0] ?? "";
  }

  private accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.position++;
    return true;
  }

  private expected(what: string): never {
    return this.fail(
      "syntax",
      `expected ${what} at column ${(this.tokens[this.position]?.index ?? this.text.length) + 1}`,
    );
  }

  private fail(code: string, problem: string): never {
    return refuse(code, `In the type "${this.text.slice(0, 200)}": ${problem}.`, this.scope.at);
  }
}

/** `parseType` reads it back, but for a closure, and an array's memory space and known shape. */
export function printType(type: Type): string {
  const list = (items: readonly Type[]): string => items.map(printType).join(", ");
  switch (type.kind) {
    case "void":
      return "void";
    case "number":
    case "struct":
      return type.name;
    case "closure":
      return `function ${type.name}`;
    case "function":
      return `${printType(type.result)}(${list(type.parameters)})`;
    case "array": {
      const dense = type.layout === "C" ? type.ndim - 1 : type.layout === "F" ? 0 : -1;
      const axes = Array.from({ length: type.ndim }, (_, axis) => (axis === dense ? "::1" : ":"));
      return `${printType(type.element)}[${axes.join(", ") || "()"}]`;
    }
    case "tuple": {
      const { element, shape } = fixedArrayShape(type);
      return shape.length > 0 ? `${printType(element)}[${shape.join(", ")}]` : `(${list(type.items)})`;
    }
  }
}

/** The inverse of `fixedArrayType`. Any other type is its own element, with no axes. */
export function fixedArrayShape(type: Type): { readonly element: Type; readonly shape: readonly number[] } {
  const item = type.kind === "tuple" ? itemTypeOf(type) : undefined;
  if (type.kind !== "tuple" || !item) return { element: type, shape: [] };
  const inner = fixedArrayShape(item);
  return { element: inner.element, shape: [type.items.length, ...inner.shape] };
}
