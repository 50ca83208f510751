/** Short constructors for the AST. */
import { operators, printReal, type ast, type MathName, type OperatorName, type Origin } from "@warploom/ir";
import { is, type PythonNumber } from "../host/values.ts";

export function name(text: string, at: Origin): ast.Name {
  return { kind: "Name", name: text, at };
}

export function literal(value: PythonNumber, at: Origin): ast.Expr {
  if (is(value, "complex")) {
    const isImaginary = Object.is(value.real, 0) && value.imag >= 0 && Number.isFinite(value.imag);
    if (isImaginary) return { kind: "Const", literal: "imaginary", value: String(value.imag), at };
    return math("complex", [literal(value.real, at), literal(value.imag, at)], at);
  }
  const kind = typeof value === "boolean" ? "bool" : typeof value === "bigint" ? "int" : "float";
  return { kind: "Const", literal: kind, value: printReal(value), at };
}

export function operation(op: OperatorName, args: readonly ast.Expr[], at: Origin): ast.Expr {
  return { kind: "Operation", op, args, at };
}

export function math(callee: MathName, args: readonly ast.Expr[], at: Origin): ast.Expr {
  return { kind: "MathCall", name: callee, args, at };
}

export function cast(type: string, value: ast.Expr, at: Origin): ast.Expr {
  return { kind: "Cast", type, value, at };
}

export function item(value: ast.Expr, index: ast.Expr, at: Origin): ast.Expr {
  return { kind: "Subscript", value, indices: [index], at };
}

export function assign(target: ast.Expr, value: ast.Expr, at: Origin): ast.Stmt {
  return { kind: "Assign", target, value, at };
}

const operatorNames = Object.keys(operators) as OperatorName[];

export function operatorNamed(symbol: string, arity: number): OperatorName | undefined {
  return operatorNames.find((op) => operators[op].symbol === symbol && operators[op].inputs.length === arity);
}

/** Whether writing it twice costs nothing and changes nothing. */
export function isPlain(expr: ast.Expr): expr is ast.Name | ast.Const {
  return expr.kind === "Name" || expr.kind === "Const";
}

/** Leaves out the fields that are undefined, so that the AST stays plain JSON. */
export function compact<const T extends object>(node: T): T {
  return Object.fromEntries(Object.entries(node).filter(([, value]) => value !== undefined)) as T;
}
