/** The functions of Python, `math`, NumPy and Numba that constants are commonly made with. */
import {
  arrayType,
  familyOf,
  integerRange,
  isInteger,
  partType,
  tupleType,
  types,
  type ElementType,
} from "@warploom/ir";
import { sourceFile } from "../source/file.ts";
import {
  buildArray,
  combine,
  copyOf,
  fill,
  inexactType,
  numberAt,
  plainNumber,
  reshape,
  sequence,
  toArray,
  transpose,
} from "./arrays.ts";
import { commonType, toElementType, toShape, toType, typeNameOf } from "./dtypes.ts";
import { nativePrefix, numpyMathNames } from "./externals.ts";
import { calculate, roundHalfEven, toComplex, toFloat, toInteger } from "./numbers.ts";
import { binary, equal, isOpaque, itemsOf, joinText, subscript, truthOf } from "./operators.ts";
import { bind, newScope } from "./scope.ts";
import {
  attempt,
  external,
  giveUp,
  is,
  tuple,
  type Arguments,
  type Namespace,
  type NumpyArray,
  type PythonNumber,
  type Value,
} from "./values.ts";

type Given = Value | undefined;
/** The parameters' names, and the function of their values. With the names `*`, it takes any number of values. */
type Entry = readonly [parameters: string, compute: (...args: Given[]) => Value];

const need = (value: Given): Value => (value === undefined ? giveUp() : value);
const float = (value: Given): number => toFloat(plainNumber(value));
const integer = (value: Given): bigint => toInteger(plainNumber(value));
const list = (items: Value[]): Value => ({ kind: "list", items });
const items = (value: Given): Value[] => itemsOf(need(value));
const array = (value: Given, dtype?: Given): NumpyArray => toArray(need(value), optionalType(dtype));
const optionalType = (dtype: Given): ElementType | undefined =>
  dtype === undefined || dtype === null ? undefined : toElementType(dtype);

const realFunctions = new Map<string, (...args: number[]) => number>([
  ..."sqrt cbrt exp expm1 log log2 log10 log1p sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh hypot floor ceil trunc"
    .split(" ")
    .map((name) => [name, Math[name as "hypot"]] as const),
  ["log", (x, base) => (base === undefined ? Math.log(x) : Math.log(x) / Math.log(base))],
  ["exp2", (x) => 2 ** x],
  ["pow", (x, y) => toFloat(calculate("**", x, y))],
  ["fabs", Math.abs],
  ["rint", roundHalfEven],
  ["radians", (x) => x * (Math.PI / 180)],
  ["degrees", (x) => x * (180 / Math.PI)],
]);

function parseNumber(value: Given): PythonNumber {
  if (typeof value !== "string") return plainNumber(value);
  const text = value
    .trim()
    .toLowerCase()
    .replace(/^([+-]?)inf(inity)?$/, "$1Infinity");
  return /^-?\d+$/.test(text)
    ? BigInt(text)
    : Number.isNaN(Number(text)) && text !== "nan"
      ? giveUp()
      : Number(text);
}

function range(...bounds: Given[]): bigint[] {
  const [start = 0n, stop = 0n, step = 1n] = (bounds.length === 1 ? [0n, ...bounds] : bounds).map(integer);
  return sequence(Math.max(0, Math.ceil(Number(stop - start) / Number(step)))).map(
    (i) => start + BigInt(i) * step,
  );
}

function extreme(operator: "<" | ">", args: readonly Given[]): Value {
  const [first, ...rest] = args.length === 1 ? items(args[0]) : args.map(need);
  return rest.reduce((best, next) => (truthOf(binary(operator, next, best)) ? next : best), need(first));
}

function absolute(value: PythonNumber): PythonNumber {
  if (is(value, "complex")) return Math.hypot(value.real, value.imag);
  return typeof value === "number" ? Math.abs(value) : BigInt(value) < 0n ? -BigInt(value) : BigInt(value);
}

function filled(
  shape: Given,
  value: PythonNumber,
  dtype: Given,
  fallback: ElementType = types.float64,
): NumpyArray {
  return buildArray(optionalType(dtype) ?? fallback, toShape(need(shape)), () => value);
}

function flatItems(value: Given): Value[] {
  return itemsOf(reshape(array(value), [-1]));
}

