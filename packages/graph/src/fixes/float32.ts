import { mathFunctions, operators, type ast, type AstNode, type Type } from "@warploom/ir";
import { allStatements } from "../formula/bodies.ts";
import { mapChildren, rewrite } from "../formula/rewrite.ts";
import type { Repair, Site } from "./types.ts";

/** `single` is float32 once the fix is made. `double` is float64 data, or was asked for, and is left alone. */
type Precision = "single" | "double" | undefined;

const FLOAT_TYPING = new Set([
  "arithmetic",
  "trueDivision",
  "floorDivision",
  "power",
  "sign",
  "real",
  "analytic",
]);
const FLOAT_FUNCTIONS = new Set(["abs", "min", "max", "fabs", "fpow", "degrees", "radians"]);

/** Casts whatever meets float32 data in arithmetic, and whatever else is assigned to the variables that hold it. */
export const keepFloat32: Repair = (site) => {
  const variables = variablePrecisions(site);
  const precision = (node: ast.Expr): Precision => precisionOf(node, variables);
  let casts = 0;
  const narrowed = (value: ast.Expr): ast.Expr => {
    if (precision(value) !== undefined) return value;
    if (value.kind === "Const" && value.literal === "imaginary") return value;
    casts++;
    return { kind: "Cast", type: "float32", value, at: {} };
  };
  const visit = (node: AstNode): AstNode => {
    if (node.kind === "Closure") return node;
    if (node.kind === "Assign" || node.kind === "AugAssign") {
      const widens = node.kind === "AugAssign" || node.target.kind === "Name";
      return widens && precision(node.target) === "single" ? { ...node, value: narrowed(node.value) } : node;
    }
    const operands = operandsOf(node);
    if (operands.length < 2 || combined(operands.map(precision)) !== "single") return node;
    return mapChildren(node, (child) =>
      operands.includes(child as ast.Expr) ? narrowed(child as ast.Expr) : child,
    );
  };
  const body = site.fn.body.map((statement) => rewrite(statement, visit));
  return casts > 0 ? body : undefined;
};

/** The operands that an expression brings to one float type. */
function operandsOf(node: AstNode): readonly ast.Expr[] {
  switch (node.kind) {
    case "Operation":
      return FLOAT_TYPING.has(operators[node.op].typing) || isComparison(node) ? node.args : [];
    case "MathCall":
      return FLOAT_TYPING.has(mathFunctions[node.name].typing) || FLOAT_FUNCTIONS.has(node.name)
        ? node.args
        : [];
    case "IfElse":
      return [node.then, node.otherwise];
    default:
      return [];
  }
}

function isComparison({ op }: ast.Operation): boolean {
  return operators[op].typing === "ordering" || operators[op].typing === "equality";
}

function combined(precisions: readonly Precision[]): Precision {
  return precisions.includes("double") ? "double" : precisions.find(Boolean);
}

function precisionOf(node: ast.Expr, variables: ReadonlyMap<string, Precision>): Precision {
  switch (node.kind) {
    case "Name":
      return variables.get(node.name);
    case "Subscript":
    case "Cloneable":
      return precisionOf(node.value, variables);
    case "Cast":
      return precisionNamed(node.type, variables);
    case "ArrayNewEmpty":
      return precisionNamed(node.dtype, variables);
    case "Call":
      return combined(node.args.map((arg) => precisionOf(arg, variables)));
    default:
      if (node.kind === "Operation" && isComparison(node)) return undefined;
      return combined(operandsOf(node).map((operand) => precisionOf(operand, variables)));
  }
}

function precisionNamed(type: string, variables: ReadonlyMap<string, Precision>): Precision {
  if (type.endsWith(".dtype")) return variables.get(type.slice(0, -".dtype".length));
  if (type === "float32" || type === "f4") return "single";
  return /^(float64|f8|double|complex|c8|c16)/.test(type) ? "double" : undefined;
}

/** A float64 scalar argument is not data that asks for float64: it is how a host passes any float. */
function precisionOfParameter(type: Type | undefined): Precision {
  const number = type?.kind === "array" ? type.element : type;
  if (number?.kind !== "number" || (number === type && number.name === "float64")) return undefined;
  return precisionNamed(number.name, new Map());
}

function variablePrecisions(site: Site): Map<string, Precision> {
  const variables = new Map(
    site.fn.parameters.map(({ name }) => [name, precisionOfParameter(site.typeOfParameter(name))]),
  );
  const pairs = (target: ast.Expr, value: ast.Expr): [string, ast.Expr][] => {
    if (target.kind === "Name") return [[target.name, value]];
    if (target.kind !== "Tuple" || value.kind !== "Tuple") return [];
    return target.items.flatMap((item, n) => (value.items[n] ? pairs(item, value.items[n]) : []));
  };
  const assignments = allStatements(site.fn.body).flatMap((statement) =>
    statement.kind === "Assign" || statement.kind === "AugAssign"
      ? pairs(statement.target, statement.value)
      : [],
  );
  for (let changing = true; changing;) {
    changing = false;
    for (const [name, value] of assignments) {
      const precision = combined([variables.get(name), precisionOf(value, variables)]);
      changing ||= precision !== variables.get(name);
      variables.set(name, precision);
    }
  }
  return variables;
}
