import { axisNames, operators, printReal, printType, types } from "@warploom/ir";
import type { Access, Block, Buffer, Expr, Kernel, Stmt } from "./ir.ts";
import { blocksOf, expressionsOf } from "./walk.ts";

const list = (items: readonly Expr[]): string => items.map(printExpr).join(", ");
const bufferName = ({ name, id }: Buffer): string => `${name}.${id}`;

function printAccess({ buffer, offset, axes, path }: Access): string {
  const indices = axes.map(
    ({ index, extent, stride, wrap }) =>
      `; ${printExpr(index)} ${wrap ? "wraps in" : "in"} ${printExpr(extent)} by ${printExpr(stride)}`,
  );
  const steps = path.map((step) => (step.kind === "field" ? `.${step.name}` : `[${printExpr(step.index)}]`));
  return `${bufferName(buffer)}[${printExpr(offset)}${indices.join("")}]${steps.join("")}`;
}

function printExpr(expr: Expr): string {
  switch (expr.kind) {
    case "const":
      return printReal(expr.value, types[expr.type]);
    case "variable":
      return `${expr.name}.${expr.id}`;
    case "operation": {
      const symbol = `${operators[expr.op].symbol}${expr.plain ? "!" : ""}`;
      return expr.args.length === 1
        ? `(${symbol} ${list(expr.args)})`
        : `(${expr.args.map(printExpr).join(` ${symbol} `)})`;
    }
    case "math":
      return `${expr.name}(${list(expr.args)})`;
    case "select":
      return `(${printExpr(expr.test)} ? ${printExpr(expr.then)} : ${printExpr(expr.otherwise)})`;
    case "convert":
      return `${expr.type}(${printExpr(expr.value)})`;
    case "bitcast":
      return `bits_as_${expr.type}(${printExpr(expr.value)})`;
    case "position":
      return `${expr.name}.${axisNames[expr.axis]}`;
    case "load":
      return printAccess(expr.access);
    case "foreign":
      return `${expr.callee.name}(${list(expr.args)})`;
    case "pureCall":
      return `function.${expr.callee}(${[...expr.buffers.map(bufferName), ...expr.args.map(printExpr)].join(", ")})`;
  }
}

function headline(stmt: Stmt): string {
  switch (stmt.kind) {
    case "assign":
      return `${printExpr(stmt.target)}: ${stmt.target.type} = ${printExpr(stmt.value)}`;
    case "store":
      return `${printAccess(stmt.access)} = ${printExpr(stmt.value)}`;
    case "for":
      return `for${stmt.plain ? "!" : ""} ${printExpr(stmt.counter)} in range(${list(expressionsOf(stmt))})`;
    case "atomic": {
      const operands = list(stmt.expected ? [stmt.expected, stmt.value] : [stmt.value]);
      return `${stmt.result ? `${printExpr(stmt.result)} = ` : ""}atomic ${stmt.op} ${printAccess(stmt.access)}, ${operands}`;
    }
    case "countingBarrier":
    case "warp":
      return `${printExpr(stmt.result)} = ${stmt.kind} ${stmt.op} ${list(expressionsOf(stmt))}`;
    case "call":
      return `${list(stmt.results)} = function.${stmt.callee}(${[...stmt.buffers.map(bufferName), ...stmt.args.map(printExpr)].join(", ")})`;
    case "barrier":
    case "fence":
      return `${stmt.kind} ${stmt.scope} ${list(expressionsOf(stmt))}`;
    case "fail":
      return `fail ${stmt.failure.code} ${list(stmt.values)}`;
    default:
      return `${stmt.kind} ${list(expressionsOf(stmt))}`;
  }
}

function printBlock(block: Block, indent: string): string[] {
  return block.flatMap((stmt) => {
    const [body = [], otherwise = []] = blocksOf(stmt);
    return [
      indent + headline(stmt).trim(),
      ...printBlock(body, `${indent}  `),
      ...(otherwise.length > 0 ? [`${indent}else`, ...printBlock(otherwise, `${indent}  `)] : []),
    ];
  });
}

/** For people who debug a pass. A `!` marks what is `plain`. */
export function printCore({ name, slots, buffers, functions, body }: Kernel): string {
  const parameters = slots.map((slot) =>
    "buffer" in slot ? bufferName(slot.buffer) : printExpr(slot.variable),
  );
  return [
    ...buffers.map(
      (buffer) =>
        `${buffer.space} ${bufferName(buffer)}: ${printType(buffer.element)}[${buffer.shape?.join(", ") ?? ""}]`,
    ),
    ...functions.flatMap((callee) => [
      `function.${callee.id} ${callee.name}(${[...callee.buffers.map(bufferName), ...callee.parameters.map(printExpr)].join(", ")})`,
      ...printBlock(callee.body, "  "),
    ]),
    `kernel ${name}(${parameters.join(", ")})`,
    ...printBlock(body, "  "),
    "",
  ].join("\n");
}
