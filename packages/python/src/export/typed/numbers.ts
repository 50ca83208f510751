/** Arithmetic, with a cast wherever Numba's typing would give another value than the graph's. */
import {
  binaryResultType,
  constValue,
  familyOf,
  integerRange,
  isInteger,
  numberTypes,
  operators,
  required,
  types,
  type NumberType,
  type Type,
  type typed,
} from "@warploom/ir";
import { cast, literal, math, operation } from "../../translate/build.ts";
import { apart, each, exact, inOrder, inType, type Writer, type Written } from "./writer.ts";

function isNamed(type: Type, ...names: string[]): boolean {
  return type.kind === "number" && names.includes(type.name);
}

/** A value of the graph's type that comes out of a variable, a call or a loop. */
export function fromVariable(expr: Written["expr"], type: Type): Written {
  return { expr, held: type.kind !== "number" ? undefined : type.name === "int32" ? types.int64 : type };
}

export function writeConst(writer: Writer, node: typed.Const): Written {
  const { type, at } = node;
  const value = constValue(node);
  const named = node.name === undefined ? undefined : writer.constants.spelled(node.name, at);
  if (named) {
    writer.usedConstants.add(node.name ?? "");
    const isSame = isInteger(type) ? isInteger(named.held) : named.held.name === type.name;
    return { ...named, needsCast: !isSame };
  }
  if (typeof value === "boolean") return { expr: literal(value, at), held: type };
  if (typeof value === "number") {
    const shortest = Number.isFinite(value) ? Number(node.value) : value;
    return { expr: literal(shortest, at), held: types.float64, needsCast: !Object.is(shortest, value) };
  }
  const isPattern = familyOf(type) === "uint" && value >= 2n ** 24n;
  const text = isPattern ? `0x${value.toString(16).toUpperCase()}` : String(value);
  return {
    expr: { kind: "Const", literal: "int", value: text, at },
    held: value >= 2n ** 63n ? types.uint64 : types.int64,
  };
}

export function writeConversion(writer: Writer, { value, type, at }: typed.Conversion): Written {
  if (type.kind !== "number" || value.type.kind !== "number") return writer.write(value);
  const keepsLowBits =
    isInteger(type) &&
    isInteger(value.type) &&
    numberTypes[type.name].bytes <= numberTypes[value.type.name].bytes;
  const { expr } = keepsLowBits ? writer.write(value) : exact(writer, value);
  return { expr: cast(type.name, expr, at), held: type };
}

/** Without a conversion that the user did not write. */
export function unconverted(node: typed.Expr): typed.Expr {
  return node.kind === "Coercion" ? node.value : node;
}

/** Without a conversion that changes no value. */
export function unwidened(node: typed.Expr): typed.Expr {
  const { type: from } = unconverted(node);
  if (from.kind !== "number" || node.type.kind !== "number") return node;
  const [inner, outer] = [integerRange(from.name), integerRange(node.type.name)];
  const isWider = isInteger(node.type)
    ? isInteger(from) && inner.min >= outer.min && inner.max <= outer.max
    : isNamed(node.type, "float64") && numberTypes[from.name].bytes < 8;
  return isWider ? unconverted(node) : node;
}

