import {
  children,
  mathFunctions,
  operators,
  warpOperations,
  type ast,
  type AstNode,
  type MathEntry,
} from "@warploom/ir";
import { printExpression } from "@warploom/python";
import { extensionType } from "../catalog/extensions.ts";
import { positionAxes } from "../catalog/position.ts";
import { graphLimits } from "../document/limits.ts";
import type { Input, Wire } from "../document/types.ts";
import type { Builder, Draft } from "./builder.ts";

/** An expression becomes wired nodes only while that reads better than its text does. */
const MAX_WIRED_NODES = 5;
const MAX_WIRED_DEPTH = 3;

/** How the inputs of a node are raised in turn. */
interface Inputs {
  value(expression: ast.Expr): Input;
  index(indices: readonly (ast.Expr | ast.Slice)[]): Input;
}

/** Chooses, for each expression, between text in the input, wired nodes and a formula node. */
export class ValueRaiser implements Inputs {
  private readonly builder: Builder;

  constructor(builder: Builder) {
    this.builder = builder;
  }

  value(expression: ast.Expr): Input {
    const { reuse } = this.builder;
    const old = reuse?.take(expression);
    if (old) return old;
    if (isAtom(expression)) return printExpression(expression);
    const { nodes, depth } = measure(expression);
    const small = (nodes <= MAX_WIRED_NODES && depth <= MAX_WIRED_DEPTH) || reuse?.hasPartOf(expression);
    const gathers = expression.kind === "IfElse" || expression.kind === "Tuple" || expression.kind === "Call";
    const inputs = small || expression.kind === "Tuple" ? this : gathers ? this.shallow : undefined;
    return (inputs && this.node(expression, inputs)) ?? this.formula(expression);
  }

  index(indices: readonly (ast.Expr | ast.Slice)[]): Input {
    const [only] = indices;
    if (indices.length === 1 && only && only.kind !== "Slice") {
      if (positionOf(only) || this.builder.reuse?.hasPartOf(only)) return this.value(only);
    }
    const text = printExpression({
      kind: "Subscript",
      value: { kind: "Name", name: "_", at: {} },
      indices,
      at: {},
    });
    return text.slice("_[".length, -"]".length);
  }

  /** As nodes, however long it is. What no node can say stays a formula. */
  expanded(expression: ast.Expr, standIn: (name: string) => Input | undefined): Input {
    const mentionsStandIn = (node: AstNode): boolean =>
      node.kind === "Name" ? standIn(node.name) !== undefined : children(node).some(mentionsStandIn);
    const raise = (piece: ast.Expr): Input => {
      if (piece.kind === "Name") return standIn(piece.name) ?? piece.name;
      if (isAtom(piece) && !mentionsStandIn(piece)) return printExpression(piece);
      const slices =
        piece.kind === "Subscript" &&
        piece.indices.some((part) => part.kind === "Slice" && mentionsStandIn(part));
      return (slices ? undefined : this.node(piece, inputs)) ?? this.formula(piece, standIn);
    };
    const inputs: Inputs = {
      value: raise,
      index: (indices) => {
        if (!indices.some(mentionsStandIn)) return this.index(indices);
        const items = indices.filter((part) => part.kind !== "Slice");
        return raise(items.length === 1 && items[0] ? items[0] : { kind: "Tuple", items, at: {} });
      },
    };
    return raise(expression);
  }

  /** Under a large Select or call, each input is one node at most. */
  private readonly shallow: Inputs = {
    value: (expression) =>
      measure(expression).nodes <= 1 ? this.value(expression) : printExpression(expression),
    index: (indices) => this.index(indices),
  };

  private formula(expression: ast.Expr, standIn?: (name: string) => Input | undefined): Wire {
    const inputs: Record<string, Input> = {};
    const collect = (node: AstNode): void => {
      const source = node.kind === "Name" ? standIn?.(node.name) : undefined;
      if (node.kind === "Name" && source !== undefined) inputs[node.name] = source;
      children(node).forEach(collect);
    };
    if (standIn) collect(expression);
    const settings = { inputs: Object.keys(inputs).join(", "), text: printExpression(expression) };
    return this.wire({ type: "formula", settings, inputs }, expression);
  }

  private node(expression: ast.Expr, inputs: Inputs): Wire | undefined {
    const draft = this.draft(expression, inputs);
    return draft && this.wire(draft, expression);
  }

  private wire(draft: Draft, { at }: ast.Expr): Wire {
    return {
      from: this.builder.add(draft, at.line === this.builder.line ? undefined : at.line),
      output: "value",
    };
  }

