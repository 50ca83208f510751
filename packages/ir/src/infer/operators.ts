import type * as ast from "../ast.ts";
import { constValue, makeConst } from "../constants.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import { required } from "../invariant.ts";
import { operators, type OperatorName } from "../operations.ts";
import {
  arithmeticType,
  binaryResultType,
  comparisonType,
  isComplex,
  isInexact,
  isUnsigned,
} from "../rules.ts";
import type * as typed from "../typed.ts";
import { familyOf, isInteger, types, type NumberType } from "../types.ts";
import { decided, ifElse, itemsOf, operation, reusing, tupleOf } from "./build.ts";
import { convert, requireNumber, settle, truth, typesTogether, unifyAll } from "./convert.ts";
import { foldLiterals, isLiteral } from "./literals.ts";
import type { Scope } from "./scope.ts";
import { giveUp, type Operand } from "./session.ts";

export function applyOperator(scope: Scope, op: OperatorName, args: readonly Operand[], at: Origin): Operand {
  const { title, inputs } = operators[op];
  const [a, b] = args;
  if (!a || args.length !== inputs.length)
    refuse("type-mismatch", `${title} takes ${inputs.length} inputs.`, at);
  // Under Numba's rules a literal's type is fixed, so only a sign is folded into it.
  if (args.every(isLiteral) && (scope.rules === "gpu" || op === "neg")) {
    const folded = foldLiterals(scope.rules, op, args, at);
    if (folded) return folded;
  }
  if (!b) return unary(scope, op, a, at);
  if (a.type.kind === "tuple" && b.type.kind === "tuple" && (op === "add" || op === "eq" || op === "ne")) {
    return onTuples(scope, op, settle(scope, a), settle(scope, b), at);
  }
  return binary(scope, op, a, b, at);
}

function unary(scope: Scope, op: OperatorName, operand: Operand, at: Origin): typed.Expr {
  if (op === "not") return operation("not", [truth(scope, operand)], types.bool, at);
  const { type } = requireNumber(scope, operand, operators[op].title);
  if (op === "invert" && type.name === "bool") return operation("not", [settle(scope, operand)], type, at);
  if (op === "invert" && isInexact(type))
    scope.mismatch(operand, `~ takes an integer, and this is ${type.name}.`);
  const wide = arithmeticType(scope.rules, type, type);
  if (op === "pos") return convert(scope, operand, wide);
  const inner = scope.rules === "numba" && isInteger(type) ? type : wide;
  return convert(scope, operation(op, [convert(scope, operand, inner)], inner, at), wide);
}

export function binary(scope: Scope, op: OperatorName, a: Operand, b: Operand, at: Origin): typed.Expr {
  const { title, symbol, typing } = operators[op];
  const operands = [a, b].map((operand) => requireNumber(scope, operand, title));
  // A count or an exponent does not lend its type to a literal on the left, nor take the left's.
  const apart = typing === "shift" || (typing === "power" && isInteger(b.type));
  const [left, right] = (apart ? [a.type, b.type] : typesTogether(scope, operands)) as [
    NumberType,
    NumberType,
  ];
  const type = binaryResultType(scope.rules, op, left, right);
  if (!type) {
    const onBits = typing === "shift" || typing === "bitwise";
    const culprit = (onBits ? isInexact(a.type) : isComplex(a.type)) ? a : b;
    const advice = onBits
      ? "It works on integers; for conditions use and, or."
      : "Use abs(…), .real or .imag.";
    scope.mismatch(culprit, `${symbol} does not take ${(culprit.type as NumberType).name}. ${advice}`);
  }
  if (typing === "ordering" || typing === "equality") {
    return compare(scope, op, a, b, [left, right], at);
  }
  const base = convert(scope, a, type);
  if (typing === "power") return operation(op, [base, exponent(scope, b, type)], type, at);
  return operation(
    op,
    [base, typing === "shift" ? shiftCount(scope, b, type, at) : convert(scope, b, type)],
    type,
    at,
  );
}

function exponent(scope: Scope, operand: Operand, type: NumberType): typed.Expr {
  if (isInteger(operand.type)) return settle(scope, operand);
  const power = convert(scope, operand, type);
  // Squaring rounds once, exactly as pow does, and is far cheaper.
  const squares = familyOf(type) === "float" && power.kind === "Const" && constValue(power) === 2;
  return squares ? makeConst(2n, types.int32, power.at) : power;
}

