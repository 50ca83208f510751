import type { Origin } from "@warploom/ir";
import {
  add,
  and,
  assign,
  constant,
  convert,
  eq,
  Ids,
  lt,
  not,
  operation,
  or,
  select,
  sub,
  when,
} from "../../core/build.ts";
import type { Block, CountingBarrier, Expr, For, If, Kernel, Stmt, Variable, While } from "../../core/ir.ts";
import { unsignedOf } from "../../core/scalars.ts";
import { mapBlocks, rewriteBlock } from "../../core/walk.ts";
import { isLoop, jumpsOut, waits } from "./queries.ts";
import { Uniformity } from "./uniformity.ts";

const [yes, no] = [constant(true, "bool"), constant(false, "bool")];

/** A thread's flags for a place in divergent code. */
interface Guard {
  /** It is to run the statements here. */
  readonly active: Variable;
  /** It has not left the innermost loop. */
  readonly looping?: Variable;
}

/** Whether a `range` has another value after `counter`, found without overflow. */
export function hasNext(counter: Expr, stop: Expr, step: Expr): Expr {
  const beyond = (distance: Expr, stride: Expr): Expr =>
    lt(convert(stride, unsignedOf(step.type)), convert(distance, unsignedOf(step.type)));
  return select(
    lt(0, step),
    beyond(sub(stop, counter), step),
    beyond(sub(counter, stop), operation("neg", step)),
  );
}

export function hasFirst(start: Expr, stop: Expr, step: Expr): Expr {
  return select(lt(0, step), lt(start, stop), and(lt(step, 0), lt(stop, start)));
}

class Converger {
  private readonly ids: Ids;
  private readonly uniformity: Uniformity;

  constructor(ids: Ids, body: Block) {
    this.ids = ids;
    this.uniformity = new Uniformity(body);
  }

  /** For statements that all threads reach. */
  uniform(block: Block): Block {
    return block.flatMap((stmt) => {
      if (!waits(stmt) || (stmt.kind !== "if" && !isLoop(stmt))) return stmt;
      if (!this.uniformity.diverges(stmt)) return mapBlocks(stmt, (nested) => this.uniform(nested));
      const active = this.ids.variable("active", "bool");
      return [assign(active, yes, stmt.at), ...this.guarded([stmt], { active })];
    });
  }

  private guarded(block: Block, guard: Guard): Stmt[] {
    const result: Stmt[] = [];
    let run: Stmt[] = [];
    const endRun = (): void => {
      if (run[0]) result.push(when(guard.active, this.withoutJumps(run, guard, run[0].at), run[0].at));
      run = [];
    };
    for (const stmt of block) {
      if (waits(stmt)) {
        endRun();
        result.push(...this.waiting(stmt, guard));
      } else run.push(stmt);
    }
    endRun();
    return result;
  }

  /** A jump clears the thread's flags, and skips the rest of the run by leaving a loop that runs once. */
  private withoutJumps(run: Block, { active, looping }: Guard, at: Origin): Block {
    if (!looping || !jumpsOut(run)) return run;
    const replace = (block: Block): Block =>
      block.flatMap((stmt): Stmt | Block => {
        if (stmt.kind !== "break" && stmt.kind !== "continue")
          return isLoop(stmt) ? stmt : mapBlocks(stmt, replace);
        const flags = stmt.kind === "break" ? [active, looping] : [active];
        return [...flags.map((flag) => assign(flag, no, stmt.at)), { kind: "break", at: stmt.at }];
      });
    return [{ kind: "while", test: yes, body: [...replace(run), { kind: "break", at }], at }];
  }

  private waiting(stmt: Stmt, guard: Guard): Block {
    switch (stmt.kind) {
      case "if":
        return this.branch(stmt, guard);
      case "for":
        return this.uniformity.testVaries(stmt)
          ? this.varyingRange(stmt, guard)
          : this.uniformRange(stmt, guard);
      case "while":
        return this.loop(stmt, guard, stmt.test, yes, []);
      case "countingBarrier": {
        const merge =
          stmt.op === "and" ? or(not(guard.active), stmt.predicate) : and(guard.active, stmt.predicate);
        return [{ ...stmt, predicate: merge }];
      }
      default:
        return [stmt];
    }
  }

