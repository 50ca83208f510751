import { operators, type ast, type OperatorName } from "@warploom/ir";
import { choice } from "./define.ts";
import type { NodeReader } from "./types.ts";

const updating: readonly OperatorName[] = [
  ...(["add", "sub", "mul", "div", "floordiv", "mod", "pow"] as const),
  ...(["lshift", "rshift", "bitand", "bitor", "bitxor"] as const),
];

export function updateSymbol(op: OperatorName): string {
  return `${operators[op].symbol}=`;
}

export const operatorSetting = choice("operator", ["=", ...updating.map(updateSymbol)]);

/** `target = value`, or `target += value` and the like, as the node's `operator` setting says. */
export function assignment(node: NodeReader, target: ast.Expr, value: ast.Expr): ast.Stmt {
  const symbol = node.setting("operator");
  const op = updating.find((name) => updateSymbol(name) === symbol);
  return op
    ? { kind: "AugAssign", target, op, value, at: node.at }
    : { kind: "Assign", target, value, at: node.at };
}
