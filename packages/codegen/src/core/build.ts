/** Constructors of core nodes. They fold constants as they go. */
import { required, warpSize, type Axis, type Origin, type PositionName, type ScalarName } from "@warploom/ir";
import { constant, fold, oppositeComparison } from "./fold.ts";
import type { Assign, Block, Expr, If, MathName, Operator, PathStep, Position, Variable } from "./ir.ts";
import { isFloat, unsignedOf } from "./scalars.ts";

export { constant, isConstant } from "./fold.ts";

/** A plain number takes the type of the first operand that has one. */
type Operand = Expr | number;

function typedOperands(list: readonly Operand[]): { args: Expr[]; type: ScalarName } {
  const { type } = required(list.find((operand) => typeof operand !== "number"));
  return { type, args: list.map((item) => (typeof item === "number" ? constant(item, type) : item)) };
}

export function operation(op: Operator, ...operands: readonly Operand[]): Expr {
  const { args, type } = typedOperands(operands);
  return fold({ kind: "operation", op, args, type: op in oppositeComparison ? "bool" : type });
}

/** For arithmetic that cannot overflow for a reason that the ranges do not see, such as an offset into an array. */
export function plain(op: Operator, ...operands: readonly Operand[]): Expr {
  const { args, type } = typedOperands(operands);
  return fold({ kind: "operation", op, args, type, plain: true });
}

export const add = (a: Operand, b: Operand): Expr => operation("add", a, b);
export const sub = (a: Operand, b: Operand): Expr => operation("sub", a, b);
export const mul = (a: Operand, b: Operand): Expr => operation("mul", a, b);
export const div = (a: Operand, b: Operand): Expr => operation("div", a, b);
export const lt = (a: Operand, b: Operand): Expr => operation("lt", a, b);
export const eq = (a: Operand, b: Operand): Expr => operation("eq", a, b);
export const neg = (a: Expr): Expr => operation("neg", a);
export const not = (a: Expr): Expr => operation("not", a);
export const and = (a: Expr, b: Expr): Expr => select(a, b, constant(false, "bool"));
export const or = (a: Expr, b: Expr): Expr => select(a, constant(true, "bool"), b);

export function math(name: MathName, ...operands: readonly Operand[]): Expr {
  const { args, type } = typedOperands(operands);
  const classifies = name === "isnan" || name === "isinf" || name === "isfinite";
  return fold({ kind: "math", name, args, type: classifies ? "bool" : type });
}

export function select(test: Expr, ...sides: readonly [Operand, Operand]): Expr {
  const { args, type } = typedOperands(sides);
  return fold({ kind: "select", type, test, then: required(args[0]), otherwise: required(args[1]) });
}

export function convert(value: Expr, type: ScalarName): Expr {
  return fold({ kind: "convert", type, value });
}

export function bitcast(value: Expr, type: ScalarName): Expr {
  return isFloat(value.type) === isFloat(type) ? convert(value, type) : { kind: "bitcast", type, value };
}

/** The value's bits as an unsigned integer of its size. */
export function bitsOfValue(value: Expr): Expr {
  return bitcast(value, unsignedOf(value.type));
}

export function position(name: PositionName, axis: Axis): Position {
  return { kind: "position", type: "int32", name, axis };
}

/** The thread's number in its block. */
export function threadNumber(): Expr {
  const within = (outer: Expr, axis: Axis): Expr =>
    plain("add", plain("mul", outer, position("blockDim", axis)), position("threadIdx", axis));
  return within(within(position("threadIdx", 2), 1), 0);
}

export function expandPosition(expr: Position): Expr {
  const part = (name: PositionName): Expr => convert(position(name, expr.axis), expr.type);
  switch (expr.name) {
    case "grid":
      return add(mul(part("blockIdx"), part("blockDim")), part("threadIdx"));
    case "gridsize":
      return mul(part("gridDim"), part("blockDim"));
    case "laneid":
      return operation("bitand", threadNumber(), warpSize - 1);
    default:
      return expr;
  }
}

export function wrapIndex(index: Expr, extent: Expr): Expr {
  return select(lt(index, 0), add(index, extent), index);
}

/** In bytes from the start of the element. */
export function pathOffset(path: readonly PathStep[], indexType: ScalarName): Expr {
  return path.reduce<Expr>(
    (sum, step) => add(sum, step.kind === "field" ? step.offset : mul(step.index, step.bytes)),
    constant(0, indexType),
  );
}

export function assign(target: Variable, value: Operand, at: Origin): Assign {
  return {
    kind: "assign",
    target,
    value: typeof value === "number" ? constant(value, target.type) : value,
    at,
  };
}

export function when(test: Expr, then: Block, at: Origin, otherwise: Block = []): If {
  return { kind: "if", test, then, otherwise, at };
}

/** Hands out the ids of variables, buffers and functions. */
export class Ids {
  next: number;

  constructor(first = 0) {
    this.next = first;
  }

  take(): number {
    return this.next++;
  }

  variable(name: string, type: ScalarName, temporary = true): Variable {
    return { kind: "variable", id: this.take(), name, type, temporary };
  }
}
