import {
  mathFunctions,
  operators,
  type MathEntry,
  type MathName,
  type OperatorName,
  type OperatorTyping,
} from "@warploom/ir";
import { allInputs, countOf, countSetting, input, value } from "./define.ts";
import type { InputSpec, PortKind, ValueEntry } from "./types.ts";

const operatorCategories: Readonly<Record<OperatorTyping, string>> = {
  arithmetic: "Arithmetic",
  trueDivision: "Arithmetic",
  floorDivision: "Arithmetic",
  power: "Arithmetic",
  sign: "Arithmetic",
  shift: "Bits",
  bitwise: "Bits",
  invert: "Bits",
  ordering: "Comparison",
  equality: "Comparison",
  not: "Logic",
};

function operatorEntry(op: OperatorName): ValueEntry {
  const { title, symbol, inputs, typing, help } = operators[op];
  const category = operatorCategories[typing];
  const kind = category === "Bits" ? "integer" : typing === "equality" ? "any" : "number";
  return value({
    type: op,
    title,
    category,
    help,
    keywords: [symbol],
    pure: true,
    header: [inputs.length === 1 ? `${symbol}${op === "not" ? " " : ""}a` : `a ${symbol} b`],
    inputs: inputs.map((name) => input(name, kind)),
    gives: "number",
    lower: (node) => ({ kind: "Operation", op, args: allInputs(node), at: node.at }),
  });
}

const complexMath: readonly MathName[] = ["complex", "conjugate", "phase", "polar", "rect"];

function mathEntry(name: MathName): ValueEntry {
  const { title, python, inputs, optional = 0, variadic, typing, help }: MathEntry = mathFunctions[name];
  const kind: PortKind = name === "len" ? "array" : typing === "bits" ? "integer" : "number";
  const fixed = inputs.map((port, n) =>
    input(port, kind, n >= inputs.length - optional ? { optional: true } : {}),
  );
  const spread = (count: number): InputSpec[] =>
    Array.from({ length: count }, (_, n) => fixed[n] ?? input(`item${n}`, kind, { label: `${n + 1}` }));
  const shortName = python.replace(/^\w+\./, "");
  return value({
    type: name,
    title,
    category:
      name === "len"
        ? "Arrays"
        : typing === "bits"
          ? "Bits"
          : complexMath.includes(name)
            ? "Complex"
            : "Math",
    help,
    keywords: [python, name],
    // Given one input, min and max read the items of an array.
    pure: !variadic,
    header: variadic
      ? [shortName, { setting: "count" }]
      : inputs.length === 1
        ? [shortName, ...inputs.map((port) => ({ input: port }))]
        : [shortName],
    inputs: fixed,
    gives: "number",
    ...(variadic && {
      settings: [countSetting("inputs", inputs.length)],
      refine: (node) => ({ inputs: spread(countOf(node, inputs.length)) }),
    }),
    lower: (node) => ({
      kind: "MathCall",
      name,
      args: node.ports.inputs.flatMap(
        (port) => (port.optional ? node.optional(port.name) : node.input(port.name)) ?? [],
      ),
      at: node.at,
    }),
  });
}

function boolEntry(op: "and" | "or", title: string, help: string): ValueEntry {
  return value({
    type: op,
    title,
    category: "Logic",
    help,
    keywords: [op === "and" ? "&&" : "||"],
    pure: true,
    header: [`a ${op} b`],
    inputs: [input("a", "number"), input("b", "number", { lazy: true })],
    gives: "number",
    lower: (node) => ({ kind: "BoolOp", op, left: node.input("a"), right: node.input("b"), at: node.at }),
  });
}

export const operationEntries: readonly ValueEntry[] = [
  ...(Object.keys(operators) as OperatorName[]).map(operatorEntry),
  boolEntry(
    "and",
    "And",
    "True if both are. It evaluates b only when a is true, so a can guard a load in b.",
  ),
  boolEntry("or", "Or", "True if either is. It evaluates b only when a is false."),
  value({
    type: "select",
    title: "Select",
    category: "Logic",
    help: "One of two values. It evaluates only the side that it chooses, so the condition can guard a load.",
    keywords: ["ternary", "conditional", "where", "?:"],
    pure: true,
    inputs: [
      input("condition", "number", { label: "if" }),
      input("then", "any", { lazy: true }),
      input("else", "any", { lazy: true }),
    ],
    lower: (node) => ({
      kind: "IfElse",
      test: node.input("condition"),
      then: node.input("then"),
      otherwise: node.input("else"),
      at: node.at,
    }),
  }),
  ...(Object.keys(mathFunctions) as MathName[]).map(mathEntry),
];