function total(value: Given): Value {
  const { dtype } = array(value);
  const isExact = isInteger(dtype) || familyOf(dtype) === "bool";
  const sum = flatItems(value)
    .map(plainNumber)
    .reduce((a, b) => calculate("+", a, b), 0n);
  return toArray(sum, isExact ? (familyOf(dtype) === "uint" ? types.uint64 : types.int64) : dtype);
}

function arange(start: Given, stop: Given, step: Given, dtype: Given): NumpyArray {
  const [first = 0n, last = 0n, by = 1n] = (
    stop === undefined ? [0n, start, step ?? 1n] : [start, stop, step ?? 1n]
  ).map(plainNumber);
  const natural = [first, last, by].every((bound) => typeof bound === "bigint") ? types.int64 : types.float64;
  const length = Math.max(0, Math.ceil((toFloat(last) - toFloat(first)) / toFloat(by)));
  const delta = calculate("-", calculate("+", first, by), first);
  return buildArray(optionalType(dtype) ?? natural, [length], (i) =>
    calculate("+", first, calculate("*", BigInt(i), delta)),
  );
}

function linspace(
  start: Given,
  stop: Given,
  count: Given = 50n,
  endpoint: Given = true,
  dtype?: Given,
): NumpyArray {
  const steps = float(count) - (truthOf(endpoint) ? 1 : 0);
  const step = (float(stop) - float(start)) / (steps || 1);
  return buildArray(optionalType(dtype) ?? types.float64, [float(count)], (i) =>
    i > 0 && i === steps ? float(stop) : i * step + float(start),
  );
}

export function namespaceOf(name: string, members: Iterable<readonly [string, Value]>): Namespace {
  const scope = newScope(sourceFile(""));
  for (const [member, value] of members) bind(scope, { name: member, value });
  return { kind: "namespace", name, scope };
}

function limits(dtype: Given): Value {
  const type = toElementType(need(dtype));
  if (type.kind !== "number") giveUp();
  if (isInteger(type)) return namespaceOf("iinfo", Object.entries(integerRange(type.name)));
  const [eps, max, tiny] =
    partType(type) === types.float32
      ? [2 ** -23, 3.4028234663852886e38, 2 ** -126]
      : [Number.EPSILON, Number.MAX_VALUE, 2 ** -1022];
  const members = Object.entries({ eps, max, min: -max, tiny, smallest_normal: tiny });
  return namespaceOf(
    "finfo",
    members.map(([name, value]) => [name, toArray(value, partType(type))]),
  );
}

function zip(...sequences: Given[]): Value {
  const columns = sequences.map(items);
  return list(
    sequence(Math.min(...columns.map(({ length }) => length))).map((i) =>
      tuple(columns.map((column) => column[i] ?? null)),
    ),
  );
}

const asType: Entry = ["dtype align", (dtype) => ({ kind: "type", type: toType(need(dtype)) })];
const asArray: Entry = ["object dtype order", (object, dtype) => array(object, dtype)];

