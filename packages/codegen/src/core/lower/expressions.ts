import {
  constValue,
  familyOf,
  partType,
  required,
  sameType,
  sizeOf,
  type Type,
  type typed,
} from "@warploom/ir";
import { bitcast, constant, convert, eq, mul, neg, or } from "../build.ts";
import type { Expr } from "../ir.ts";
import { realMath, realOperation } from "./arithmetic.ts";
import type { Builder } from "./builder.ts";
import { complexMath, complexOperation } from "./complex.ts";
import { lowerAtomic, lowerCountingBarrier, lowerWarp } from "./cooperation.ts";
import { tempKey, type Frame } from "./frame.ts";
import { subview, type SliceBounds } from "./memory.ts";
import { readPlace } from "./places.ts";
import {
  aggregate,
  itemsOf,
  leavesOf,
  mapLeaves,
  product,
  scalar,
  scalarName,
  viewOf,
  type Value,
} from "./values.ts";

export function lowerExpression(frame: Frame, expr: typed.Expr): Value {
  const value = lowerUnmarked(frame, expr);
  if (value.kind === "aggregate" || value.kind === "view") return value;
  return value.at?.node === undefined ? { ...value, at: expr.at } : value;
}

function lowerUnmarked(frame: Frame, expr: typed.Expr): Value {
  const { b, expression } = frame;
  const all = (list: readonly typed.Expr[]): Value[] => b.sequence(list, expression);
  const one = (operand: typed.Expr): Expr => scalar(expression(operand));
  switch (expr.kind) {
    case "Name":
      return required(frame.variables.get(expr.id), expr.id);
    case "TempLoad":
      return required(frame.variables.get(tempKey(expr.id)), expr.id);
    case "Const":
      return { kind: "const", type: scalarName(expr.type), value: constValue(expr), name: expr.name };
    case "BadValue":
      return zeroOf(b, expr.type);
    case "Operation": {
      const args = all(expr.args);
      if (args[0]?.kind === "aggregate") return complexOperation(b, expr.op, args);
      return realOperation(b, expr.op, args.map(scalar), scalarName(expr.type));
    }
    case "MathCall": {
      const args = all(expr.args);
      return args[0]?.kind === "aggregate"
        ? complexMath(b, expr.name, args[0])
        : realMath(b, expr.name, args.map(scalar));
    }
    case "BoolOp": {
      const right = (): Value => expression(expr.right);
      const decided = (): Value => constant(expr.op === "or", "bool");
      const [then, otherwise] = expr.op === "and" ? [right, decided] : [decided, right];
      return b.choose(one(expr.left), expr.type, then, otherwise);
    }
    case "IfElse":
      return b.choose(
        one(expr.test),
        expr.type,
        () => expression(expr.then),
        () => expression(expr.otherwise),
      );
    case "Cast":
    case "Coercion":
    case "Promotion":
      return lowerConversion(expression(expr.value), expr.type);
    case "Bitcast":
      return bitcast(one(expr.value), scalarName(expr.type));
    case "Tuple":
      return aggregate(all(expr.items));
    case "StructVariable":
      return aggregate(all(expr.fields));
    case "Closure":
      return aggregate(all(expr.captures));
    case "Complex":
      return aggregate(all([expr.real, expr.imag]));
    case "ComplexConjugate": {
      const [real, imag] = itemsOf(expression(expr.value));
      return aggregate([scalar(real), neg(scalar(imag))]);
    }
    case "TupleItem":
    case "ComplexAttribute":
    case "StructAttribute":
    case "Dereference":
      return readPlace(frame, expr);
    case "ArrayNew":
      return lowerView(frame, expr);
    case "ArrayNewEmpty":
      return required(b.arrays.get(`allocation ${expr.allocation}`));
    case "ConstantArray":
      return required(b.arrays.get(`constant ${expr.constant}`));
    case "ShapeAttribute":
      return required(viewOf(expression(expr.array)).extents[expr.axis]);
    case "ArrayAttribute": {
      const { extents, strides } = viewOf(expression(expr.array));
      if (expr.attribute === "size") return product(extents, b.indexType);
      const element = required(expr.array.type.kind === "array" ? expr.array.type.element : undefined);
      return mul(required(strides[expr.axis]), sizeOf(element));
    }
    case "NativeCall":
    case "ExtensionMethod":
    case "UserNode":
      return frame.call(expr.callee, all(expr.args), expr.at);
    case "ClosureCall": {
      const [closure, ...args] = all([expr.closure, ...expr.args]);
      return frame.call(expr.callee, [...itemsOf(closure), ...args], expr.at);
    }
    case "FunctionValue":
      return constant(b.program.functionValues.indexOf(expr.callee), "int32");
    case "NativeFunctionCall":
      return lowerIndirectCall(frame, expr);
    case "LLVMIntrinsic":
    case "LLVMExternalFunction":
    case "LLMacro":
      return { kind: "foreign", type: scalarName(expr.type), callee: expr, args: all(expr.args).map(scalar) };
    case "Propagate":
      return expression(expr.call);
    case "ThreadPosition":
      return { kind: "position", type: scalarName(expr.type), name: expr.name, axis: expr.axis };
    case "Atomic":
      return lowerAtomic(frame, expr);
    case "Warp":
      return lowerWarp(frame, expr);
    case "CountingBarrier":
      return lowerCountingBarrier(frame, expr);
    case "Cloneable": {
      const value = b.pin(expression(expr.value), expr.value.at.node ?? expr.at.node);
      frame.clones.set(expr.id, value);
      return value;
    }
    case "Clone":
      return required(frame.clones.get(expr.id), expr.id);
    case "Expression":
      frame.statements(expr.body);
      return expression(expr.value);
  }
}

