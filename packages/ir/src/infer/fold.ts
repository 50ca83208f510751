/** Arithmetic at compile time. Whatever the checker would warn about, such as a division by zero, is left alone. */
import { constValue, makeConst, type RealValue } from "../constants.ts";
import type { OperatorName } from "../operations.ts";
import type * as typed from "../typed.ts";

type Fold<T> = Partial<Record<OperatorName, (a: T, b: T) => RealValue | undefined>>;

const comparisons: Fold<bigint | number> = {
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
};

const floorModulo = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;
const isCount = (count: bigint): boolean => count >= 0n && count <= 64n;

const integerFolds: Fold<bigint> = {
  ...comparisons,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  floordiv: (a, b) => (b === 0n ? undefined : (a - floorModulo(a, b)) / b),
  mod: (a, b) => (b === 0n ? undefined : floorModulo(a, b)),
  pow: (a, b) => (isCount(b) ? a ** b : undefined),
  lshift: (a, b) => (isCount(b) ? a << b : undefined),
  rshift: (a, b) => (isCount(b) ? a >> b : undefined),
  bitand: (a, b) => a & b,
  bitor: (a, b) => a | b,
  bitxor: (a, b) => a ^ b,
  neg: (a) => -a,
  invert: (a) => ~a,
};

const floatFolds: Fold<number> = {
  ...comparisons,
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  pow: (a, b) => a ** b,
  neg: (a) => -a,
};

const boolFolds: Fold<boolean> = {
  not: (a) => !a,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  bitand: (a, b) => a && b,
  bitor: (a, b) => a || b,
};

/** Integers stay exact, and are not wrapped. */
export function foldOperator(op: OperatorName, a: RealValue, b: RealValue = a): RealValue | undefined {
  if (typeof a === "boolean" || typeof b === "boolean") {
    return typeof a === "boolean" && typeof b === "boolean" ? boolFolds[op]?.(a, b) : undefined;
  }
  if (typeof a === "bigint" && typeof b === "bigint" && op !== "div") return integerFolds[op]?.(a, b);
  const result = floatFolds[op]?.(Number(a), Number(b));
  return typeof result === "number" && !Number.isFinite(result) && op !== "neg" ? undefined : result;
}

const mathFolds: Readonly<Record<string, (...args: number[]) => number>> = Object.fromEntries(
  "sqrt cbrt exp log log2 log10 sin cos tan asin acos atan atan2 floor ceil trunc hypot"
    .split(" ")
    .map((name) => [name, Math[name as "hypot"]]),
);

export function foldMath(name: string, args: readonly RealValue[]): RealValue | undefined {
  const [a = 0, b = a] = args;
  if (args.some((value) => typeof value === "boolean" || !Number.isFinite(Number(value)))) return undefined;
  if (name === "min") return b < a ? b : a;
  if (name === "max") return b > a ? b : a;
  if (name === "abs") return typeof a === "bigint" ? (a < 0n ? -a : a) : Math.abs(Number(a));
  const result = mathFolds[name]?.(...args.map(Number));
  return Number.isFinite(result) ? result : undefined;
}

type KnownValues = (read: typed.Name | typed.TempLoad) => typed.Expr | undefined;

/** The expression as a Const, or a Tuple of such, if it is one at compile time. */
export function constantOf(node: typed.Expr, known: KnownValues): typed.Const | typed.Tuple | undefined {
  const numbers = (args: readonly typed.Expr[]): RealValue[] | undefined => {
    const values: RealValue[] = [];
    for (const arg of args) {
      const value = constantOf(arg, known);
      if (value?.kind !== "Const") return undefined;
      values.push(constValue(value));
    }
    return values;
  };
  const result = (value: RealValue | undefined): typed.Const | undefined =>
    value === undefined || node.type.kind !== "number" || node.type.name.startsWith("complex")
      ? undefined
      : makeConst(value, node.type, node.at);
  switch (node.kind) {
    case "Const":
      return node;
    case "Name":
    case "TempLoad": {
      const value = known(node);
      return value && constantOf(value, known);
    }
    case "Tuple": {
      const items = node.items.map((item) => constantOf(item, known));
      return items.every((item) => item !== undefined) ? { ...node, items } : undefined;
    }
    case "TupleItem": {
      const tuple = constantOf(node.value, known);
      const item = tuple?.kind === "Tuple" ? tuple.items[Number(numbers([node.index])?.[0])] : undefined;
      return item && constantOf(item, known);
    }
    case "Cast":
    case "Coercion":
      return result(numbers([node.value])?.[0]);
    case "Operation": {
      const [a, b] = numbers(node.args) ?? [];
      return a === undefined ? undefined : result(foldOperator(node.op, a, b));
    }
    case "MathCall": {
      const args = numbers(node.args);
      return args && result(foldMath(node.name, args));
    }
    case "BoolOp": {
      const [a, b] = numbers([node.left, node.right]) ?? [];
      return a === undefined ? undefined : result(node.op === "and" ? a && b : a || b);
    }
    default:
      return undefined;
  }
}