  private draft(expression: ast.Expr, inputs: Inputs): Draft | undefined {
    const position = positionOf(expression);
    if (position) return position;
    if (children(expression).length > graphLimits.inputs) return undefined;
    switch (expression.kind) {
      case "Operation":
        return {
          type: expression.op,
          inputs: named(operators[expression.op].inputs, expression.args, inputs),
        };
      case "MathCall":
        return mathDraft(expression, inputs);
      case "BoolOp":
        // The two halves of `a < f(x) < b` share a value, which only their text can say.
        if (isChain(expression)) return undefined;
        return {
          type: expression.op,
          inputs: named(["a", "b"], [expression.left, expression.right], inputs),
        };
      case "IfElse": {
        const { test, then, otherwise } = expression;
        return {
          type: "select",
          inputs: named(["condition", "then", "else"], [test, then, otherwise], inputs),
        };
      }
      case "Cast": {
        const type = expression.reinterpret ? "reinterpret" : "cast";
        return {
          type,
          settings: { type: expression.type },
          inputs: { value: inputs.value(expression.value) },
        };
      }
      case "Tuple":
        return { type: "tuple", ...itemsDraft(expression.items, inputs) };
      case "FunctionList": {
        const { settings, inputs: items } = itemsDraft(expression.items, inputs);
        return {
          type: "functionList",
          settings: { ...settings, signature: expression.signature },
          inputs: items,
        };
      }
      case "Subscript": {
        const type = expression.indices.some(({ kind }) => kind === "Slice") ? "view" : "load";
        return {
          type,
          inputs: { array: inputs.value(expression.value), index: inputs.index(expression.indices) },
        };
      }
      case "Attribute":
        return {
          type: "field",
          settings: { name: expression.name },
          inputs: { value: inputs.value(expression.value) },
        };
      case "Call":
        return this.call(expression, inputs, "value");
      case "Warp":
        if (expression.args.length !== warpOperations[expression.op].inputs.length) return undefined;
        return {
          type: `warp.${expression.op}`,
          inputs: named(warpOperations[expression.op].inputs, expression.args, inputs),
        };
      case "ConstantArray":
        return { type: "constantArray", settings: { values: printExpression(expression) } };
      default:
        return undefined;
    }
  }

  call({ callee, args }: ast.Call, inputs: Inputs, role: "value" | "statement"): Draft {
    const { around } = this.builder;
    const name = callee.kind === "Name" ? callee.name : undefined;
    const extension =
      name === undefined || around.scope.has(name) ? undefined : around.catalog.get(extensionType(name));
    if (extension?.role === role && extension.inputs.length === args.length) {
      return {
        type: extension.type,
        inputs: named(
          extension.inputs.map((port) => port.name),
          args,
          inputs,
        ),
      };
    }
    const arity = name === undefined ? undefined : around.arity(name);
    return {
      type:
        role === "statement"
          ? "callStatement"
          : name !== undefined && around.isStruct(name)
            ? "construct"
            : "call",
      settings: { count: args.length === arity ? undefined : args.length },
      inputs: {
        function: inputs.value(callee),
        ...named(
          args.map((_, n) => `argument${n}`),
          args,
          inputs,
        ),
      },
    };
  }
}

export function itemsDraft(
  items: readonly ast.Expr[],
  inputs: Inputs,
): Required<Pick<Draft, "settings" | "inputs">> {
  return {
    settings: { count: items.length },
    inputs: named(
      items.map((_, n) => `item${n}`),
      items,
      inputs,
    ),
  };
}

function named(names: readonly string[], args: readonly ast.Expr[], inputs: Inputs): Record<string, Input> {
  return Object.fromEntries(args.map((arg, n) => [names[n] ?? `item${n}`, inputs.value(arg)]));
}

function mathDraft({ name, args }: ast.MathCall, inputs: Inputs): Draft | undefined {
  const { inputs: names, optional = 0, variadic }: MathEntry = mathFunctions[name];
  if (args.length < names.length - optional || (args.length > names.length && !variadic)) return undefined;
  return {
    type: name,
    settings: { count: args.length > names.length ? args.length : undefined },
    inputs: named(names, args, inputs),
  };
}

function isChain({ left, right }: ast.BoolOp): boolean {
  const holds = (node: AstNode): boolean =>
    node.kind === "Cloneable" || node.kind === "Clone" || children(node).some(holds);
  return holds(left) || holds(right);
}

/** One axis of a position, or its first two or three, as `cuda.grid(2)` gives them. */
function positionOf(expression: ast.Expr): Draft | undefined {
  const items = expression.kind === "Tuple" && expression.items.length > 1 ? expression.items : [expression];
  const [first] = items;
  if (first?.kind !== "ThreadPosition") return undefined;
  if (first.name === "laneid") return items.length === 1 ? { type: first.name } : undefined;
  const axes = items.map((item) =>
    item.kind === "ThreadPosition" && item.name === first.name ? item.axis : -1,
  );
  const axis = Object.keys(positionAxes).find((key) => positionAxes[key]?.join() === axes.join());
  return axis === undefined ? undefined : { type: first.name, settings: { axis } };
}

/** Something that reads as one word: `n`, `-1`, `float32(0)`, `p.x`, `a.shape[0]`, `(TILE, TILE)`. */
function isAtom(node: AstNode): boolean {
  switch (node.kind) {
    case "Name":
    case "Const":
    case "Text":
    case "TypeName":
      return true;
    case "Cast":
      return node.value.kind === "Const";
    case "Operation":
      return node.op === "neg" && node.args.every(({ kind }) => kind === "Const" || kind === "Name");
    case "Attribute":
      return isAtom(node.value);
    case "Tuple":
      return node.items.every(isAtom);
    case "Subscript":
      return node.value.kind === "Attribute" && node.value.name === "shape" && children(node).every(isAtom);
    default:
      return false;
  }
}

/** The size of the tree of nodes that an expression would become. */
function measure(expression: ast.Expr): { nodes: number; depth: number } {
  if (isAtom(expression)) return { nodes: 0, depth: 0 };
  if (positionOf(expression)) return { nodes: 1, depth: 1 };
  const wired = expression.kind === "Subscript" ? [expression.value] : (children(expression) as ast.Expr[]);
  return wired
    .map(measure)
    .reduce(
      (total, part) => ({ nodes: total.nodes + part.nodes, depth: Math.max(total.depth, part.depth + 1) }),
      { nodes: 1, depth: 1 },
    );
}
