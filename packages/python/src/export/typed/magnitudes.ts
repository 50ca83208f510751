/**
 * How large an int32 can get. Numba's integers are 64-bit, so a result that may overflow needs a cast to wrap, and
 * one that cannot needs none. It takes an axis to have at most 2^28 elements or threads and 2^20 blocks, and a
 * counter to stay below 2^28.
 */
import { constValue, walk, type typed } from "@warploom/ir";

const anyValue = 2 ** 31;
const extent = 2 ** 28;
const positions = {
  threadIdx: 2 ** 10,
  blockDim: 2 ** 10,
  laneid: 2 ** 5,
  blockIdx: 2 ** 20,
  gridDim: 2 ** 20,
  grid: extent,
  gridsize: extent,
};

export class Magnitudes {
  private readonly sources = new Map<string, typed.Expr[]>();
  private readonly known = new Map<string | typed.Expr, number>();

  constructor({ body, parameters }: typed.FunctionDef) {
    const add = (id: string, value: typed.Expr): void =>
      void this.sources.set(id, [...(this.sources.get(id) ?? []), value]);
    walk(body, (node) => {
      if (node.kind === "Assign" && node.target.kind === "Name") add(node.target.id, node.value);
      else if (node.kind === "TempStore" || node.kind === "Cloneable") add(node.id, node.value);
      else if (node.kind === "For") [node.start, node.stop].forEach((bound) => add(node.target.id, bound));
    });
    for (const { id } of parameters) this.known.set(id, anyValue);
  }

  cannotOverflow(operation: typed.Operation): boolean {
    return this.unwrapped(operation) < anyValue;
  }

  private of(node: typed.Expr): number {
    const key = node.kind === "Name" || node.kind === "TempLoad" || node.kind === "Clone" ? node.id : node;
    let magnitude = this.known.get(key);
    if (magnitude === undefined) {
      this.known.set(key, anyValue);
      magnitude = Math.min(anyValue, typeof key === "string" ? this.ofVariable(key) : this.unwrapped(node));
      this.known.set(key, magnitude);
    }
    return magnitude;
  }

  private ofVariable(id: string): number {
    const magnitudes = (this.sources.get(id) ?? []).map((source) => {
      const [self, step] = source.kind === "Operation" ? source.args : [];
      if (source.kind !== "Operation" || self?.kind !== "Name" || self.id !== id || !step)
        return this.of(source);
      if (source.op === "floordiv" || source.op === "rshift") return 0;
      const isStride =
        step.kind === "ThreadPosition"
          ? /Dim$|size$/.test(step.name)
          : step.kind === "Const" && this.of(step) <= 2 ** 10;
      return (source.op === "add" || source.op === "sub") && isStride ? extent : this.of(source);
    });
    return magnitudes.reduce((most, magnitude) => Math.max(most, magnitude), 0);
  }

  private unwrapped(node: typed.Expr): number {
    switch (node.kind) {
      case "Const":
        return Math.abs(Number(constValue(node)));
      case "BadValue":
        return 0;
      case "ThreadPosition":
        return positions[node.name];
      case "ShapeAttribute":
        return extent;
      case "Cloneable":
      case "Expression":
        return this.of(node.value);
      case "IfElse":
        return Math.max(this.of(node.then), this.of(node.otherwise));
      case "MathCall":
        return /^(min|max|abs)$/.test(node.name)
          ? Math.max(...node.args.map((arg) => this.of(arg)))
          : anyValue;
      case "Cast":
      case "Coercion":
        return node.value.type.kind === "number" && /^(bool|u?int(8|16))$/.test(node.value.type.name)
          ? 2 ** 16
          : anyValue;
      case "Operation":
        return this.ofOperation(node);
      default:
        return anyValue;
    }
  }

  private ofOperation({ op, args }: typed.Operation): number {
    const [a = 0, b = 0] = args.map((arg) => this.of(arg));
    switch (op) {
      case "add":
      case "sub":
        return a + b;
      case "mul":
        return a * b;
      case "lshift":
        return a * 2 ** b;
      case "neg":
      case "floordiv":
      case "rshift":
        return a;
      case "mod":
        return b;
      case "bitand":
        return args[1]?.kind === "Const" && !args[1].value.startsWith("-") ? b : 2 * Math.max(a, b);
      case "bitor":
      case "bitxor":
        return 2 * Math.max(a, b);
      default:
        return Infinity;
    }
  }
}
