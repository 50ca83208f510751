import { axisNames, type ast, type Axis, type Origin, type PositionName } from "@warploom/ir";
import { isLibraryPath } from "../host/externals.ts";
import { isOpaque, truthOf } from "../host/operators.ts";
import { lookUp } from "../host/scope.ts";
import { attempt, is, isNumber, type Value } from "../host/values.ts";
import { subexpressions, type Expr, type ExprOf } from "../syntax/tree.ts";
import { adviceFor } from "./advice.ts";
import { compact, isPlain, literal, name, operation, operatorNamed } from "./build.ts";
import { translateCall } from "./calls.ts";
import { member, overloadedOperator } from "./classes.ts";
import { hostValue, isStatic, outerValue, textOf, unsupported, type Context } from "./context.ts";
import { valueExpression } from "./values.ts";

export function translateExpression(context: Context, expr: Expr): ast.Expr {
  const at = context.at(expr);
  switch (expr.kind) {
    case "name":
      return isStatic(context, expr) ? outerName(context, expr) : name(expr.name, at);
    case "literal":
      return translateLiteral(expr, at);
    case "imaginary":
      return literal({ kind: "complex", real: 0, imag: expr.value }, at);
    case "tuple":
    case "list":
      return { kind: "Tuple", items: expr.items.map(context.expr), at };
    case "attribute":
      return translateAttribute(context, expr);
    case "subscript":
      return translateSubscript(context, expr);
    case "call":
      return translateCall(context, expr);
    case "unary":
      return translateUnary(context, expr);
    case "binary": {
      const op = operatorNamed(expr.operator, 2);
      if (!op)
        unsupported(
          expr,
          `A kernel has no ${expr.operator} operator. Write the product as a loop, or call matmul.`,
        );
      return (
        overloadedOperator(context, expr) ??
        operation(op, [context.expr(expr.left), context.expr(expr.right)], at)
      );
    }
    case "logic":
      return {
        kind: "BoolOp",
        op: expr.operator,
        left: context.expr(expr.left),
        right: context.expr(expr.right),
        at,
      };
    case "compare":
      return translateComparison(context, expr);
    case "conditional": {
      const decided = decide(context, expr.condition);
      if (decided !== undefined) return context.expr(decided ? expr.then : expr.otherwise);
      const test = context.expr(expr.condition);
      return {
        kind: "IfElse",
        test,
        then: context.expr(expr.then),
        otherwise: context.expr(expr.otherwise),
        at,
      };
    }
    case "other":
      return unsupported(
        expr,
        `${expr.what} is not supported in a kernel. Use a plain assignment or a loop.`,
      );
    default:
      return unsupported(expr, refusals[expr.kind]);
  }
}

const refusals = {
  formatted: 'An f-string works only inside print. Write print("x =", x).',
  ellipsis: "`...` is not a value. Give an index or `:` for each axis.",
  set: "A kernel has no sets. Use a tuple.",
  dict: "A kernel has no dictionaries. Use variables, or a local array.",
  comprehension: "A kernel cannot build a list. Fill a cuda.local.array in a loop.",
  slice: "A slice belongs between square brackets.",
  starred: "Unpacking with * is not supported here. Name each item.",
  lambda: "Give this lambda a name on a line of its own, then use that name.",
} as const;

function translateLiteral(expr: ExprOf<"literal">, at: Origin): ast.Expr {
  const { value, digits } = expr;
  if (value === null)
    unsupported(expr, "None is not a value in a kernel. Use a number, or a flag beside it.");
  if (typeof value === "string") return { kind: "Text", text: value, at };
  const isAsWritten = digits !== undefined && (typeof value === "bigint" || Number.isFinite(value));
  if (!isAsWritten) return literal(value, at);
  const text = typeof value === "bigint" ? digits : digits.replace(/^\./, "0.").replace(/\.(?!\d)/, ".0");
  return { kind: "Const", literal: typeof value === "bigint" ? "int" : "float", value: text, at };
}

function translateUnary(context: Context, expr: ExprOf<"unary">): ast.Expr {
  const [at, operand] = [context.at(expr), context.expr(expr.operand)];
  const isSigned = operand.kind === "Const" && (operand.literal === "int" || operand.literal === "float");
  if (expr.operator === "-" && isSigned && !/^(-|nan|0$)/.test(operand.value)) {
    return { ...operand, value: `-${operand.value}`, at };
  }
  return operation(operatorNamed(expr.operator, 1) ?? unsupported(expr, "Unknown operator."), [operand], at);
}

