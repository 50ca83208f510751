/** What the checker knows of a function without running it. Each fact spares a correct idiom a false alarm. */
import {
  children,
  constValue,
  familyOf,
  isInteger,
  sizeOf,
  walk,
  type typed,
  type TypedNode,
} from "@warploom/ir";
import type { Uniformity } from "./site.ts";

function isConversion(node: TypedNode): node is typed.Conversion {
  return node.kind === "Cast" || node.kind === "Coercion" || node.kind === "Promotion";
}

function isExpr(node: TypedNode): node is typed.Expr {
  return "type" in node;
}

/** The key of the variable, temporary or shared value that an expression reads. */
function holderOf(node: TypedNode): string | undefined {
  return node.kind === "Name" || node.kind === "TempLoad" || node.kind === "Clone"
    ? `${node.kind} ${node.id}`
    : undefined;
}

const widths: readonly Uniformity[] = ["launch", "block", "thread"];
const narrowest = (all: readonly Uniformity[]): Uniformity =>
  widths.findLast((width) => all.includes(width)) ?? "launch";

export class Facts {
  /** Signed operations whose high bits are masked or cast away, so that wrapping is harmless or meant. */
  readonly wrapping = new Set<TypedNode>();
  /** Plain reads that only prepare an atomic on the same array, which reads the element again. */
  readonly peeks = new Set<TypedNode>();
  private readonly definitions = new Map<string, TypedNode[]>();
  private readonly uniformities = new Map<TypedNode, Uniformity>();
  private readonly isKernel: boolean;

  constructor(fn: typed.FunctionDef, isKernel: boolean) {
    this.isKernel = isKernel;
    const define = (key: string, value: TypedNode): void => {
      const known = this.definitions.get(key);
      if (known) known.push(value);
      else this.definitions.set(key, [value]);
    };
    walk(fn.body, (node) => {
      if (node.kind === "TempStore") define(`TempLoad ${node.id}`, node.value);
      else if (node.kind === "Cloneable") define(`Clone ${node.id}`, node.value);
      else if (node.kind === "For") define(`Name ${node.target.id}`, node);
      else if (node.kind === "Assign" && node.value.kind !== "BadValue") {
        let target: typed.Expr = node.target;
        while (target.kind === "StructAttribute" || target.kind === "TupleItem") target = target.value;
        if (target.kind === "Name") define(`Name ${target.id}`, node.value);
      }
    });
    walk(fn.body, (node) => {
      // In the order of the statements, so that a long chain of variables needs no deep recursion.
      if (node.kind === "Assign" || node.kind === "TempStore") this.uniformityOf(node.value);
      this.findWrapping(node);
      this.findPeeks(node);
    });
  }

  /** The values assigned to what `node` reads. A loop stands for its index. */
  sourcesOf(node: TypedNode): readonly TypedNode[] {
    return this.definitions.get(holderOf(node) ?? "") ?? [];
  }

  /** Looks through conversions, and through what is assigned only once. */
  resolve(start: TypedNode): TypedNode {
    const seen = new Set<TypedNode>();
    let node = start;
    while (!seen.has(node)) {
      seen.add(node);
      const [only, ...others] =
        isConversion(node) || node.kind === "Cloneable" ? [node.value] : this.sourcesOf(node);
      if (only && others.length === 0) node = only;
    }
    return node;
  }

  uniformityOf(node: TypedNode): Uniformity {
    let known = this.uniformities.get(node);
    if (!known) {
      this.uniformities.set(node, "thread");
      this.uniformities.set(node, (known = this.deriveUniformity(node)));
    }
    return known;
  }

  /** `a[-1]`, `a[-k]` and `a[-1 - i]` count from the end on purpose. */
  countsFromEnd(index: TypedNode): boolean {
    let node = this.resolve(index);
    for (
      let depth = 0;
      depth < 4 && node.kind === "Operation" && node.op === "sub" && node.args[0];
      depth++
    ) {
      node = this.resolve(node.args[0]);
    }
    return node.kind === "Const"
      ? Number(constValue(node)) < 0
      : node.kind === "Operation" && node.op === "neg";
  }

  private deriveUniformity(node: TypedNode): Uniformity {
    const of = (nodes: readonly TypedNode[]): Uniformity =>
      narrowest(nodes.map((part) => this.uniformityOf(part)));
    switch (node.kind) {
      case "Name":
      case "TempLoad":
      case "Clone": {
        const sources = this.sourcesOf(node);
        return sources.length > 1 || (sources.length === 0 && !this.isKernel) ? "thread" : of(sources);
      }
      case "For":
        return of([node.start, node.stop, node.step]);
      case "ThreadPosition":
        return node.name === "blockIdx"
          ? "block"
          : ["threadIdx", "grid", "laneid"].includes(node.name)
            ? "thread"
            : "launch";
      case "ArrayNewEmpty":
        return node.type.space === "shared" ? "block" : "thread";
      case "CountingBarrier":
        return "block";
      case "Atomic":
      case "Warp":
      case "Expression":
      case "NativeCall":
      case "ExtensionMethod":
      case "UserNode":
      case "ClosureCall":
      case "NativeFunctionCall":
        return "thread";
      default:
        return of(children(node));
    }
  }

  private findWrapping(node: TypedNode): void {
    const masks =
      node.kind === "Operation" &&
      node.op === "bitand" &&
      node.args.some((arg) => this.resolve(arg).kind === "Const");
    const truncates =
      isConversion(node) &&
      isInteger(node.type) &&
      isInteger(node.value.type) &&
      (node.kind === "Cast"
        ? sizeOf(node.type) < sizeOf(node.value.type) || familyOf(node.type) === "uint"
        : familyOf(node.type) === "uint");
    if (!masks && !truncates) return;
    const pending = children(node);
    for (let part = pending.pop(); part; part = pending.pop()) {
      const keepsLowBits =
        part.kind === "Operation"
          ? ["add", "sub", "mul", "neg", "lshift", "bitxor", "bitor"].includes(part.op)
          : part.kind === "Cloneable" ||
            (isConversion(part) &&
              isInteger(part.value.type) &&
              sizeOf(part.type) <= sizeOf(part.value.type));
      if (!keepsLowBits) continue;
      this.wrapping.add(part);
      pending.push(...children(part));
    }
  }

  private findPeeks(node: TypedNode): void {
    if (node.kind === "Atomic" && node.expected) this.markPeeks(node.expected, node);
    if (node.kind !== "If" && node.kind !== "While") return;
    walk(node.body, (inner) => {
      const retries = inner.kind === "Atomic" && ["cas", "min", "max", "nanmin", "nanmax"].includes(inner.op);
      if (retries) this.markPeeks(node.test, inner);
    });
  }

  private markPeeks(value: typed.Expr, { pointer }: typed.Atomic): void {
    const spell = (node: TypedNode, depth = 0): string => {
      const plain = this.resolve(node);
      const own = Object.entries(plain).filter(([, field]) => typeof field !== "object");
      const below = depth < 8 && (isExpr(plain) || plain.kind === "DataPointer") ? children(plain) : [];
      return `${own.join()}(${below.map((child) => spell(child, depth + 1)).join()})`;
    };
    const element = spell(pointer);
    const reached = new Set<TypedNode>([value]);
    for (const node of reached) {
      if (node.kind === "Dereference" && spell(node.pointer) === element) this.peeks.add(node);
      else if (isExpr(node))
        for (const next of [...children(node), ...this.sourcesOf(node)]) reached.add(next);
    }
  }
}
