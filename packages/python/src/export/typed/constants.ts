/** Inference folds constants. This keeps their names and formulas, so that the export still follows them. */
import {
  isTypeName,
  parseType,
  types,
  type ast,
  type AstNode,
  type Module,
  type NumberType,
  type Origin,
} from "@warploom/ir";
import { namesUsed } from "../../print/order.ts";
import { boundNames, nodesIn, rewrite } from "../../print/rewrite.ts";

const floatFunctions = /^(sqrt|exp|log|log2|log10|sin|cos|tan|asin|acos|atan|atan2|hypot)$/;

export class NamedConstants {
  private readonly definitions: Map<string, ast.ConstantDef>;
  private readonly formulas = new Map<string, ast.Expr>();
  private readonly shapes = new Map<string, ast.Expr>();

  constructor(module: Module) {
    this.definitions = new Map(module.constants.map((constant) => [constant.name, constant]));
  }

  /** Makes a constant of each formula of constants, such as `TILE // 2`, since a Const keeps its constant's name. */
  tagged(module: Module): Module {
    const functions = module.functions.map((fn) => {
      const locals = new Set(boundNames(fn));
      const isConstant = (node: ast.Expr): boolean =>
        !namesUsed([node]).some((name) => locals.has(name)) && this.literalType(node) !== undefined;
      for (const node of nodesIn(fn.body)) {
        if (
          node.kind === "ArrayNewEmpty" &&
          (node.shape.kind === "Tuple" ? node.shape.items : [node.shape]).every(isConstant)
        ) {
          this.shapes.set(placeOf(node.at), node.shape);
        }
      }
      return rewrite(fn, (node): AstNode => {
        if (module.rules === "numba" || (node.kind !== "Operation" && node.kind !== "MathCall")) return node;
        if (!node.args.every(({ kind }) => kind === "Name" || kind === "Const")) return node;
        const formula = rewrite(node, (part) =>
          part.kind === "Name" ? (this.formulas.get(part.name) ?? part) : part,
        );
        if (!isConstant(formula)) return node;
        const name = `formula ${this.formulas.size}`;
        this.formulas.set(name, formula);
        return { kind: "Name", name, at: node.at };
      });
    });
    const added = [...this.formulas].map(([name, value]) => ({ name, value, at: value.at }));
    return { ...module, constants: [...module.constants, ...added], functions };
  }

  /** How to write the constant of this name, and the type that Numba gives it. */
  spelled(name: string, at: Origin): { readonly expr: ast.Expr; readonly held: NumberType } | undefined {
    const expr = this.formulas.get(name) ?? { kind: "Name", name, at };
    const value = this.definitions.get(name)?.value;
    const declared =
      value?.kind === "Cast" && isTypeName(value.type) && this.literalType(value.value)
        ? parseType(value.type)
        : undefined;
    const held = declared?.kind === "number" ? declared : this.literalType(expr);
    return held && { expr, held };
  }

  /** The shape of the array that is made at this place, as the user wrote it. */
  shapeAt(at: Origin): ast.Expr | undefined {
    return at.node === undefined && at.line === undefined ? undefined : this.shapes.get(placeOf(at));
  }

  /** The definitions of these names, and of those in them. */
  definitionsOf(names: Iterable<string>): ast.ConstantDef[] {
    const needed = new Set(names);
    for (const name of needed) {
      const value = this.definitions.get(name)?.value;
      for (const used of namesUsed(value ? [value] : [])) needed.add(used);
    }
    return [...this.definitions.values()].filter(({ name }) => needed.has(name));
  }

  /** int64 or float64, for an expression that Python works out as inference does. */
  private literalType(node: ast.Expr, depth = 0): NumberType | undefined {
    if (depth > 32) return undefined;
    if (node.kind === "Const") {
      return node.literal === "float"
        ? types.float64
        : node.literal === "int" && Number(node.value) < 2 ** 63
          ? types.int64
          : undefined;
    }
    const value = node.kind === "Name" ? this.definitions.get(node.name)?.value : undefined;
    if (value) return this.literalType(value, depth + 1);
    if (node.kind !== "Operation" && node.kind !== "MathCall") return undefined;
    const operands = node.args.map((arg) => this.literalType(arg, depth + 1));
    if (operands.includes(undefined)) return undefined;
    if (node.kind === "MathCall") return floatFunctions.test(node.name) ? types.float64 : undefined;
    const isFloat = operands.includes(types.float64) || node.op === "div";
    const isExact = isFloat
      ? /^(add|sub|mul|div|pow|neg)$/
      : /^(add|sub|mul|floordiv|mod|neg|lshift|rshift|bit\w+)$/;
    return isExact.test(node.op) ? (isFloat ? types.float64 : types.int64) : undefined;
  }
}

function placeOf({ node, line, column, file }: Origin): string {
  return JSON.stringify([node, line, column, file]);
}
