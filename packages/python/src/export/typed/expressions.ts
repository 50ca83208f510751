import {
  refuse,
  required,
  types,
  walk,
  type ast,
  type NumberType,
  type Origin,
  type Type,
  type typed,
} from "@warploom/ir";
import { printExpression } from "../../print/expressions.ts";
import { namesUsed } from "../../print/order.ts";
import { assign, cast, compact, item, literal, math, name } from "../../translate/build.ts";
import { randomFunction } from "../plain.ts";
import {
  assemble,
  field,
  isInMemory,
  load,
  writeIndex,
  writePlace,
  writePointer,
  writeStored,
  writeView,
} from "./memory.ts";
import {
  fromVariable,
  unconverted,
  writeConst,
  writeConversion,
  writeLogic,
  writeMath,
  writeOperation,
  writeTest,
} from "./numbers.ts";
import {
  apart,
  asVariable,
  call,
  each,
  exact,
  hasEffects,
  inType,
  reusable,
  temporary,
  type Writer,
  type Written,
} from "./writer.ts";

export function writeExpression(writer: Writer, node: typed.Expr): Written {
  const { type, at } = node;
  const held = type.kind === "number" ? type : undefined;
  const plain = (part: typed.Expr): ast.Expr => writer.write(part).expr;
  const wide = (expr: ast.Expr): Written => ({ expr, held: types.int64 });
  if (isInMemory(node)) return { expr: load(writer, writePlace(writer, node), type), held };
  switch (node.kind) {
    case "Name":
      return fromVariable(name(writer.variableName(node.id), at), type);
    case "Const":
      return writeConst(writer, node);
    case "BadValue":
      return { expr: zero(writer, type, at), held };
    case "Operation":
      return writeOperation(writer, node);
    case "MathCall":
      return writeMath(writer, node);
    case "BoolOp":
      return { expr: writeLogic(writer, node, (_, side) => inType(writer, side).expr), held };
    case "IfElse":
      return fromVariable(writeSelect(writer, node), type);
    case "Cast":
    case "Coercion":
    case "Promotion":
      return writeConversion(writer, node);
    case "Bitcast": {
      // The cast makes a NumPy scalar of it in Numba's simulator too.
      const value = cast((node.value.type as NumberType).name, plain(node.value), at);
      return { expr: { kind: "Cast", type: node.type.name, value, reinterpret: true, at }, held };
    }
    case "Tuple":
    case "StructVariable":
    case "Closure": {
      const items =
        node.kind === "Tuple" ? node.items : node.kind === "Closure" ? node.captures : node.fields;
      return { expr: assemble(writer, type, each(writer, items, inType), at) };
    }
    case "TupleItem":
      return { expr: item(plain(node.value), writeIndex(writer, node.index), at), held };
    case "StructAttribute":
      return { expr: field(plain(node.value), node.field, at), held };
    case "Complex":
      return { expr: math("complex", each(writer, [node.real, node.imag], inType), at), held };
    case "ComplexAttribute":
      return { expr: field(inType(writer, node.value).expr, node.part, at), held };
    case "ComplexConjugate":
      return { expr: math("conjugate", [inType(writer, node.value).expr], at), held };
    case "ArrayNew":
      return { expr: writeView(writer, node) };
    case "ArrayNewEmpty":
      return { expr: writeAllocation(writer, node) };
    case "ConstantArray":
      return { expr: name(writer.constantArray(node.constant), at) };
    case "ShapeAttribute":
      return wide(item(field(plain(node.array), "shape", at), literal(BigInt(node.axis), at), at));
    case "ArrayAttribute":
      if (node.attribute === "size") return wide(field(plain(node.array), "size", at));
      return wide(item(field(plain(node.array), "strides", at), literal(BigInt(node.axis), at), at));
    case "ThreadPosition":
      return {
        expr: { kind: "ThreadPosition", name: node.name, axis: node.axis, at },
        held: /^grid(size)?$/.test(node.name) ? types.int64 : held,
      };
    case "FunctionValue":
      return { expr: literal(BigInt(writer.program.functionValues.indexOf(node.callee)), at) };
    case "Propagate":
      return writer.write(node.call);
    case "NativeCall":
    case "ExtensionMethod":
    case "UserNode":
    case "ClosureCall":
    case "NativeFunctionCall":
      return fromVariable(writeCall(writer, node), type);
    case "LLVMIntrinsic":
    case "LLVMExternalFunction":
    case "LLMacro": {
      const template =
        node.source.numba ??
        refuse("unsupported", `${node.name} has no code for Numba. Add a numba template to its plugin.`, at);
      const args = each(writer, node.args, inType).map((arg) =>
        printExpression(reusable(writer, "argument", arg)),
      );
      return {
        expr: name(
          template.replace(/\$(\d+)/g, (_, index: string) => args[Number(index)] ?? ""),
          at,
        ),
        held,
        needsCast: true,
      };
    }
    case "Atomic": {
      const pointer = writePointer(writer, node.pointer);
      const expected = node.expected && inType(writer, node.expected).expr;
      const value = (node.expected ? inType : writeStored)(writer, node.value).expr;
      return { expr: compact({ kind: "Atomic", op: node.op, ...pointer, expected, value, at }), held };
    }
    case "Warp": {
      const isValue = (arg: typed.Expr): boolean => arg === node.args[1] && /^(shuffle|match)/.test(node.op);
      const args = each(writer, node.args, (_, arg) =>
        isValue(arg) ? inType(writer, arg) : exact(writer, arg),
      );
      return {
        expr: { kind: "Warp", op: node.op, args, at },
        held,
        needsCast: held && !/^(float\d+|int(32|64)|bool)$/.test(held.name),
      };
    }
    case "CountingBarrier":
      return {
        expr: { kind: "CountingBarrier", op: node.op, predicate: inType(writer, node.predicate).expr, at },
        held,
      };
    case "Cloneable":
      return keep(writer, node.id, node.value, false);
    case "Clone":
    case "TempLoad":
      return required(writer.kept.get(node.id), `the temporary ${node.id}`);
    case "Expression":
      writer.statements(node.body);
      return writer.write(node.value);
    case "Dereference":
      throw new Error("Internal error: an element lies in memory.");
  }
}