// prettier-ignore
const functions = new Map<string, Entry>(Object.entries({
  int: ["x", (x) => toInteger(parseNumber(x))],
  float: ["x", (x) => toFloat(parseNumber(x))],
  bool: ["x", (x) => truthOf(need(x))],
  complex: ["real imag", (real, imag) => imag === undefined ? toComplex(plainNumber(real)) : { kind: "complex", real: float(real), imag: float(imag) }],
  str: ["x", (x) => joinText([need(x)])],
  abs: ["x", (x) => (is(x, "array") ? callLibrary("np.abs", { args: [x], keywords: new Map() }) : absolute(plainNumber(x)))],
  round: ["number ndigits", (x, digits) => digits === undefined ? toInteger(roundHalfEven(float(x))) : roundHalfEven(float(x) * 10 ** float(digits)) / 10 ** float(digits)],
  pow: ["base exp", (base, exponent) => binary("**", need(base), need(exponent))],
  divmod: ["a b", (a, b) => tuple(["//", "%"].map((operator) => binary(operator, need(a), need(b))))],
  min: ["*", (...args) => extreme("<", args)],
  max: ["*", (...args) => extreme(">", args)],
  sum: ["iterable start", (values, start = 0n) => items(values).reduce((a, b) => binary("+", a, b), start)],
  len: ["x", (x) => BigInt(is(x, "array") ? (x.shape[0] ?? giveUp()) : items(x).length)],
  tuple: ["x", (x) => tuple(items(x))],
  list: ["x", (x) => list(x === undefined ? [] : items(x))],
  range: ["*", (...bounds) => tuple(range(...bounds))],
  reversed: ["x", (x) => list(items(x).reverse())],
  enumerate: ["iterable start", (values, start = 0n) => list(items(values).map((item, i) => tuple([integer(start) + BigInt(i), item])))],
  zip: ["*", zip],
  staticmethod: ["f", need],
  "math.factorial": ["n", (n) => range(n).reduce<PythonNumber>((product, i) => calculate("*", product, i + 1n), 1n)],
  "math.prod": ["iterable", (values) => items(values).reduce((a, b) => binary("*", a, b), 1n)],
  "cuda.is_available": ["", () => true],
  "cuda.cg.this_grid": ["", () => external("cuda.cg.grid")],
  "cuda.declare_device": ["name sig link use_cooperative abi", (name) => external(`${nativePrefix}${joinText([need(name)])}`)],
  "cffi.FFI": ["", () => external("cuda.ffi")],
  "collections.namedtuple": ["typename field_names", (name, fields) => ({ ...namespaceOf(joinText([need(name)]), []), fields: typeof fields === "string" ? fields.trim().split(/[\s,]+/) : items(fields).map((field) => joinText([field])) })],
  "numba.from_dtype": asType,
  "numba.as_dtype": asType,
  "numba.typeof": ["value", (value) => { const { dtype, shape } = array(is(value, "tuple", "list") ? undefined : value); return { kind: "type", type: shape.length > 0 ? arrayType(dtype, shape.length) : dtype }; }],
  "numba.Array": ["dtype ndim layout readonly", (dtype, ndim, layout) => ({ kind: "type", type: arrayType(toElementType(need(dtype)), sequence(float(ndim)).length, layout === "C" || layout === "F" ? layout : "A") })],
  "numba.UniTuple": ["dtype count", (dtype, count) => ({ kind: "type", type: tupleType(sequence(float(count)).map(() => toType(need(dtype)))) })],
  "numba.Tuple": ["types", (members) => ({ kind: "type", type: tupleType(items(members).map(toType)) })],
  "np.dtype": asType,
  "np.iinfo": ["dtype", limits],
  "np.finfo": ["dtype", limits],
  "np.array": ["object dtype order copy", (object, dtype) => copyOf(array(object, dtype))],
  "np.asarray": asArray,
  "np.ascontiguousarray": asArray,
  "np.asfortranarray": asArray,
  "cuda.to_device": ["obj stream", (object) => copyOf(array(object))],
  "np.copy": ["a order", (a) => copyOf(array(a))],
  "np.astype": ["x dtype order copy", (x, dtype) => copyOf(array(x, dtype))],
  "np.zeros": ["shape dtype order", (shape, dtype) => filled(shape, 0, dtype)],
  "np.empty": ["shape dtype order", (shape, dtype) => filled(shape, 0, dtype)],
  "np.ones": ["shape dtype order", (shape, dtype) => filled(shape, 1, dtype)],
  "np.full": ["shape fill_value dtype order", (shape, value, dtype) => filled(shape, plainNumber(value), dtype, array(value).dtype)],
  "np.zeros_like": ["a dtype", (a, dtype) => filled(tuple(array(a).shape.map(BigInt)), 0, dtype, array(a).dtype)],
  "np.ones_like": ["a dtype", (a, dtype) => filled(tuple(array(a).shape.map(BigInt)), 1, dtype, array(a).dtype)],
  "np.eye": ["N M k dtype", (n, m = n, k = 0n, dtype) => buildArray(optionalType(dtype) ?? types.float64, [float(n), float(m)], (i) => (i % float(m)) - Math.floor(i / float(m)) === float(k))],
  "np.arange": ["start stop step dtype", arange],
  "np.linspace": ["start stop num endpoint dtype", linspace],
  "np.reshape": ["*", (a, ...shape) => reshape(array(a), shape.flatMap((part) => toShape(need(part))))],
  "np.ravel": ["a", (a) => reshape(array(a), [-1])],
  "np.flatten": ["a", (a) => copyOf(reshape(array(a), [-1]))],
  "np.transpose": ["a", (a) => transpose(array(a))],
  "np.concatenate": ["arrays", (arrays) => array(list(items(arrays).flatMap((part) => itemsOf(array(part)))))],
  "np.stack": ["arrays", (arrays) => array(list(items(arrays)))],
  "np.outer": ["a b", (a, b) => binary("*", reshape(array(a), [-1, 1]), reshape(array(b), [-1]))],
  "np.power": ["x y", (x, y) => binary("**", array(x), need(y))],
  "np.square": ["x", (x) => binary("*", array(x), array(x))],
  "np.abs": ["x", (x) => { const a = array(x); return buildArray(a.dtype.kind === "number" ? partType(a.dtype) : giveUp(), a.shape, (i) => absolute(numberAt(a, i))); }],
  "np.sum": ["a", total],
  "np.prod": ["a", (a) => flatItems(a).reduce((x, y) => binary("*", x, y), 1n)],
  "np.min": ["a", (a) => extreme("<", [list(flatItems(a))])],
  "np.max": ["a", (a) => extreme(">", [list(flatItems(a))])],
  "np.item": ["a", plainNumber],
  "np.fill": ["a value", (a, value) => { fill(array(a), need(value)); return null; }],
  "list.append": ["self item", (self, item) => (is(self, "list") ? (self.items.push(need(item)), null) : giveUp())],
  "dict.get": ["self key default", (self, key, fallback = null) => items(self).some((own) => equal(own, need(key))) ? subscript(need(self), need(key)) : fallback],
} satisfies Record<string, Entry>));