function zeroOf(b: Builder, type: Type): Value {
  return mapLeaves(b.storage(type, "zero"), (leaf) => constant(0, leaf.type));
}

function lowerConversion(value: Value, type: Type): Value {
  if (type.kind !== "number") return value;
  const parts = leavesOf(value).map((part) => convert(part, scalarName(partType(type))));
  if (familyOf(type) !== "complex") return parts.reduce(or);
  const real = required(parts[0]);
  return aggregate([real, parts[1] ?? constant(0, real.type)]);
}

function lowerView({ b, expression }: Frame, { array, axes, at }: typed.ArrayNew): Value {
  const operands = axes.flatMap((axis) =>
    axis.kind === "Slice" ? [axis.start, axis.stop, axis.step] : [axis],
  );
  const [view, ...values] = b.sequence(
    [array, ...operands.filter((operand) => operand !== undefined)],
    expression,
  );
  const next = (): Expr => scalar(values.shift());
  const entries = axes.map((axis): Expr | SliceBounds =>
    axis.kind === "Slice"
      ? { kind: "slice", start: axis.start && next(), stop: axis.stop && next(), step: axis.step && next() }
      : next(),
  );
  return subview(b, viewOf(view), entries, at);
}

/** A test for each function of the right signature. */
function lowerIndirectCall(frame: Frame, expr: typed.NativeFunctionCall): Value {
  const { b } = frame;
  const [chosen, ...args] = b
    .sequence([expr.function, ...expr.args], frame.expression)
    .map((value, i) => mapLeaves(value, (leaf) => b.share(leaf, i === 0 ? "function" : "argument")));
  const { functions, functionValues } = b.program;
  const candidates = functions.filter(
    ({ id, parameters, result }) =>
      functionValues.includes(id) &&
      sameType(expr.function.type, {
        kind: "function",
        parameters: parameters.map(({ type }) => type),
        result,
      }),
  );
  const dispatch = ([first, ...rest]: readonly typed.FunctionDef[]): Value => {
    if (!first) return zeroOf(b, expr.type);
    const call = (): Value => frame.call(first.id, args, expr.at);
    if (rest.length === 0) return call();
    return b.choose(eq(scalar(chosen), functionValues.indexOf(first.id)), expr.type, call, () =>
      dispatch(rest),
    );
  };
  return dispatch(candidates);
}