const maxRepeatedNodes = 6;

/** Evaluates a value for later use. Within one statement, a short one with no effect is just written again. */
export function keep(writer: Writer, id: string, value: typed.Expr, outlivesStatement: boolean): Written {
  const expr = asVariable(writer, value);
  let size = 0;
  walk([expr], () => size++);
  const isRepeated = !outlivesStatement && size <= maxRepeatedNodes && !hasEffects([expr]);
  const hint = id.replace(/\P{ID_Continue}/gu, "_").replace(/^\d|_?\d+$/g, "") || "value";
  const written = fromVariable(isRepeated ? expr : temporary(writer, hint, expr), value.type);
  writer.kept.set(id, written);
  return written;
}

function zero(writer: Writer, type: Type, at: Origin): ast.Expr {
  if (type.kind === "number") return cast(type.name, literal(0n, at), at);
  const parts =
    type.kind === "struct" ? type.fields.map((part) => part.type) : type.kind === "tuple" ? type.items : [];
  return assemble(
    writer,
    type,
    parts.map((part) => zero(writer, part, at)),
    at,
  );
}

function writeSelect(writer: Writer, { test, then, otherwise, at }: typed.IfElse): ast.Expr {
  const condition = writeTest(writer, test);
  const first = apart(writer, () => asVariable(writer, then));
  const second = apart(writer, () => asVariable(writer, otherwise));
  if (first.before.length + second.before.length === 0)
    return { kind: "IfElse", test: condition, then: first.result, otherwise: second.result, at };
  const chosen = name(writer.fresh("chosen"), at);
  const branch = ({ before, result }: typeof first): ast.Stmt[] => [...before, assign(chosen, result, at)];
  writer.out.push({ kind: "If", test: condition, body: branch(first), otherwise: branch(second), at });
  return chosen;
}

function writeAllocation(writer: Writer, { allocation: id, at }: typed.ArrayNewEmpty): ast.Expr {
  const allocation = required(writer.program.allocations.find((other) => other.id === id));
  const { shape = [0], element, space } = allocation.type;
  const extents = shape.map((extent) => literal(BigInt(extent), at));
  const written =
    writer.constants.shapeAt(allocation.at) ??
    (extents.length === 1 ? required(extents[0]) : { kind: "Tuple", items: extents, at });
  for (const used of namesUsed([written])) writer.usedConstants.add(used);
  return {
    kind: "ArrayNewEmpty",
    space: space === "shared" ? space : "local",
    shape: written,
    dtype: writer.typeText(element),
    at,
  };
}

function writeCall(writer: Writer, node: typed.Call): ast.Expr {
  const { at } = node;
  switch (node.kind) {
    case "NativeFunctionCall":
      return call(
        writer.dispatcher(node.function.type),
        each(writer, [node.function, ...node.args], asVariable),
        at,
      );
    case "ClosureCall": {
      const { closure } = node;
      const count = closure.type.kind === "closure" ? closure.type.captures.length : 0;
      const held =
        closure.kind === "Closure" ? undefined : reusable(writer, "closure", writer.write(closure).expr);
      const captures = held
        ? Array.from({ length: count }, (_, i) => item(held, literal(BigInt(i), at), at))
        : [];
      const args = each(
        writer,
        [...(closure.kind === "Closure" ? closure.captures : []), ...node.args],
        asVariable,
      );
      return call(writer.functionName(node.callee), [...captures, ...args], at);
    }
    default:
      if (node.kind === "UserNode" && randomFunction.test(node.name))
        return call(node.name, each(writer, node.args.map(unconverted), exact), at);
      return call(writer.functionName(node.callee), each(writer, node.args, asVariable), at);
  }
}