function realFunction(path: string): Entry | undefined {
  const [module, name = ""] = path.split(".");
  const compute = realFunctions.get(numpyMathNames.get(name) ?? name);
  if (!compute) return undefined;
  if (module === "math" || module === "warploom") {
    const isWhole = ["floor", "ceil", "trunc"].includes(name);
    return ["*", (...args) => (isWhole ? toInteger : toFloat)(compute(...args.map(float)))];
  }
  if (module !== "np") return undefined;
  const ufunc = (x: Given, y: Given): Value => {
    const operand = array(x);
    if (y === undefined)
      return buildArray(inexactType(operand.dtype), operand.shape, (i) =>
        compute(toFloat(numberAt(operand, i))),
      );
    if (compute.length < 2 || name === "log") giveUp();
    return combine(
      operand,
      y,
      (type) => commonType(inexactType(type), types.float32),
      (a, b) => compute(toFloat(a), toFloat(b)),
    );
  };
  return ["x y", ufunc];
}

export function callLibrary(path: string, call: Arguments): Value {
  const entry = functions.get(path) ?? realFunction(path);
  if (!entry)
    return typeNameOf({ kind: "external", path }) === undefined
      ? giveUp()
      : callType({ kind: "external", path }, call);
  const [parameters, compute] = entry;
  const names = parameters.split(" ");
  const isKnown = [...call.keywords.keys()].every((keyword) => names.includes(keyword));
  if (!isKnown || (parameters !== "*" && call.args.length > names.length)) giveUp();
  if (parameters === "*") return compute(...call.args);
  return compute(...names.map((name, i) => (i < call.args.length ? call.args[i] : call.keywords.get(name))));
}

/** `float32(1)` is a number, and `float32(int32)` a signature. */
export function callType(callee: Value, { args }: Arguments): Value {
  const type = toType(callee);
  const parameters = args.some((arg) => typeof arg === "string")
    ? undefined
    : attempt(() => args.map(toType));
  if (parameters) return { kind: "type", type: { kind: "function", parameters, result: type } };
  const [value] = args;
  return args.length === 1 && !isOpaque(need(value))
    ? array(typeof value === "string" ? parseNumber(value) : value, callee)
    : giveUp();
}

/** A method is the library's function of the same name, with the object first. */
export function methodPath(object: Value, name: string): string {
  return `${is(object, "array") ? "np" : is(object, "list", "dict") ? object.kind : "str"}.${name}`;
}