/** A 64-bit count must not wrap into range when it narrows to the width of the shifted value. */
function shiftCount(scope: Scope, count: Operand, type: NumberType, at: Origin): typed.Expr {
  const narrows = type.name.endsWith("32") && (count.type as NumberType).name.endsWith("64");
  if (!narrows) return convert(scope, count, type);
  const args = [convert(scope, count, types.uint64), makeConst(32n, types.uint64, at)];
  return convert(scope, { kind: "MathCall", type: types.uint64, name: "min", args, at }, type);
}

function compare(
  scope: Scope,
  op: OperatorName,
  a: Operand,
  b: Operand,
  [left, right]: readonly [NumberType, NumberType],
  at: Origin,
): typed.Expr {
  const common = comparisonType(scope.rules, left, right);
  const inCommon = (x: Operand, y: Operand): typed.Expr =>
    operation(op, [convert(scope, x, common), convert(scope, y, common)], types.bool, at);
  const signedSide = [left, right].findIndex((type) => familyOf(type) === "int");
  if (!isUnsigned(common) || signedSide < 0) return inCommon(a, b);
  // A negative number is less than any unsigned one, though it would wrap in their common type.
  return reusing(scope, [convert(scope, a, left), convert(scope, b, right)], at, (x, y) => {
    const [signed, type] = signedSide === 0 ? [x, left] : [y, right];
    const holds = op === "ne" || (signedSide === 0 ? op === "lt" || op === "le" : op === "gt" || op === "ge");
    const sign = operation(holds ? "lt" : "ge", [signed, makeConst(0n, type, at)], types.bool, at);
    return {
      kind: "BoolOp",
      type: types.bool,
      op: holds ? "or" : "and",
      left: sign,
      right: inCommon(x, y),
      at,
    };
  });
}

function onTuples(
  scope: Scope,
  op: "add" | "eq" | "ne",
  a: typed.Expr,
  b: typed.Expr,
  at: Origin,
): typed.Expr {
  if (op === "add") return tupleOf([...itemsOf(scope, a, at), ...itemsOf(scope, b, at)], at);
  return reusing(scope, [a, b], at, (x, y) => {
    const [first, second] = [itemsOf(scope, x, at), itemsOf(scope, y, at)];
    if (first.length !== second.length || first.length === 0) {
      return makeConst((first.length === second.length) === (op === "eq"), types.bool, at);
    }
    return first
      .map((item, index) => settle(scope, applyOperator(scope, op, [item, required(second[index])], at)))
      .reduce((left, right) => ({
        kind: "BoolOp",
        type: types.bool,
        op: op === "eq" ? "and" : "or",
        left,
        right,
        at,
      }));
  });
}

export function inferBoolOp(scope: Scope, node: ast.BoolOp, asCondition: boolean, at: Origin): Operand {
  const { op } = node;
  const side = (operand: ast.Expr): Operand => requireNumber(scope, scope.infer(operand, asCondition), op);
  const left = scope.session.attempt(() => side(node.left));
  if (left && decided(truth(scope, left)) === (op === "or")) return left;
  const right = side(node.right);
  if (!left) giveUp();
  if (asCondition || [left, right].every(({ type }) => familyOf(type) === "bool")) {
    return { kind: "BoolOp", type: types.bool, op, left: truth(scope, left), right: truth(scope, right), at };
  }
  return reusing(scope, [settle(scope, left)], at, (first) => {
    const [then, otherwise] = unifyAll(scope, op === "and" ? [right, first] : [first, right], "The result");
    return ifElse(truth(scope, first), required(then), required(otherwise), at);
  });
}

export function inferIfElse(scope: Scope, node: ast.IfElse, at: Origin): Operand {
  const test = scope.session.attempt(() => truth(scope, scope.infer(node.test, true)));
  const choice = test && decided(test);
  if (choice !== undefined) return scope.infer(choice ? node.then : node.otherwise);
  const [then, otherwise] = unifyAll(scope, scope.inferAll([node.then, node.otherwise]), "The result");
  return ifElse(test ?? giveUp(), required(then), required(otherwise), at);
}
