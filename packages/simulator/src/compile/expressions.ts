import { constValue, required, volume, type typed } from "@warploom/ir";
import { capitalise } from "../check/findings.ts";
import { reinterpreter } from "../machine/codecs.ts";
import type { Eval } from "../machine/code.ts";
import type { View } from "../machine/memory.ts";
import { fromReal, zeroOf, type Value } from "../machine/values.ts";
import type { Complex } from "../numbers/complex.ts";
import type { Int } from "../numbers/integer.ts";
import { compileAtomic, compileLoad, compileView, isInMemory } from "./access.ts";
import { compileConversion, compileMath, compileOperation } from "./arithmetic.ts";
import type { Builder } from "./builder.ts";
import { compileCall, compileForeign } from "./calls.ts";
import { compileCountingBarrier, compileWarp } from "./cooperation.ts";
import { itemSelector } from "./indices.ts";

export function compileExpression(b: Builder, node: typed.Expr): Eval {
  switch (node.kind) {
    case "Name":
      return variable(b, node);
    case "TempLoad":
    case "Clone":
      return b.get(b.variable(node.kind, node.id));
    case "Cloneable": {
      const [register, value] = [b.variable("Clone", node.id), b.expression(node.value)];
      return (thread) => (thread.registers[register] = value(thread));
    }
    case "Const":
      return constant(fromReal(constValue(node)));
    case "BadValue":
      return constant(zeroOf(node.type));
    case "Operation":
      return compileOperation(b, node);
    case "MathCall":
      return compileMath(b, node);
    case "BoolOp":
      return node.op === "and" ? choice(b, node.left, node.right, 0) : choice(b, node.left, 1, node.right);
    case "IfElse":
      return choice(b, node.test, node.then, node.otherwise);
    case "Cast":
    case "Coercion":
    case "Promotion":
      return compileConversion(b, node);
    case "Bitcast":
      return mapped(b, node.value, reinterpreter(node.value.type, node.type));
    case "Tuple":
      return list(b, node.items);
    case "Complex":
      return list(b, [node.real, node.imag]);
    case "StructVariable":
      return list(b, node.fields);
    case "Closure":
      return closure(b, node);
    case "ComplexAttribute":
      return mapped<Complex>(b, node.value, node.part === "real" ? (z) => z[0] : (z) => z[1]);
    case "ComplexConjugate":
      return mapped<Complex>(b, node.value, (z) => [z[0], -z[1]]);
    case "TupleItem":
    case "StructAttribute":
      return isInMemory(node) ? compileLoad(b, node) : item(b, node);
    case "Dereference":
      return compileLoad(b, node);
    case "ArrayNew":
      return compileView(b, node);
    case "ArrayNewEmpty": {
      const { shared, local } = b.launch.allocations;
      const views = local.get(node.allocation);
      return views
        ? (thread) => views[thread.index] as View
        : constant(required(shared.get(node.allocation)));
    }
    case "ConstantArray":
      return constant(required(b.launch.allocations.constants.get(node.constant)));
    case "ShapeAttribute":
      return mapped<View>(b, node.array, (view) => view.shape[node.axis] as number);
    case "ArrayAttribute":
      return mapped<View>(b, node.array, (view) =>
        node.attribute === "size" ? volume(view.shape) : (view.strides[node.axis] as number) + 0,
      );
    case "NativeCall":
    case "ExtensionMethod":
    case "UserNode":
    case "ClosureCall":
    case "NativeFunctionCall":
      return compileCall(b, node);
    case "Propagate":
      return b.expression(node.call);
    case "FunctionValue":
      return constant(b.launch.program.functionValues.indexOf(node.callee));
    case "LLVMIntrinsic":
    case "LLVMExternalFunction":
    case "LLMacro":
      return compileForeign(b, node);
    case "ThreadPosition":
      return position(b, node);
    case "Atomic":
      return compileAtomic(b, node);
    case "Warp":
      return compileWarp(b, node);
    case "CountingBarrier":
      return compileCountingBarrier(b, node);
    case "Expression":
      b.block(node.body);
      return b.expression(node.value);
  }
}

function constant(value: Value): Eval {
  return () => value;
}

function mapped<T extends Value = Int>(b: Builder, operand: typed.Expr, map: (value: T) => Value): Eval {
  const value = b.expression(operand) as Eval<T>;
  return (thread) => map(value(thread));
}

function list(b: Builder, nodes: readonly typed.Expr[]): Eval {
  const items = b.operands(nodes);
  return (thread) => items.map((evaluate) => evaluate(thread));
}

/** Capturing a variable is not yet reading it, so one that is unassigned is no finding. */
function closure(b: Builder, { captures }: typed.Closure): Eval {
  const items = captures.map((capture): Eval => {
    if (capture.kind !== "Name") return b.expression(capture);
    const [register, zero] = [b.variable("Name", capture.id), zeroOf(capture.type)];
    return (thread) => thread.registers[register] ?? zero;
  });
  return (thread) => items.map((evaluate) => evaluate(thread));
}

function variable(b: Builder, node: typed.Name): Eval {
  const register = b.variable("Name", node.id);
  const { findings } = b.launch;
  const { fn } = b.frame;
  const at = b.origin(node);
  const unassigned: Eval = (thread) => {
    if (findings.level === "faults") return zeroOf(node.type);
    thread.tainted = true;
    findings.note("error", "uninitialized-read", at, thread, (who) => {
      const name = fn.locals.find(({ id }) => id === node.id)?.name ?? node.id;
      return {
        message: `${capitalise(who)} reads the variable ${name}, which nothing has set on the path it took. Give ${name} a value above the branch or loop.`,
      };
    });
    return zeroOf(node.type);
  };
  return (thread) => thread.registers[register] ?? unassigned(thread);
}

function item(b: Builder, node: typed.TupleItem | typed.StructAttribute): Eval {
  const [whole, index] = b.operands(node.kind === "TupleItem" ? [node.value, node.index] : [node.value]);
  const parts = required(whole) as Eval<readonly Value[]>;
  const select = itemSelector(b, node, index as Eval<Int> | undefined);
  return (thread) => parts(thread)[select(thread)] as Value;
}

/** Evaluates only the side that it chooses. */
function choice(
  b: Builder,
  condition: typed.Expr,
  then: typed.Expr | number,
  otherwise: typed.Expr | number,
): Eval {
  const side = (node: typed.Expr | number): Eval =>
    typeof node === "number" ? constant(node) : b.expression(node);
  const test = b.expression(condition);
  if ([then, otherwise].every((node) => typeof node === "number" || !b.needsSteps(node))) {
    const [yes, no] = [side(then), side(otherwise)];
    return (thread) => (test(thread) === 0 ? no(thread) : yes(thread));
  }
  const [result, second, end] = [b.register(), b.label(), b.label()];
  b.jumpUnless(test, second);
  b.set(result, side(then));
  b.jump(end);
  b.place(second);
  b.set(result, side(otherwise));
  b.place(end);
  return b.get(result);
}

function position(b: Builder, { name, axis }: typed.ThreadPosition): Eval {
  const [threads, blocks] = [b.launch.shape.block[axis], b.launch.shape.grid[axis]];
  switch (name) {
    case "threadIdx":
      return (thread) => thread.position[axis];
    case "blockIdx":
      return (thread) => thread.block[axis];
    case "grid":
      return (thread) => thread.block[axis] * threads + thread.position[axis];
    case "laneid":
      return (thread) => thread.lane;
    case "blockDim":
      return constant(threads);
    case "gridDim":
      return constant(blocks);
    case "gridsize":
      return constant(blocks * threads);
  }
}