export function writeOperation(writer: Writer, node: typed.Operation): Written {
  const { op, args, type, at } = node;
  const { typing } = operators[op];
  const build = (operands: readonly Written[]): Written["expr"] =>
    operation(
      op,
      operands.map(({ expr }) => expr),
      at,
    );
  const all = (write: (arg: typed.Expr, index: number) => Written): Written[] =>
    inOrder(
      writer,
      args.map((arg, index) => () => write(arg, index)),
    );
  const operandType = required(args[0]).type;
  // Beside a signed integer, a uint64 would become an int64 or a float.
  if (isNamed(operandType, "uint64", "bool"))
    return { expr: build(all((arg) => inType(writer, arg))), held: type };
  if (typing === "ordering" || typing === "equality")
    return { expr: build(all((arg) => exact(writer, unwidened(arg)))), held: type };
  const heldBy = ([a, b]: readonly Written[]): NumberType | undefined =>
    a?.held && binaryResultType("numba", op, a.held, (b ?? a).held ?? type);
  if (!isInteger(type) || writer.program.rules === "numba") {
    if (args.length === 1)
      return {
        expr: build(all((arg) => inType(writer, arg))),
        held: type,
        needsCast: isInteger(type) && !isNamed(type, "int64"),
      };
    // Numba may do the graph's conversions by itself. Writing the operands twice would take exponential time.
    const operands = all((arg) => exact(writer, unconverted(arg)));
    const converted = operands.map((operand, index) => {
      const { type: wanted } = required(args[index]);
      const stays =
        operand.held === undefined ||
        isNamed(wanted, operand.held.name) ||
        (op === "pow" && index === 1 && isInteger(wanted));
      return stays
        ? operand
        : { expr: cast((wanted as NumberType).name, operand.expr, at), held: wanted as NumberType };
    });
    const chosen = heldBy(operands)?.name === type.name ? operands : converted;
    const held = heldBy(chosen) ?? type;
    return { expr: build(chosen), held, needsCast: held.name !== type.name };
  }
  // The low bits of these results depend only on the low bits of the operands, so one cast can wrap a whole sum.
  const wraps = /^(add|sub|mul|neg|invert|bit\w+|lshift)$/.test(op) && !isNamed(type, "int64");
  const operands = all((arg, index) =>
    wraps && (op !== "lshift" || index === 0) ? writer.write(arg) : exact(writer, arg),
  );
  const held = args.length === 1 ? types.int64 : (heldBy(operands) ?? types.int64);
  const isMask = op === "bitand" && args.some((arg) => arg.kind === "Const" && !arg.value.startsWith("-"));
  const staysInRange =
    /^(floordiv|mod|rshift|bit\w+)$/.test(op) ||
    isNamed(type, "int64") ||
    (isNamed(type, "int32") && (op === "invert" || writer.magnitudes.cannotOverflow(node)));
  return {
    expr: build(operands),
    held,
    needsCast: !isMask && (!staysInRange || operands.some(({ needsCast }) => needsCast)),
  };
}

export function writeMath(writer: Writer, node: typed.MathCall): Written {
  const { name, args, type, at } = node;
  const operandType = required(args[0]).type;
  if (isNamed(operandType, "int32", "int64") && /^(min|max|abs)$/.test(name)) {
    return { expr: math(name, each(writer, args, exact), at), held: types.int64 };
  }
  const operands = each(writer, args, inType);
  const held = type.kind === "number" ? type : undefined;
  if (name === "rint") return { expr: math("round", [...operands, literal(0n, at)], at), held };
  if (familyOf(operandType) === "complex" && name !== "abs")
    return { expr: math(name, [math("complex", operands, at)], at), held };
  // These give an integer in some versions of Numba, or a type of their own.
  return {
    expr: math(name, operands, at),
    held,
    needsCast: /^(floor|ceil|trunc|popc|clz|ffs|brev)$/.test(name),
  };
}

/** Where only its truth counts, a number needs no conversion to bool. */
export function writeTest(writer: Writer, node: typed.Expr): Written["expr"] {
  if (node.kind === "BoolOp") return writeLogic(writer, node, writeTest);
  if (node.kind === "Operation" && node.op === "not")
    return operation("not", [writeTest(writer, required(node.args[0]))], node.at);
  return exact(writer, unconverted(node)).expr;
}

export function writeLogic(
  writer: Writer,
  { op, left, right, at }: typed.BoolOp,
  side: typeof writeTest,
): Written["expr"] {
  const first = side(writer, left);
  const { before, result } = apart(writer, () => side(writer, right));
  if (before.length === 0) return { kind: "BoolOp", op, left: first, right: result, at };
  const flag = { kind: "Name", name: writer.fresh("holds"), at } as const;
  const set = (value: Written["expr"]) =>
    ({ kind: "Assign", target: flag, value: cast("bool", value, at), at }) as const;
  const test = op === "and" ? flag : operation("not", [flag], at);
  writer.out.push(set(first), { kind: "If", test, body: [...before, set(result)], otherwise: [], at });
  return flag;
}