const bareConstants = new Map([
  ["pi", Math.PI],
  ["inf", Infinity],
  ["nan", NaN],
]);

function outerName(context: Context, expr: ExprOf<"name">): ast.Expr {
  const value = hostValue(context, expr);
  if (context.globals.dialect === "numba" || lookUp(context.scope, expr.name))
    return outer(context, expr, value);
  const at = context.at(expr);
  const constant = bareConstants.get(expr.name);
  if (constant !== undefined) return literal(constant, at);
  return position(value, at) ?? valueExpression(context, value, at) ?? name(expr.name, at);
}

function outer(context: Context, expr: Expr, value: Value): ast.Expr {
  const at = context.at(expr);
  if (!is(value, "external") || !isLibraryPath(value.path))
    return context.globals.reference(context, expr, value);
  return (
    position(value, at) ??
    valueExpression(context, value, at) ??
    unsupported(expr, `\`${textOf(context, expr)}\` is not a value in a kernel. ${adviceFor(value.path)}`)
  );
}

function position(value: Value, at: Origin): ast.Expr | undefined {
  if (!is(value, "external")) return undefined;
  if (value.path === "cuda.laneid") return { kind: "ThreadPosition", name: "laneid", axis: 0, at };
  const [, which, axis] = /^cuda\.(threadIdx|blockIdx|blockDim|gridDim)\.([xyz])$/.exec(value.path) ?? [];
  if (which === undefined) return undefined;
  return {
    kind: "ThreadPosition",
    name: which as PositionName,
    axis: axisNames.indexOf(axis as "x") as Axis,
    at,
  };
}

const arrayAttributes = /^(shape|size|ndim|strides|itemsize|nbytes|real|imag)$/;

function translateAttribute(context: Context, expr: ExprOf<"attribute">): ast.Expr {
  const at = context.at(expr);
  if (isStatic(context, expr)) {
    const [object, value] = [hostValue(context, expr.object), hostValue(context, expr)];
    const isLibrary = is(object, "type") || (is(object, "external") && isLibraryPath(object.path));
    const isComputed = expr.object.kind === "call" && !isOpaque(value);
    const written = isLibrary || isComputed ? valueExpression(context, value, at) : undefined;
    if (written) return written;
    if (isNumber(object) && expr.name === "value") return context.expr(expr.object);
    const isMember =
      is(object, "unknown") && context.globals.dialect === "numba" && !arrayAttributes.test(expr.name);
    const isOuter =
      is(object, "namespace", "external") || (isMember && outerValue(context, expr) !== undefined);
    if (isOuter) return outer(context, expr, value);
  }
  return (
    member(context, expr.object, expr.name) ?? {
      kind: "Attribute",
      value: context.expr(expr.object),
      name: expr.name,
      at,
    }
  );
}

function translateSubscript(context: Context, expr: ExprOf<"subscript">): ast.Expr {
  const at = context.at(expr);
  const whole = context.globals.dialect === "numba" ? outerValue(context, expr) : undefined;
  if (whole !== undefined) {
    const object = hostValue(context, expr.object);
    const isKeyed =
      is(object, "dict") || (isOpaque(object) && typeof hostValue(context, expr.index) === "string");
    const isOfCode = is(object, "tuple", "list") && !valueExpression(context, object, at);
    if (isKeyed || isOfCode) return outer(context, expr, whole);
  }
  const value = context.expr(expr.object);
  const indices = translateIndices(context, expr.index);
  const [index] = indices;
  const axis =
    value.kind === "Tuple" && index?.kind === "Const" ? value.items[Number(index.value)] : undefined;
  if (expr.object.kind === "call" && axis?.kind === "ThreadPosition" && indices.length === 1) return axis;
  return { kind: "Subscript", value, indices, at };
}

function translateIndices(context: Context, index: Expr): (ast.Expr | ast.Slice)[] {
  const parts = index.kind === "tuple" ? index.items : [index];
  return (parts.at(-1)?.kind === "ellipsis" ? parts.slice(0, -1) : parts).map((part) => {
    if (part.kind !== "slice") {
      const key = outerValue(context, part);
      const isField = typeof key === "string";
      return isField ? { kind: "Text", text: key, at: context.at(part) } : context.expr(part);
    }
    const [start, stop, step] = [part.start, part.stop, part.step].map((bound) =>
      bound && !isNone(bound) ? context.expr(bound) : undefined,
    );
    return compact({ kind: "Slice", start, stop, step, at: context.at(part) });
  });
}

