import { diagnostic, type ScalarName } from "@warploom/ir";
import { constant, isConstant, operation, plain } from "../core/build.ts";
import { holds, oppositeComparison } from "../core/fold.ts";
import type { Access, Const, Convert, Expr, Foreign, Operation, Operator, Select } from "../core/ir.ts";
import { bitsOf, isFloat, isIntegral, isSigned, unsignedOf, widened } from "../core/scalars.ts";
import { argumentAt } from "../core/walk.ts";
import { binary, prefix, primary, within, type Code } from "./code.ts";
import type { Unit } from "./dialect.ts";
import { atRunTime, safeOperation, saturate, wrappedIndex } from "./helpers.ts";

// prettier-ignore
const symbols: Record<Operator, string> = {
  add: "+", sub: "-", mul: "*", div: "/", floordiv: "/", mod: "%", lshift: "<<", rshift: ">>",
  bitand: "&", bitxor: "^", bitor: "|", lt: "<", le: "<=", gt: ">", ge: ">=", eq: "==", ne: "!=",
  neg: "-", invert: "~", not: "!",
};

/** The narrower integer that a language with implicit conversions takes in this one's place, if there is one. */
export function beforeWidening(unit: Unit, expr: Expr): Expr | undefined {
  if (!unit.dialect.syntax.widensImplicitly || expr.type !== "int64") return undefined;
  if (expr.kind === "const")
    return constant(expr.value, "int32").value === expr.value ? { ...expr, type: "int32" } : undefined;
  return expr.kind === "convert" && isIntegral(expr.value.type) && holds("int64", expr.value.type)
    ? expr.value
    : undefined;
}

export function printConstant(unit: Unit, expr: Const): Code {
  const { syntax } = unit.dialect;
  const { name, type, value } = expr;
  if (name === undefined || (isFloat(type) && !Number.isFinite(value))) return syntax.literal(value, type);
  const narrow = beforeWidening(unit, expr);
  if (narrow) return syntax.cast(unit.expression(narrow), narrow.type, type);
  const literal = syntax.literal(value, type).text;
  // A literal that needs a call is no constant expression.
  if (/^\w+\(/.test(literal)) return primary(literal);
  const write = (given: string): string[] => [syntax.constant(given, syntax.type(type), literal)];
  return primary(unit.define(name, write, `constant ${name} ${type} ${literal}`));
}

function needsHelper(unit: Unit, { op, type, plain: proved }: Operation, right: Expr): boolean {
  if (!isIntegral(type) || proved) return false;
  const { wraps } = unit.dialect.syntax;
  const count = right.kind === "const" ? BigInt(right.value) : -1n;
  switch (op) {
    case "add":
    case "sub":
    case "mul":
      return isSigned(type) && !wraps;
    case "floordiv":
    case "mod":
      return isSigned(type) || count <= 0n;
    case "lshift":
    case "rshift":
      return count < 0n || count >= bitsOf(type) || (op === "lshift" && isSigned(type) && !wraps);
    default:
      return false;
  }
}

export function printOperation(unit: Unit, expr: Operation): Code {
  const { op, type } = expr;
  const { syntax } = unit.dialect;
  const [a, b] = [argumentAt(expr, 0), expr.args[1]];
  if (!b) {
    const ownOperator = op !== "neg" || isFloat(type) || (isSigned(type) && (expr.plain || syntax.wraps));
    return ownOperator ? prefix(symbols[op], unit.expression(a)) : unit.expression(operation("sub", 0, a));
  }
  if (needsHelper(unit, expr, b)) return safeOperation(unit, op, a, b);
  if (op === "lshift" || op === "rshift") {
    const count = unit.operand(b);
    const signedCount =
      !syntax.widensImplicitly && isSigned(type) && (b.kind !== "const" || b.name !== undefined);
    return binary(
      unit.expression(a),
      symbols[op],
      signedCount ? syntax.cast(count, type, unsignedOf(type)) : count,
    );
  }
  if (op === "div" && b.kind === "const" && b.value === 0)
    return binary(unit.expression(a), "/", atRunTime(unit, b));
  // WGSL's != is false for NaN on some drivers.
  if (op === "ne" && isFloat(a.type) && unit.dialect.target === "wgsl")
    return prefix("!", unit.expression({ ...expr, op: "eq" }));
  const symbol = op === "bitxor" && type === "bool" ? "!=" : symbols[op];
  // One operand of the full width is enough to make the other one so. A comparison of signed numbers needs none.
  const [narrowA, narrowB] = [beforeWidening(unit, a), beforeWidening(unit, b)];
  const bothSigned = narrowA && narrowB && isSigned(narrowA.type) && isSigned(narrowB.type);
  const keepsLeft = narrowB && !(op in oppositeComparison && bothSigned) && !(narrowA && a.kind === "const");
  const keepsRight = narrowA && a.kind === "const" && !(op in oppositeComparison && bothSigned);
  return binary(
    keepsLeft ? unit.expression(a) : unit.operand(a),
    symbol,
    keepsRight ? unit.expression(b) : unit.operand(b),
  );
}

export function printSelect(unit: Unit, { test, then, otherwise }: Select): Code {
  const logical = (left: Expr, symbol: string, right: Expr): Code =>
    binary(unit.expression(left), symbol, unit.expression(right));
  if (isConstant(otherwise, false)) return logical(test, "&&", then);
  if (isConstant(then, true)) return logical(test, "||", otherwise);
  return unit.dialect.syntax.select(unit.expression(test), unit.expression(then), unit.expression(otherwise));
}

export function printConversion(unit: Unit, { value, type }: Convert): Code {
  if (type === "bool") {
    const wide: ScalarName = widened(value.type);
    return unit.expression(operation("ne", unit.embed(unit.expression(value), wide), 0));
  }
  if (isFloat(value.type) && isIntegral(type)) return saturate(unit, value, type);
  if (
    value.kind === "position" &&
    unit.dialect.syntax.widensImplicitly &&
    isIntegral(type) &&
    bitsOf(type) >= bitsOf(value.type)
  ) {
    return unit.dialect.position({ ...value, type });
  }
  return unit.dialect.syntax.cast(unit.operand(value), value.type, type);
}

export function printForeign(unit: Unit, { callee, args, type }: Foreign): Code {
  const { target, syntax } = unit.dialect;
  const template = callee.source[target];
  if (template === undefined) {
    const message = `${callee.name} has no code for ${target}. Give its definition in the plugin a ${target} entry, or use the cpu device.`;
    unit.report(diagnostic("error", "unsupported", message, callee.at));
    return primary("0");
  }
  const text = template
    .replaceAll(/\s*\n\s*/g, " ")
    .replaceAll(/\$(\d+)/g, (_, index: string) =>
      within(unit.expression(argumentAt({ args }, Number(index))), "primary"),
    );
  return syntax.cast({ text, level: "choice" }, type, type);
}

/** The index along each axis, with negative ones wrapped. */
export function axisIndices(unit: Unit, { axes }: Access): Expr[] {
  return axes.map(({ index, extent, wrap }) => {
    if (!wrap) return index;
    if (index.kind !== "const") return unit.embed(wrappedIndex(unit, index, extent), index.type);
    return BigInt(index.value) < 0n ? plain("sub", extent, -Number(index.value)) : index;
  });
}

/** The element of the buffer that an access names. It lies in the array, so nothing here overflows. */
export function flatIndex(unit: Unit, access: Access): Expr {
  const indices = axisIndices(unit, access);
  return access.axes.reduce(
    (sum, { stride }, axis) => plain("add", sum, plain("mul", argumentAt({ args: indices }, axis), stride)),
    access.offset,
  );
}
