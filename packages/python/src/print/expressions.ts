import {
  atomics,
  axisNames,
  isTypeName,
  mathFunctions,
  operators,
  warpOperations,
  type ast,
  type MathEntry,
} from "@warploom/ir";
import { printConst, printString, printTable, printTuple } from "./literals.ts";

/** What differs between Warploom's own text and a module for Numba. */
export interface Spelling {
  /** A type where it is called, or given as a dtype. */
  type(text: string, use: "cast" | "dtype" | "numpy"): string;
  /** One element of a constant array. */
  element(dtype: string, numbers: string[]): string;
}

export const ownSpelling: Spelling = {
  type: (text) => text,
  element(dtype, numbers) {
    if (/^(complex\d+|c8|c16)$/.test(dtype)) return `complex(${numbers.join(", ")})`;
    return isTypeName(dtype) || numbers.length === 1 ? numbers.join() : printTuple(numbers);
  },
};

const precedence = { conditional: 1, or: 2, and: 3, comparison: 5, unary: 12, atom: 14 };

interface Printed {
  readonly text: string;
  readonly precedence: number;
}

/** Python's syntax, with only the brackets that it needs. `parseFormula` reads it back. */
export function printExpression(expression: ast.Expr): string {
  return new ExpressionPrinter(ownSpelling).print(expression);
}

export function tempName({ id }: ast.Temp): string {
  return id.replace(/\P{ID_Continue}/gu, "_").replace(/^(?=\d)/, "_");
}

export class ExpressionPrinter {
  private readonly spelling: Spelling;
  /** What has no name in the text is written out at each use. */
  private readonly kept = new Map<string, ast.Expr>();

  constructor(spelling: Spelling) {
    this.spelling = spelling;
  }

  /** In brackets, if it binds less tightly than `least`. */
  print(expression: ast.Expr, least = 0): string {
    const printed = this.parts(expression);
    return printed.precedence < least ? `(${printed.text})` : printed.text;
  }

  /** A tuple without its brackets, as in `return a, b`. */
  bare(expression: ast.Expr): string {
    const node = this.unwrap(expression);
    return node.kind === "Tuple" && node.items.length > 1 && !gridCall(node)
      ? this.list(node.items)
      : this.print(node);
  }

  list(items: readonly ast.Expr[]): string {
    return items.map((item) => this.print(item)).join(", ");
  }

  private unwrap(node: ast.Expr): Exclude<ast.Expr, ast.Port | ast.Cloneable | ast.Expression> {
    if (node.kind === "Cloneable") this.kept.set(`clone ${node.id}`, node.value);
    if (node.kind === "Expression") {
      for (const statement of node.body)
        if (statement.kind === "TempStore") this.kept.set(statement.temp.id, statement.value);
    }
    if (node.kind === "Port" || node.kind === "Cloneable" || node.kind === "Expression")
      return this.unwrap(node.value);
    const key = node.kind === "Clone" ? `clone ${node.id}` : node.kind === "TempLoad" ? node.temp.id : "";
    const kept = this.kept.get(key);
    return kept ? this.unwrap(kept) : node;
  }

  private parts(expression: ast.Expr): Printed {
    const node = this.unwrap(expression);
    switch (node.kind) {
      case "Const":
        return {
          text: printConst(node),
          precedence: node.value.startsWith("-") ? precedence.unary : precedence.atom,
        };
      case "Operation":
        return this.operation(node);
      case "BoolOp":
        return (
          this.chain(node) ?? {
            text: `${this.print(node.left, precedence[node.op])} ${node.op} ${this.print(node.right, precedence[node.op] + 1)}`,
            precedence: precedence[node.op],
          }
        );
      case "IfElse": {
        const test = this.print(node.test, precedence.or);
        const text = `${this.print(node.then, precedence.or)} if ${test} else ${this.print(node.otherwise, precedence.conditional)}`;
        return { text, precedence: precedence.conditional };
      }
      default:
        return { text: this.atom(node), precedence: precedence.atom };
    }
  }

  private operation({ op, args }: ast.Operation): Printed {
    const { symbol, precedence: own } = operators[op];
    const [a = bad, b] = args;
    if (!b) return { text: `${symbol}${op === "not" ? " " : ""}${this.print(a, own)}`, precedence: own };
    // Few people know how the bitwise operators rank, so mixed ones get brackets.
    const isBitwise = own > precedence.comparison && own < operators.add.precedence;
    const tighter = isBitwise ? precedence.unary : own + 1;
    const first = this.unwrap(a);
    const continues =
      own !== precedence.comparison && (!isBitwise || (first.kind === "Operation" && first.op === op));
    const [left, right] = op === "pow" ? [own + 1, precedence.unary] : [continues ? own : tighter, tighter];
    return { text: `${this.print(a, left)} ${symbol} ${this.print(b, right)}`, precedence: own };
  }

  /** `a < b and b < c` is `a < b < c`, where `b` is one and the same value. */
  private chain(node: ast.BoolOp): Printed | undefined {
    const links = this.links(node);
    const [first] = links ?? [];
    if (!links || !first) return undefined;
    const operand = (part: ast.Expr = bad): string => this.print(part, precedence.comparison + 1);
    const rest = links.map(({ op, args }) => ` ${operators[op].symbol} ${operand(args[1])}`);
    return { text: operand(first.args[0]) + rest.join(""), precedence: precedence.comparison };
  }