function isNone(expr: Expr): boolean {
  return expr.kind === "literal" && expr.value === null;
}

/**
 * The outcome of a test on what a kernel cannot hold: text, types and None. Numba drops the other branch too.
 * A test on numbers stays in the graph, since the user may change them.
 */
export function decide(context: Context, test: Expr): boolean | undefined {
  if (test.kind === "unary" && test.operator === "not") {
    const inner = decide(context, test.operand);
    return inner === undefined ? undefined : !inner;
  }
  if (test.kind === "logic") {
    return decide(context, test.left) === (test.operator === "or") ? test.operator === "or" : undefined;
  }
  if (context.globals.dialect !== "numba" || !isStatic(context, test)) return undefined;
  const operands = test.kind === "compare" ? test.operands : [test];
  const isAbstract = (value: Value): boolean =>
    value === null || typeof value === "string" || is(value, "type", "external", "function");
  const isPosition = (part: Expr): boolean => position(hostValue(context, part), {}) !== undefined;
  if (subexpressions(test).some(isPosition)) return undefined;
  if (!operands.some((operand) => isAbstract(hostValue(context, operand)))) return undefined;
  return attempt(() => truthOf(hostValue(context, test)));
}

function translateComparison(context: Context, expr: ExprOf<"compare">): ast.Expr {
  const at = context.at(expr);
  const decided = decide(context, expr);
  if (decided !== undefined) return literal(decided, at);
  const [first, second] = expr.operands;
  const [only] = expr.operators;
  if (first && second && expr.operators.length === 1) {
    if (only === "in" || only === "not in") return membership(context, first, second, only === "in");
    // A kernel's variable always holds a value.
    if (isNone(second) && !isStatic(context, first)) return literal(only === "is not" || only === "!=", at);
  }
  const operands = expr.operands.map((operand, i) => {
    const value = context.expr(operand);
    return i > 0 && i < expr.operators.length ? shared(context, value) : ([value, value] as const);
  });
  return expr.operators
    .map((symbol, i) => {
      const op = operatorNamed(symbol === "is" ? "==" : symbol === "is not" ? "!=" : symbol, 2);
      const [left, right] = [operands[i]?.[1], operands[i + 1]?.[0]];
      if (!op || !left || !right)
        unsupported(expr, `\`${symbol}\` cannot be chained. Join two tests with \`and\`.`);
      return operation(op, [left, right], at);
    })
    .reduce((left, right) => ({ kind: "BoolOp", op: "and", left, right, at }));
}

/** A value that is evaluated once: its first use, and each later one. */
function shared(context: Context, value: ast.Expr): readonly [ast.Expr, ast.Expr] {
  if (isPlain(value)) return [value, value];
  const [id, { at }] = [context.fresh("operand"), value];
  return [
    { kind: "Cloneable", id, value, at },
    { kind: "Clone", id, at },
  ];
}

const maxMembers = 64;

function membership(context: Context, sought: Expr, collection: Expr, wanted: boolean): ast.Expr {
  const at = context.at(sought);
  const known = outerValue(context, collection);
  const listed = collection.kind === "tuple" || collection.kind === "list" || collection.kind === "set";
  const members = listed
    ? collection.items.map(context.expr)
    : is(known, "tuple", "list")
      ? known.items.flatMap((each) => valueExpression(context, each, at) ?? [])
      : [];
  const callsUser = subexpressions(sought).some((part) => part.kind === "call" && !isPure(context, part));
  if (members.length === 0 || members.length > maxMembers || callsUser) {
    unsupported(
      collection,
      "`in` tests a variable against a short tuple, as in `k in (1, 2)`. Search anything else in a loop.",
    );
  }
  return members
    .map((each) => operation(wanted ? "eq" : "ne", [context.expr(sought), each], at))
    .reduce((left, right) => ({ kind: "BoolOp", op: wanted ? "or" : "and", left, right, at }));
}

function isPure(context: Context, call: Expr): boolean {
  const { kind } = context.expr(call);
  return kind === "MathCall" || kind === "Cast" || kind === "ThreadPosition";
}
