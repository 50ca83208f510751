/** The JSON Schema of a typed program. typed.ts gives the meaning of each node. */
import { atomics, warpOperations } from "./gpu-operations.ts";
import { operators, primitiveMath } from "./operations.ts";
import type * as typed from "./typed.ts";
import { numberNames, type Type } from "./types.ts";

type Schema = Readonly<Record<string, unknown>>;
/** A name that ends in `?` may be left out. */
type Fields = Readonly<Record<string, Schema>>;

function record(fields: Fields): Schema {
  const entries = Object.entries(fields);
  return {
    type: "object",
    properties: Object.fromEntries(entries.map(([name, schema]) => [name.replace("?", ""), schema])),
    required: Object.keys(fields).filter((name) => !name.endsWith("?")),
    additionalProperties: false,
  };
}

const ref = (name: string): Schema => ({ $ref: `#/$defs/${name}` });
const listOf = (items: Schema): Schema => ({ type: "array", items });
const oneOf = (...values: readonly unknown[]): Schema => ({ enum: values });

const text: Schema = { type: "string" };
const flag: Schema = { type: "boolean" };
const count: Schema = { type: "integer", minimum: 0 };
const [type, expr, stmt] = [ref("Type"), ref("Expr"), ref("Stmt")];
const [exprs, body] = [listOf(expr), listOf(stmt)];
const base: Fields = {
  at: ref("Origin"),
  "annotations?": { type: "object", additionalProperties: { type: ["string", "number", "boolean"] } },
};

/** Each kind is tried only when it is the value's own, so checking takes linear time. */
function union(kinds: Readonly<Record<string, Fields>>): Schema {
  return {
    type: "object",
    required: ["kind"],
    properties: { kind: oneOf(...Object.keys(kinds)) },
    allOf: Object.keys(kinds).map((kind) => ({
      if: { properties: { kind: { const: kind } } },
      then: ref(kind),
    })),
  };
}

function definitions(kinds: Readonly<Record<string, Fields>>, common: Fields): Fields {
  return Object.fromEntries(
    Object.entries(kinds).map(([kind, fields]) => [
      kind,
      record({ kind: { const: kind }, ...fields, ...common }),
    ]),
  );
}

const typeKinds: Record<Type["kind"], Fields> = {
  void: {},
  number: { name: oneOf(...numberNames) },
  tuple: { items: listOf(type) },
  struct: { name: text, fields: listOf(record({ name: text, type, offset: count })), bytes: count },
  array: {
    element: type,
    ndim: count,
    layout: oneOf("C", "F", "A"),
    space: oneOf("global", "shared", "local", "constant"),
    "shape?": listOf(count),
  },
  function: { parameters: listOf(type), result: type },
  closure: { name: text, id: count, captures: listOf(type) },
};

const call: Fields = { callee: text, args: exprs };
const foreign: Fields = { name: text, args: exprs, source: { type: "object", additionalProperties: text } };