  private links(expression: ast.Expr): ast.Operation[] | undefined {
    const node = this.unwrap(expression);
    if (node.kind === "Operation")
      return operators[node.op].precedence === precedence.comparison ? [node] : undefined;
    if (node.kind !== "BoolOp" || node.op !== "and") return undefined;
    const right = this.unwrap(node.right).kind === "Operation" ? this.links(node.right) : undefined;
    const left = right && this.links(node.left);
    const [end, start] = [left?.at(-1)?.args[1], right?.[0]?.args[0]].map(
      (part) => part && withoutPort(part),
    );
    if (!left || !right || !end || !start) return undefined;
    const isShared =
      (end.kind === "Cloneable" && start.kind === "Clone" && end.id === start.id) ||
      (end.kind === "Name" && start.kind === "Name" && end.name === start.name);
    return isShared ? [...left, ...right] : undefined;
  }

  private atom(
    node: Exclude<
      ReturnType<ExpressionPrinter["unwrap"]>,
      ast.Const | ast.Operation | ast.BoolOp | ast.IfElse
    >,
  ): string {
    const { spelling } = this;
    switch (node.kind) {
      case "Name":
        return node.name;
      case "Text":
        return printString(node.text);
      case "TypeName":
        return spelling.type(node.type, "dtype");
      case "ConstantArray": {
        const table = printTable(node, (numbers) => spelling.element(node.dtype, numbers));
        return `np.array(${table}, dtype=${spelling.type(node.dtype, "numpy")})`;
      }
      case "MathCall":
        return this.mathCall(node);
      case "Cast":
        if (node.reinterpret) return `${this.object(node.value)}.view(${spelling.type(node.type, "numpy")})`;
        return `${spelling.type(node.type, "cast")}(${this.print(node.value)})`;
      case "Tuple":
        return gridCall(node) ?? printTuple(node.items.map((item) => this.print(item)));
      case "FunctionList":
        return `function_list(${[printString(node.signature), ...node.items.map((item) => this.print(item))].join(", ")})`;
      case "Subscript":
        return `${this.object(node.value)}[${node.indices.map((index) => this.index(index, node.indices.length)).join(", ") || "()"}]`;
      case "Attribute":
        return `${this.object(node.value)}.${node.name}`;
      case "Call":
        return `${this.object(node.callee)}(${this.list(node.args)})`;
      case "ThreadPosition":
        if (node.name === "laneid") return "cuda.laneid";
        if (node.name !== "grid" && node.name !== "gridsize")
          return `cuda.${node.name}.${axisNames[node.axis]}`;
        return `cuda.${node.name}(${node.axis + 1})${node.axis > 0 ? `[${node.axis}]` : ""}`;
      case "ArrayNewEmpty":
        return `cuda.${node.space}.array(${this.print(node.shape)}, ${spelling.type(node.dtype, "dtype")})`;
      case "Atomic": {
        const [only] = node.indices;
        const index: ast.Expr =
          only && node.indices.length === 1 ? only : { kind: "Tuple", items: node.indices, at: node.at };
        return `cuda.atomic.${atomics[node.op].python}(${this.list([node.array, index, ...(node.expected ? [node.expected] : []), node.value])})`;
      }
      case "Warp":
        return `cuda.${warpOperations[node.op].python}(${this.list(node.args)})`;
      case "CountingBarrier":
        return `cuda.syncthreads_${node.op}(${this.print(node.predicate)})`;
      case "TempLoad":
        return tempName(node.temp);
      case "Clone":
      case "BadValue":
        return "...";
    }
  }

  private mathCall({ name, args }: ast.MathCall): string {
    const { python, typing }: MathEntry = mathFunctions[name];
    const only = args.length === 1 && args[0] ? this.unwrap(args[0]) : undefined;
    const isOfComplex = only?.kind === "MathCall" && only.name === "complex" && only.args.length === 1;
    if (isOfComplex && (typing === "analytic" || typing === "classify"))
      return `cmath.${name}(${this.list(only.args)})`;
    if (name === "conjugate" && only) return `${this.object(only)}.conjugate()`;
    return `${python}(${this.list(args)})`;
  }

  private object(expression: ast.Expr): string {
    const text = this.print(expression, precedence.atom);
    return /^\d+$/.test(text) ? `(${text})` : text;
  }

  private index(index: ast.Expr | ast.Slice, count: number): string {
    if (index.kind !== "Slice") return count === 1 ? this.bare(index) : this.print(index);
    const [start, stop, step] = [index.start, index.stop, index.step].map((bound) =>
      bound ? this.print(bound, precedence.or) : "",
    );
    return `${start}:${stop}${step ? `:${step}` : ""}`;
  }
}

const bad: ast.Expr = { kind: "BadValue", at: {} };

function withoutPort(expression: ast.Expr): ast.Expr {
  return expression.kind === "Port" ? withoutPort(expression.value) : expression;
}

/** `cuda.grid(2)`, for the tuple of its axes. */
function gridCall({ items }: ast.Tuple): string | undefined {
  const axes = items.map(withoutPort);
  const name = (["grid", "gridsize"] as const).find((each) =>
    axes.every((item, axis) => item.kind === "ThreadPosition" && item.name === each && item.axis === axis),
  );
  return name && axes.length > 1 ? `cuda.${name}(${axes.length})` : undefined;
}
