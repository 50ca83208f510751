/** Small functions that give Python's integer semantics in any of the targets. Each is written only if it is used. */
import { integerRange, type ScalarName } from "@warploom/ir";
import { constant, math } from "../core/build.ts";
import type { Expr, For, Operator } from "../core/ir.ts";
import { bitsOf, isSigned, unsignedOf } from "../core/scalars.ts";
import { binary, braces, call, primary, type Code, type Lines } from "./code.ts";
import type { Unit } from "./dialect.ts";
import { rangeNext } from "./range.ts";

/** `f32`, `i64`, `u8`. */
export function shortName(type: ScalarName): string {
  return `${type.charAt(0)}${bitsOf(type)}`;
}

interface Helper {
  readonly name: string;
  readonly note?: string;
  readonly parameters: Readonly<Record<string, ScalarName>>;
  readonly result: ScalarName;
  body(): Lines;
}

/** The body may refer only to other helpers, since its own names could hide a user's. */
export function helper(unit: Unit, { name, note, parameters, result, body }: Helper): string {
  const { syntax } = unit.dialect;
  const typed = Object.entries(parameters).map(([key, type]) => [key, syntax.type(type)] as const);
  return unit.define(name, (given) => [
    ...(note ? [`// ${note}`] : []),
    ...braces(syntax.signature(given, typed, syntax.type(result)), body()),
  ]);
}

const returnIf = (test: string, value: string): string => `if (${test}) { return ${value}; }`;

const wrappingSymbols = { add: "+", sub: "-", mul: "*" } as const;

/** The ways to write a helper on integers of one type. */
interface Tools {
  readonly bits: (name: string) => Code;
  readonly back: (bits: Code) => string;
  readonly local: (name: string, value: string) => string;
  readonly least: () => string;
}

function toolsFor(unit: Unit, type: ScalarName): Tools {
  const { syntax } = unit.dialect;
  const unsigned = unsignedOf(type);
  return {
    bits: (name: string): Code =>
      isSigned(type) ? syntax.cast(primary(name), type, unsigned) : primary(name),
    back: (code: Code): string => (isSigned(type) ? syntax.cast(code, unsigned, type) : code).text,
    local: (name: string, value: string): string =>
      `${syntax.variable(name, syntax.type(type), value, false)};`,
    least: (): string => syntax.literal(integerRange(type).min, type).text,
  };
}

function operatorHelper(unit: Unit, op: Operator, type: ScalarName): Pick<Helper, "name" | "note" | "body"> {
  const { bits, back, local, least } = toolsFor(unit, type);
  const signed = isSigned(type);
  const tooFar = `${bits("b").text} >= ${bitsOf(type)}`;
  switch (op) {
    case "add":
    case "sub":
    case "mul":
      return {
        name: `wrapping_${op}`,
        body: () => [`return ${back(binary(bits("a"), wrappingSymbols[op], bits("b")))};`],
      };
    case "floordiv":
      return {
        name: "floor_div",
        note: "Python's a // b, but 0 where that has no value.",
        body: () =>
          signed
            ? [
                returnIf(`b == 0 || (b == -1 && a == ${least()})`, "0"),
                returnIf("a % b != 0 && (a < 0) != (b < 0)", "a / b - 1"),
                "return a / b;",
              ]
            : [returnIf("b == 0", "0"), "return a / b;"],
      };
    case "mod":
      return {
        name: "floor_mod",
        note: "Python's a % b, but 0 where that has no value.",
        body: () =>
          signed
            ? [
                returnIf("b == 0 || b == -1", "0"),
                local("rest", "a % b"),
                returnIf("rest != 0 && (rest < 0) != (b < 0)", "rest + b"),
                "return rest;",
              ]
            : [returnIf("b == 0", "0"), "return a % b;"],
      };
    case "lshift":
      return {
        name: "shift_left",
        body: () => [returnIf(tooFar, "0"), `return ${back(binary(bits("a"), "<<", bits("b")))};`],
      };
    case "rshift":
      return {
        name: "shift_right",
        body: () => [
          returnIf(tooFar, signed ? `a >> ${bitsOf(type) - 1}` : "0"),
          `return a >> ${bits("b").text};`,
        ],
      };
    default:
      throw new Error(`Internal error: ${op} needs no helper.`);
  }
}

/** An integer operation that the language's own operator would get wrong for some operands. */
export function safeOperation(unit: Unit, op: Operator, a: Expr, b: Expr): Code {
  const { type } = a;
  const found = operatorHelper(unit, op, type);
  const name = `${found.name}_${shortName(type)}`;
  return call(
    helper(unit, { ...found, name, parameters: { a: type, b: type }, result: type }),
    unit.operand(a),
    unit.operand(b),
  );
}

export function saturate(unit: Unit, value: Expr, type: ScalarName): Code {
  const { syntax } = unit.dialect;
  const { min, max } = integerRange(type);
  const bound = (limit: bigint): string => syntax.literal(Number(limit), value.type).text;
  const name = helper(unit, {
    name: `${shortName(value.type)}_to_${shortName(type)}`,
    note: "Truncates and saturates. NaN gives 0.",
    parameters: { x: value.type },
    result: type,
    body: () => [
      returnIf(unit.expression(math("isnan", unit.embed(primary("x"), value.type))).text, "0"),
      returnIf(`x <= ${bound(min)}`, syntax.literal(min, type).text),
      returnIf(`x >= ${bound(max + 1n)}`, syntax.literal(max, type).text),
      `return ${syntax.cast(primary("x"), value.type, type).text};`,
    ],
  });
  return call(name, unit.expression(value));
}

export function wrappedIndex(unit: Unit, index: Expr, extent: Expr): Code {
  const { type } = index;
  const name = helper(unit, {
    name: "wrap_index",
    note: "A negative index counts from the end.",
    parameters: { index: type, extent: type },
    result: type,
    body: () => [returnIf("index < 0", "index + extent"), "return index;"],
  });
  return call(name, unit.operand(index), unit.operand(extent));
}

export function nextInRange(unit: Unit, loop: For): Code {
  const { type } = loop.counter;
  const named = (name: string): Expr => unit.embed(primary(name), type);
  const name = helper(unit, {
    name: `next_in_range_${shortName(type)}`,
    note: "i + step, or stop if that lies beyond it, so that a counter never overflows.",
    parameters: { i: type, stop: type, step: type },
    result: type,
    body: () => [
      `return ${unit.expression(rangeNext({ counter: named("i"), stop: named("stop"), step: named("step") })).text};`,
    ],
  });
  return call(name, ...[loop.counter, loop.stop, loop.step].map((expr) => unit.operand(expr)));
}

/** Keeps a compiler from evaluating a constant, and then refusing or warning of the result. */
export function atRunTime(unit: Unit, expr: Expr): Code {
  const { type } = expr;
  if (expr.kind !== "const") return unit.expression(expr);
  const name = helper(unit, {
    name: `at_run_time_${shortName(type)}`,
    parameters: { x: type },
    result: type,
    body: () => ["return x;"],
  });
  return call(name, unit.expression(constant(expr.value, type)));
}
