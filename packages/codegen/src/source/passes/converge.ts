/**
 * OpenCL and WGSL want every thread of a block at every barrier, where CUDA lets a thread return first. So here no
 * thread leaves the path that holds the barriers. One that would have is switched off by a flag, and skips all but
 * them. A loop that threads leave at different times runs until a vote finds that all have.
 */
import type { Origin } from "@warploom/ir";
import { and, assign, constant, eq, Ids, not, or, when } from "../../core/build.ts";
import type { Block, Expr, For, If, Kernel, Stmt, Variable, While } from "../../core/ir.ts";
import { mapBlocks, mapExpr, mapExpressions, rewriteBlock, someStmt } from "../../core/walk.ts";
import { jumpsOut, Uniformity, type Jump } from "./control.ts";
import { rangeNext, rangeTest } from "../range.ts";

interface Waiting {
  /** Whether all threads must reach this statement together. */
  waits(stmt: Stmt): boolean;
  /** Gives what all of them run in its place. Only those for which `active` holds would have. */
  replace(stmt: Stmt, active: Expr, ids: Ids): Block;
}

/** A thread is active if all of these hold. */
type Mask = readonly Variable[];
/** The flag that each kind of jump clears. */
type Flags = Readonly<Partial<Record<Jump["kind"], Variable>>>;

const yes = constant(true, "bool");
const no = constant(false, "bool");
const allOf = (mask: Mask): Expr => mask.reduce<Expr>(and, yes);
const including = (mask: Mask, more: Mask): Mask => [...new Set([...mask, ...more])];

function clearedBy(block: Block, flags: Flags): Mask {
  return [...new Set(jumpsOut(block).flatMap(({ kind }) => flags[kind] ?? []))];
}

/** A switched-off thread has skipped the guards which proved that a divisor is not zero. */
function forEveryThread<S extends Stmt>(stmt: S): S {
  const distrust = (expr: Expr): Expr =>
    expr.kind === "operation" &&
    (expr.op === "floordiv" || expr.op === "mod") &&
    expr.args[1]?.kind !== "const"
      ? { ...expr, plain: false }
      : expr;
  return mapExpressions(stmt, (expr) => mapExpr(expr, distrust)) as S;
}

/** Turns the jumps out of a block with no barrier into assignments to their flags. */
function withoutJumps(block: Block, flags: Flags, inLoop = false): Block {
  const result: Stmt[] = [];
  let target = result;
  let cleared: Mask = [];
  const escapes = inLoop ? { return: flags.return } : flags;
  for (const [index, stmt] of block.entries()) {
    const { at } = stmt;
    const [flag, ...others] = clearedBy([stmt], escapes);
    if (!flag) {
      target.push(stmt);
    } else if (stmt.kind !== "if" && !("body" in stmt)) {
      target.push(assign(flag, no, at), ...(inLoop ? [{ kind: "break", at } as const] : []));
    } else {
      target.push(mapBlocks(stmt, (nested) => withoutJumps(nested, flags, inLoop || stmt.kind !== "if")));
      if (inLoop && stmt.kind !== "if") target.push(when(not(flag), [{ kind: "break", at }], at));
      if (inLoop || index === block.length - 1) continue;
      // One guard after another, as nesting them would soon pass a compiler's limit.
      cleared = including(cleared, [flag, ...others]);
      result.push(when(allOf(cleared), (target = []), at));
    }
  }
  return result;
}

class Convergence {
  readonly ids: Ids;
  readonly alive: Variable;
  private readonly uniformity: Uniformity;
  private readonly waiting: Waiting;

  constructor(kernel: Kernel, uniformity: Uniformity, waiting: Waiting) {
    this.ids = new Ids(kernel.nextId);
    this.alive = this.ids.variable("alive", "bool");
    this.uniformity = uniformity;
    this.waiting = waiting;
  }

  block(block: Block, entry: Mask, flags: Flags): Block {
    const result: Stmt[] = [];
    let mask = entry;
    let guarded: Stmt[] | undefined;
    for (const stmt of block) {
      const masksJumps = mask.length > 0 || this.uniformity.hasVaryingJump([stmt]);
      if (someStmt([stmt], this.waiting.waits)) {
        const [first, ...rest] = this.together(stmt, mask, flags);
        result.push(...(first ? [{ ...first, comment: stmt.comment }] : []), ...rest);
        guarded = undefined;
      } else if (mask.length === 0) {
        result.push(...(masksJumps ? withoutJumps([stmt], flags) : [stmt]));
      } else if (this.staysUniform(stmt, mask)) {
        result.push(forEveryThread(stmt));
        guarded = undefined;
      } else {
        if (!guarded) result.push(when(allOf(mask), (guarded = []), stmt.at));
        guarded.push(...withoutJumps([stmt], flags));
      }
      const cleared = masksJumps ? clearedBy([stmt], flags) : [];
      if (cleared.length > 0) guarded = undefined;
      mask = including(mask, cleared);
    }
    return result;
  }

