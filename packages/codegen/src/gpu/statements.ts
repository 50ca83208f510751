import { required } from "@warploom/ir";
import type { Atomic, Block, For, If, Stmt, While } from "../core/ir.ts";
import { isFloat } from "../core/scalars.ts";
import { asUnsigned, binary, choose, compare, emitOperation } from "../llvm/arithmetic.ts";
import { emitAtomic } from "../llvm/atomics.ts";
import { literal, type Operand } from "../llvm/values.ts";
import { Expressions } from "./expressions.ts";
import type { Target } from "./target.ts";
import { emitWarp } from "./warps.ts";
import type { Writer } from "./writer.ts";

/** Writes the kernel's body, as one thread runs it. Blocks stand in the order of the source. */
export function emitBody(w: Writer, target: Target): void {
  const exit = w.fn.name("exit");
  new Statements(w, target, exit).block(w.kernel.body, exit);
  w.fn.label(exit);
  w.fn.emit("ret void");
}

class Statements {
  private readonly w: Writer;
  private readonly target: Target;
  private readonly expressions: Expressions;
  private readonly exit: string;
  /** Where `break` and `continue` go, for each loop around the statement. */
  private readonly loops: Record<"break" | "continue", string>[] = [];

  constructor(w: Writer, target: Target, exit: string) {
    this.w = w;
    this.target = target;
    this.exit = exit;
    this.expressions = new Expressions(w, target);
  }

  /** Goes on at `next`, unless the block leaves another way. */
  block(block: Block, next: string): void {
    const { fn } = this.w;
    const outer = fn.origins;
    const destination = fn.scoped(() => {
      for (const stmt of block) {
        fn.origins = [stmt.at];
        if (stmt.kind === "return") return this.exit;
        if (stmt.kind === "break" || stmt.kind === "continue") return required(this.loops.at(-1))[stmt.kind];
        this.statement(stmt);
      }
      fn.origins = outer;
      return next;
    });
    fn.jump(destination);
    fn.origins = outer;
  }

  private statement(stmt: Stmt): void {
    const { w, target, expressions } = this;
    const { storage } = expressions;
    switch (stmt.kind) {
      case "assign":
        return storage.write(stmt.target, expressions.value(stmt.value));
      case "store":
        return expressions.store(stmt.access, expressions.value(stmt.value));
      case "if":
        return this.branch(stmt);
      case "while":
        return this.whileLoop(stmt);
      case "for":
        return this.forLoop(stmt);
      case "atomic":
        return this.atomic(stmt);
      case "barrier":
        if (stmt.scope !== "warp") return target.barrier(w);
        return target.warpBarrier(w, stmt.mask ? expressions.value(stmt.mask) : literal(-1, "uint32"));
      case "countingBarrier":
        return storage.write(
          stmt.result,
          target.countingBarrier(w, stmt.op, expressions.value(stmt.predicate)),
        );
      case "fence":
        return target.fence(w, stmt.scope);
      case "warp":
        return storage.write(stmt.result, emitWarp(w, target, stmt.op, expressions.values(stmt.args)));
      default:
        throw new Error(`Internal error: a ${stmt.kind} statement is left for the GPU emitter.`);
    }
  }

  private branch({ test, then, otherwise }: If): void {
    const { fn } = this.w;
    const [yes, no, join] = [fn.name("then"), fn.name("else"), fn.name("endif")];
    fn.branch(this.expressions.value(test).text, yes, otherwise.length > 0 ? no : join);
    fn.label(yes);
    this.block(then, join);
    if (otherwise.length > 0) {
      fn.label(no);
      this.block(otherwise, join);
    }
    fn.label(join);
  }

  /** `enter` says whether the body runs at all; `repeat` follows each iteration, and says whether another does. */
  private loop(body: Block, enter: Operand, repeat: () => Operand): void {
    const { fn } = this.w;
    const [start, latch, end] = [fn.name("loop"), fn.name("next"), fn.name("endloop")];
    fn.branch(enter.text, start, end);
    fn.label(start);
    this.loops.push({ break: end, continue: latch });
    this.block(body, latch);
    this.loops.pop();
    fn.label(latch);
    fn.scoped(() => fn.branch(repeat().text, start, end));
    fn.label(end);
  }

  private whileLoop({ test, body }: While): void {
    this.loop(body, this.expressions.value(test), () => this.expressions.value(test));
  }

  private forLoop(stmt: For): void {
    const { expressions } = this;
    const { fn } = this.w;
    const { counter, plain } = stmt;
    const [start, stop, step] = [
      expressions.value(stmt.start),
      expressions.value(stmt.stop),
      expressions.value(stmt.step),
    ];
    const advance = (current: Operand): Operand => {
      const next = emitOperation(fn, "add", [current, step], plain !== undefined);
      expressions.storage.write(counter, next);
      return next;
    };
    expressions.storage.write(counter, start);
    if (plain) {
      const within = (value: Operand): Operand => compare(fn, plain === "up" ? "lt" : "gt", value, stop);
      return this.loop(stmt.body, within(start), () => within(advance(expressions.storage.read(counter))));
    }
    // The counter may overflow after the last iteration, so the test is on the distance left before the step.
    const up = compare(fn, "gt", step, 0);
    const forwards = (distance: Operand): Operand =>
      asUnsigned(choose(fn, up, distance, emitOperation(fn, "neg", [distance])));
    const descends = binary(fn, "and", compare(fn, "lt", step, 0), compare(fn, "gt", start, stop));
    this.loop(stmt.body, choose(fn, up, compare(fn, "lt", start, stop), descends), () => {
      const current = expressions.storage.read(counter);
      advance(current);
      return compare(fn, "gt", forwards(binary(fn, "sub", stop, current)), forwards(step));
    });
  }

  private atomic(stmt: Atomic): void {
    const { w, expressions } = this;
    const { access, result } = stmt;
    const address = expressions.address(access);
    const expected = stmt.expected && expressions.value(stmt.expected);
    const value = expressions.value(stmt.value);
    // GPUs have an atomic float addition, but no subtraction.
    const update =
      stmt.op === "sub" && isFloat(value.type)
        ? ({ op: "add", value: emitOperation(w.fn, "neg", [value]) } as const)
        : { op: stmt.op, value, expected };
    const scope = this.target.syncScopes[access.buffer.space === "shared" ? "block" : "device"];
    const old = emitAtomic(w.fn, update, (element) => w.as(address, element), `${scope} monotonic`);
    if (result) expressions.storage.write(result, old);
  }
}