const expressionKinds: Record<typed.Expr["kind"], Fields> = {
  Name: { id: text },
  Const: { value: text, "name?": text },
  BadValue: {},
  Operation: { op: oneOf(...Object.keys(operators)), args: exprs },
  MathCall: { name: oneOf(...Object.keys(primitiveMath)), args: exprs },
  BoolOp: { op: oneOf("and", "or"), left: expr, right: expr },
  IfElse: { test: expr, then: expr, otherwise: expr },
  Cast: { value: expr },
  Coercion: { value: expr },
  Promotion: { value: expr },
  Bitcast: { value: expr },
  Tuple: { items: exprs },
  TupleItem: { value: expr, index: expr },
  Complex: { real: expr, imag: expr },
  ComplexAttribute: { value: expr, part: oneOf("real", "imag") },
  ComplexConjugate: { value: expr },
  StructVariable: { fields: exprs },
  StructAttribute: { value: expr, field: text },
  Dereference: { pointer: ref("DataPointer") },
  ArrayNew: { array: expr, axes: listOf({ anyOf: [ref("Slice"), expr] }) },
  ArrayNewEmpty: { allocation: text },
  ConstantArray: { constant: text },
  ShapeAttribute: { array: expr, axis: count },
  ArrayAttribute: { array: expr, attribute: oneOf("size", "stride"), axis: count },
  NativeCall: call,
  ExtensionMethod: { method: text, ...call },
  UserNode: { name: text, ...call },
  Closure: { captures: exprs },
  ClosureCall: { closure: expr, ...call },
  FunctionValue: { callee: text },
  NativeFunctionCall: { function: expr, args: exprs },
  LLVMIntrinsic: { ...foreign, symbol: text },
  LLVMExternalFunction: { ...foreign, symbol: text, "library?": text },
  LLMacro: { ...foreign, "llvm?": text },
  Propagate: { call: expr },
  ThreadPosition: {
    name: oneOf("threadIdx", "blockIdx", "blockDim", "gridDim", "grid", "gridsize", "laneid"),
    axis: oneOf(0, 1, 2),
  },
  Atomic: { op: oneOf(...Object.keys(atomics)), pointer: ref("DataPointer"), "expected?": expr, value: expr },
  Warp: { op: oneOf(...Object.keys(warpOperations)), args: exprs },
  CountingBarrier: { op: oneOf("count", "and", "or"), predicate: expr },
  Cloneable: { id: text, value: expr },
  Clone: { id: text },
  TempLoad: { id: text },
  Expression: { body, value: expr },
};

const statementKinds: Record<typed.Stmt["kind"], Fields> = {
  Assign: { target: expr, value: expr },
  TempStore: { id: text, value: expr },
  MaybeUnused: { value: expr },
  If: { test: expr, body, otherwise: body },
  For: { target: ref("Name"), start: expr, stop: expr, step: expr, body },
  While: { test: expr, body },
  Break: {},
  Continue: {},
  Return: { "value?": expr },
  Barrier: { scope: oneOf("local", "global", "warp"), "mask?": expr },
  Fence: { scope: oneOf("block", "device", "system") },
  Print: { items: listOf({ anyOf: [text, expr] }) },
  Raise: { message: text },
  CheckError: { test: expr, raise: ref("Raise") },
};

const otherKinds: Readonly<Record<string, Fields>> = {
  DataPointer: { array: expr, indices: exprs },
  Slice: { "start?": expr, "stop?": expr, "step?": expr },
  FunctionWrapper: { parameters: listOf(record({ name: text, type, read: flag, written: flag, ...base })) },
};

const named: Fields = { id: text, name: text, type };

export function programSchema(): Schema {
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    title: "A typed Warploom program",
    ...record({
      rules: oneOf("gpu", "numba"),
      indexType: ref("number"),
      fastmath: flag,
      "block?": { ...listOf(count), minItems: 3, maxItems: 3 },
      wrapper: ref("FunctionWrapper"),
      kernel: ref("FunctionDef"),
      functions: listOf(ref("FunctionDef")),
      functionValues: listOf(text),
      allocations: listOf(record({ ...named, ...base })),
      constants: listOf(record({ ...named, bytes: listOf({ ...count, maximum: 255 }) })),
    }),
    $defs: {
      Origin: record({
        "node?": text,
        "port?": text,
        "output?": text,
        "line?": count,
        "column?": count,
        "file?": text,
      }),
      FunctionDef: record({
        id: text,
        name: text,
        parameters: listOf(record(named)),
        locals: listOf(record(named)),
        temps: listOf(record({ kind: { const: "Temp" }, id: text, type })),
        result: type,
        body,
        ...base,
      }),
      Type: union(typeKinds),
      Expr: union(expressionKinds),
      Stmt: union(statementKinds),
      ...definitions(typeKinds, {}),
      ...definitions(expressionKinds, { type, ...base }),
      ...definitions({ ...statementKinds, ...otherKinds }, base),
    },
  };
}