  /** A thread that has returned can go on with the block's common arithmetic, which keeps loop bounds uniform. */
  private staysUniform(stmt: Stmt, mask: Mask): boolean {
    if (stmt.kind !== "assign" || mask.some((flag) => flag !== this.alive)) return false;
    return !this.uniformity.varies(stmt.target) && !this.uniformity.varies(stmt.value);
  }

  private together(stmt: Stmt, mask: Mask, flags: Flags): Block {
    if (stmt.kind === "if") return this.branch(stmt, mask, flags);
    if (stmt.kind === "for" || stmt.kind === "while") return this.loop(stmt, mask);
    if (stmt.kind !== "countingBarrier") return this.waiting.replace(stmt, allOf(mask), this.ids);
    const active = allOf(mask);
    return [
      {
        ...stmt,
        predicate: stmt.op === "and" ? or(not(active), stmt.predicate) : and(active, stmt.predicate),
      },
    ];
  }

  private branch(stmt: If, mask: Mask, flags: Flags): Block {
    if (!this.uniformity.headVaries(stmt)) {
      return [
        mapBlocks(mask.length > 0 ? forEveryThread(stmt) : stmt, (side) => this.block(side, mask, flags)),
      ];
    }
    const taken = this.ids.variable("taken", "bool");
    const skipped = this.ids.variable("not_taken", "bool");
    return [
      assign(taken, and(allOf(mask), stmt.test), stmt.at),
      assign(skipped, and(allOf(mask), not(taken)), stmt.at),
      ...this.block(stmt.then, [taken], flags),
      ...this.block(stmt.otherwise, [skipped], flags),
    ];
  }

  private loop(stmt: For | While, mask: Mask): Block {
    const { alive, uniformity } = this;
    const { at } = stmt;
    if (mask.length === 0 && !uniformity.diverges(stmt)) {
      return [{ ...stmt, body: this.block(stmt.body, [], {}) }];
    }
    const jumps = jumpsOut(stmt.body);
    const has = (kind: Jump["kind"]): boolean => jumps.some((jump) => jump.kind === kind);
    const unfinished = this.ids.variable("in_iteration", "bool");
    const running = this.ids.variable("in_loop", "bool");
    const flags = { return: alive, break: running, continue: unfinished };
    const body = (inner: Mask): Block =>
      has("continue")
        ? [assign(unfinished, yes, at), ...this.block(stmt.body, [...inner, unfinished], flags)]
        : this.block(stmt.body, inner, flags);
    const living = has("return") ? [alive] : [];

    // Only a failure cuts this loop short, so running on to its end takes no longer than a good launch.
    const endsByItself = jumps.every(
      (jump) => jump.kind === "continue" || (jump.kind === "return" && jump.failed),
    );
    if (stmt.kind === "for" && stmt.step.kind === "const" && endsByItself && !uniformity.headVaries(stmt)) {
      return [{ ...forEveryThread(stmt), body: body(including(mask, living)) }];
    }
    const inLoop = allOf([running, ...living]);
    const test = stmt.kind === "for" ? rangeTest(stmt) : stmt.test;
    const advance =
      stmt.kind === "for" ? [when(inLoop, [assign(stmt.counter, rangeNext(stmt), at)], at)] : [];
    const iteration = [
      assign(running, and(inLoop, test), at),
      ...this.leaveUnlessAny(running, at),
      ...body([running]),
      ...advance,
    ];
    return [
      assign(running, allOf(mask), at),
      ...(stmt.kind === "for" ? [when(allOf(mask), [assign(stmt.counter, stmt.start, at)], at)] : []),
      { kind: "while", test: yes, body: iteration, at },
    ];
  }

  private leaveUnlessAny(predicate: Expr, at: Origin): Block {
    const result = this.ids.variable("threads_left", "int32");
    return [
      { kind: "countingBarrier", op: "count", predicate, result, at },
      when(eq(result, 0), [{ kind: "break", at }], at),
    ];
  }
}

/** The kernel's functions must not wait. */
export function converge(kernel: Kernel, waiting: Waiting): Kernel {
  const end = kernel.body.findLastIndex((stmt) => someStmt([stmt], waiting.waits)) + 1;
  if (end === 0) return kernel;
  const [head, tail] = [kernel.body.slice(0, end), kernel.body.slice(end)];
  const uniformity = new Uniformity();
  uniformity.study(rewriteBlock(head, (stmt) => (stmt.kind === "return" ? [] : stmt)));
  // A variable that ends up assigned under a flag varies too, which may call for more flags.
  for (;;) {
    const pass = new Convergence(kernel, uniformity, waiting);
    const { alive } = pass;
    const rewritten = [assign(alive, yes, kernel.at), ...pass.block(head, [], { return: alive })];
    const after = new Uniformity();
    after.study(rewritten);
    const found = [...after.varying].filter((id) => id < kernel.nextId && !uniformity.varying.has(id));
    for (const id of found) uniformity.varying.add(id);
    if (found.length > 0) continue;
    const leave = when(not(alive), [{ kind: "return", values: [], at: kernel.at }], kernel.at);
    return {
      ...kernel,
      body: [...rewritten, ...(tail.length > 0 ? [leave] : []), ...tail],
      nextId: pass.ids.next,
    };
  }
}
