import { sizeOf, types, type Origin } from "@warploom/ir";
import { expandPosition, isConstant, wrapIndex } from "../core/build.ts";
import type { Access, Expr, Position, Select } from "../core/ir.ts";
import { cast, choose, emitConvert, emitOperation } from "../llvm/arithmetic.ts";
import { literal, llvmType, scalarOperand, storedType, typed, type Operand } from "../llvm/values.ts";
import { emitGpuForeign, emitGpuMath } from "./math.ts";
import { Storage } from "./storage.ts";
import type { Target } from "./target.ts";
import { addressSpaces, type Pointer, type Writer } from "./writer.ts";

/** Evaluates the core's expressions for one thread. */
export class Expressions {
  readonly storage: Storage;
  private readonly w: Writer;
  private readonly target: Target;

  constructor(w: Writer, target: Target) {
    this.w = w;
    this.target = target;
    this.storage = new Storage(w, target.stackSpace);
  }

  value(expr: Expr): Operand {
    return this.from(expr.at, () => this.evaluate(expr));
  }

  values(list: readonly Expr[]): Operand[] {
    return list.map((expr) => this.value(expr));
  }

  /** An access is within its array, so none of this arithmetic overflows. */
  address({ buffer, offset, axes, path }: Access): Pointer {
    const { w } = this;
    const exact = (op: "add" | "mul", a: Operand, b: Operand): Operand =>
      emitOperation(w.fn, op, [a, b], true);
    const terms = axes.map(({ index, extent, stride, wrap }) => {
      const position = this.value(wrap ? wrapIndex(index, extent) : index);
      return isConstant(stride, 1) ? position : exact("mul", position, this.value(stride));
    });
    if (terms.length === 0 || !isConstant(offset, 0)) terms.unshift(this.value(offset));
    const base = this.storage.baseOf(buffer);
    const width = base.space === addressSpaces.global ? "int64" : "int32";
    const advance = (pointer: Pointer, index: Operand, bytes: number): Pointer =>
      w.advance(pointer, emitConvert(w.fn, index, width), bytes);
    return path.reduce(
      (pointer, step) =>
        step.kind === "field"
          ? w.advance(pointer, literal(step.offset, width))
          : advance(pointer, this.value(step.index), step.bytes),
      advance(
        base,
        terms.reduce((sum, term) => exact("add", sum, term)),
        sizeOf(buffer.element),
      ),
    );
  }

  store(access: Access, value: Operand): void {
    const stored = emitConvert(this.w.fn, value, storedType(access.type));
    this.w.fn.emit(`store ${typed(stored)}, ${this.place(access)}`);
  }

  /** The end of a load or a store: the pointer and its alignment. */
  private place(access: Access): string {
    const pointer = this.w.as(this.address(access), llvmType(storedType(access.type)));
    return `${pointer}, align ${sizeOf(types[access.type])}`;
  }

  /** Maps what `write` emits to the statement, and to this part of it. */
  private from(at: Origin | undefined, write: () => Operand): Operand {
    const { fn } = this.w;
    const outer = fn.origins;
    if (at) fn.origins = [...outer.slice(0, 1), at];
    const result = write();
    fn.origins = outer;
    return result;
  }

  private evaluate(expr: Expr): Operand {
    const { w, target } = this;
    const { fn } = w;
    switch (expr.kind) {
      case "const":
        return literal(expr.value, expr.type);
      case "variable":
        return this.storage.read(expr);
      case "operation":
        return emitOperation(fn, expr.op, this.values(expr.args), expr.plain);
      case "math":
        return emitGpuMath(w, target, expr.name, this.values(expr.args));
      case "select":
        return this.select(expr);
      case "convert":
        return emitConvert(fn, this.value(expr.value), expr.type);
      case "bitcast":
        return cast(fn, "bitcast", this.value(expr.value), expr.type);
      case "position":
        return this.position(expr);
      case "load": {
        const { access } = expr;
        const type = storedType(access.type);
        const text = fn.assign(`load ${llvmType(type)}, ${this.place(access)}`, access.buffer.name);
        return emitConvert(fn, scalarOperand(type, text), access.type);
      }
      case "foreign":
        return emitGpuForeign(w, target, expr, this.values(expr.args));
      case "pureCall":
        throw new Error("Internal error: a call is left after inlining.");
    }
  }

  private position(expr: Position): Operand {
    const { w, target } = this;
    const { name, axis } = expr;
    if (name === "laneid") return target.lane(w);
    if (name === "grid" || name === "gridsize") return this.value(expandPosition(expr));
    const known = name === "blockDim" && w.kernel.block?.[axis];
    return known ? literal(known, "int32") : target.position(w, name, axis);
  }

  /** A branch, since a side may be safe only when it is chosen. LLVM flattens those that it can. */
  private select({ test, then, otherwise, type }: Select): Operand {
    const { fn } = this.w;
    const condition = this.value(test);
    if ([then, otherwise].every(({ kind }) => kind === "const" || kind === "variable")) {
      return choose(fn, condition, this.value(then), this.value(otherwise));
    }
    const [yes, no, join] = [fn.name("select.then"), fn.name("select.else"), fn.name("select.end")];
    fn.branch(condition.text, yes, no);
    const side = (label: string, expr: Expr): string =>
      fn.scoped(() => {
        fn.label(label);
        const incoming = `[ ${this.value(expr).text}, %${fn.block} ]`;
        fn.jump(join);
        return incoming;
      });
    const incoming = [side(yes, then), side(no, otherwise)];
    fn.label(join);
    return scalarOperand(type, fn.assign(`phi ${llvmType(type)} ${incoming.join(", ")}`));
  }
}