  /** A barrier that finds whether any thread has the flag, and the test of its result. */
  private anyHas(predicate: Variable, at: Origin): { barrier: CountingBarrier; nobody: Expr } {
    const result = this.ids.variable("any", "int32");
    return { barrier: { kind: "countingBarrier", op: "or", predicate, result, at }, nobody: eq(result, 0) };
  }

  private branch(stmt: If, { active, looping }: Guard): Block {
    const { at } = stmt;
    const [then, otherwise] = [this.ids.variable("then", "bool"), this.ids.variable("otherwise", "bool")];
    return [
      assign(then, and(active, stmt.test), at),
      assign(otherwise, and(active, not(then)), at),
      ...this.guarded(stmt.then, { active: then, looping }),
      ...this.guarded(stmt.otherwise, { active: otherwise, looping }),
      ...(jumpsOut([stmt]) ? [assign(active, or(then, otherwise), at)] : []),
    ];
  }

  private iteration({ body, at }: For | While, looping: Variable): Block {
    const active = this.ids.variable("active", "bool");
    return [assign(active, looping, at), ...this.guarded(body, { active, looping })];
  }

  private leaveWhenDone(looping: Variable, at: Origin): Block {
    const { barrier, nobody } = this.anyHas(looping, at);
    return [barrier, when(nobody, [{ kind: "break", at }], at)];
  }

  private loop(
    stmt: For | While,
    { active }: Guard,
    test: Expr,
    first: Expr,
    step: Block,
    looping = this.ids.variable("looping", "bool"),
  ): Block {
    const { at } = stmt;
    const body = [
      assign(looping, and(looping, test), at),
      ...this.leaveWhenDone(looping, at),
      ...this.iteration(stmt, looping),
      when(looping, step, at),
    ];
    return [assign(looping, and(active, first), at), { kind: "while", test: yes, body, at }];
  }

  private varyingRange(stmt: For, guard: Guard): Block {
    const { counter, start, stop, step, at } = stmt;
    const looping = this.ids.variable("looping", "bool");
    const advance = [
      assign(looping, hasNext(counter, stop, step), at),
      assign(counter, add(counter, step), at),
    ];
    return [
      when(guard.active, [assign(counter, start, at)], at),
      ...this.loop(stmt, guard, yes, hasFirst(counter, stop, step), advance, looping),
    ];
  }

  /** The counter stays one value for the block. The bounds are read only if some thread would read them. */
  private uniformRange(stmt: For, { active }: Guard): Block {
    const { at } = stmt;
    const looping = this.ids.variable("looping", "bool");
    const { barrier, nobody } = this.anyHas(looping, at);
    const leave = jumpsOut(stmt.body, ["break"]) ? this.leaveWhenDone(looping, at) : [];
    const body = [...this.iteration(stmt, looping), ...leave];
    return [assign(looping, active, at), barrier, when(not(nobody), [{ ...stmt, body }], at)];
  }
}

/**
 * Makes all control flow that holds a barrier uniform. Where threads would part ways, the block goes every way that
 * some thread takes, and a flag for each thread says which statements it runs. Afterwards the predicate of a counting
 * barrier is a variable that the statement before it assigns.
 */
export function convergeAtBarriers(kernel: Kernel): Kernel {
  const ids = new Ids(kernel.nextId);
  const separated = rewriteBlock(kernel.body, (stmt) => {
    if (stmt.kind !== "countingBarrier") return stmt;
    const result = ids.variable("count", "int32");
    return [{ ...stmt, result }, assign(stmt.result, result, stmt.at)];
  });
  const body = rewriteBlock(new Converger(ids, separated).uniform(separated), (stmt) => {
    if (stmt.kind === "barrier") return { ...stmt, mask: undefined };
    if (stmt.kind !== "countingBarrier") return stmt;
    const predicate = ids.variable("predicate", "bool");
    return [assign(predicate, stmt.predicate, stmt.at), { ...stmt, predicate }];
  });
  return { ...kernel, body, nextId: ids.next };
}
