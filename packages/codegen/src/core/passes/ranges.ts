import type { Block, CoreOptions, Expr, For, Kernel, Position, Stmt, Variable, While } from "../ir.ts";
import { Evaluator } from "../ranges/evaluate.ts";
import { Facts, meet } from "../ranges/facts.ts";
import { between, hull, wholeRange, type Interval } from "../ranges/interval.ts";
import { assignedBy, mapExpressions, walkBlock } from "../walk.ts";

/** No memory holds more elements than this, and sums of such extents stay far from int64's end. */
const largestExtents = { int32: 2 ** 31 - 1, int64: 2 ** 48 };
/** Each level of loops multiplies the work, so a loop with more below it assumes nothing of what it assigns. */
const deepestAnalysis = 3;

interface Flow {
  readonly block: Block;
  /** Undefined if the end is never reached. */
  readonly facts: Facts | undefined;
}

interface Jumps {
  readonly break: Facts[];
  readonly continue: Facts[];
}

function loopDepth(block: Block): number {
  return block.reduce((deepest, stmt) => {
    if (stmt.kind === "if") return Math.max(deepest, loopDepth(stmt.then), loopDepth(stmt.otherwise));
    return "body" in stmt ? Math.max(deepest, 1 + loopDepth(stmt.body)) : deepest;
  }, 0);
}

/** Each method may change the facts that it is given. */
class Analysis {
  private readonly values: Evaluator;

  constructor(values: Evaluator) {
    this.values = values;
  }

  block(stmts: Block, entry: Facts, jumps: Jumps): Flow {
    const block: Stmt[] = [];
    let facts: Facts | undefined = entry;
    for (const stmt of stmts) {
      if (!facts) break;
      const flow: Flow = this.statement(stmt, facts, jumps);
      for (const kept of flow.block) block.push(kept);
      facts = flow.facts;
    }
    return { block, facts };
  }

  private statement(stmt: Stmt, facts: Facts, jumps: Jumps): Flow {
    const { values } = this;
    const simplify = (expr: Expr): Expr => values.evaluate(expr, facts).expr;
    switch (stmt.kind) {
      case "assign": {
        const { expr, range } = values.evaluate(stmt.value, facts);
        facts.assign(stmt.target, range);
        return { block: [{ ...stmt, value: expr }], facts };
      }
      case "if": {
        const test = simplify(stmt.test);
        if (test.kind === "const") return this.block(test.value ? stmt.then : stmt.otherwise, facts, jumps);
        const then = this.block(stmt.then, values.assuming(test, true, facts), jumps);
        values.learn(test, false, facts);
        const otherwise = this.block(stmt.otherwise, facts, jumps);
        const block = [{ ...stmt, test, then: then.block, otherwise: otherwise.block }];
        return { block, facts: meet([then.facts, otherwise.facts]) };
      }
      case "for":
        return this.forLoop(stmt, facts);
      case "while":
        return this.whileLoop(stmt, facts);
      case "break":
      case "continue":
        jumps[stmt.kind].push(facts);
        return { block: [stmt], facts: undefined };
      default: {
        const simple = mapExpressions(stmt, simplify);
        const block = [
          "access" in simple ? { ...simple, access: values.access(simple.access, facts) } : simple,
        ];
        for (const variable of assignedBy(stmt)) facts.assign(variable, wholeRange(variable.type));
        return { block, facts: stmt.kind === "return" || stmt.kind === "fail" ? undefined : facts };
      }
    }
  }

  /** Weakens `head` until it holds before every iteration. `enter` gives the facts at the top of the body. */
  private settle(body: Block, head: Facts, enter: () => Facts): { body: Block; breaks: Facts[] } {
    if (loopDepth(body) >= deepestAnalysis) {
      walkBlock(body, (stmt) =>
        assignedBy(stmt).forEach((target) => head.assign(target, wholeRange(target.type))),
      );
    }
    for (;;) {
      const jumps: Jumps = { break: [], continue: [] };
      const { block, facts } = this.block(body, enter(), jumps);
      const again = meet([facts, ...jumps.continue]);
      if (!again || !head.merge(again, true)) return { body: block, breaks: jumps.break };
    }
  }

  private whileLoop(stmt: While, head: Facts): Flow {
    const { values } = this;
    let { test } = stmt;
    const { body, breaks } = this.settle(stmt.body, head, () => {
      test = values.evaluate(stmt.test, head).expr;
      return values.assuming(test, true, head);
    });
    if (test.kind === "const" && !test.value) return { block: [], facts: head };
    const exit = test.kind === "const" ? undefined : values.assuming(test, false, head);
    return { block: [{ ...stmt, test, body }], facts: meet([exit, ...breaks]) };
  }

  private forLoop(stmt: For, head: Facts): Flow {
    const { values } = this;
    const { counter } = stmt;
    const start = values.evaluate(stmt.start, head);
    const stop = values.evaluate(stmt.stop, head);
    const step = values.evaluate(stmt.step, head);
    const whole = wholeRange(counter.type);
    const direction = step.range.min > 0n ? "up" : step.range.max < 0n ? "down" : undefined;
    const safe =
      direction === "up"
        ? stop.range.max - 1n + step.range.max <= whole.max
        : stop.range.min + 1n + step.range.min >= whole.min;
    const span = hull(start.range, stop.range);
    const range = step.range.min >= 0n ? between(start.range.min, span.max) : span;
    head.assign(counter, whole);
    const { body, breaks } = this.settle(stmt.body, head, () => {
      const facts = new Facts(head);
      facts.assign(counter, direction === "down" ? between(span.min, start.range.max) : range);
      if (step.range.min >= 0n || direction) {
        values.learnComparison(direction === "down" ? "gt" : "lt", counter, stop.expr, facts);
      }
      return facts;
    });
    const bounds = { start: start.expr, stop: stop.expr, step: step.expr };
    return {
      block: [{ ...stmt, ...bounds, body, plain: safe ? direction : undefined }],
      facts: meet([head, ...breaks]),
    };
  }
}

function positionVariables(body: Block): Map<number, Position> {
  const positions = new Map<number, Position>();
  const seen = new Set<number>();
  walkBlock(body, (stmt) => {
    for (const { id } of assignedBy(stmt)) {
      if (!seen.has(id) && stmt.kind === "assign" && stmt.value.kind === "position")
        positions.set(id, stmt.value);
      else positions.delete(id);
      seen.add(id);
    }
  });
  return positions;
}

/**
 * Follows the intervals of integers through guards and loops. It marks what is `plain`, drops the wrap of an index
 * that cannot be negative, and removes the tests that always come out the same, such as most bounds checks.
 */
export function applyRanges(kernel: Kernel, options: CoreOptions): Kernel {
  const maxExtent = Math.min(options.maxExtent ?? Infinity, largestExtents[kernel.indexType]);
  const analyse = (body: Block, parameters: readonly (readonly [Variable, Interval])[]): Block => {
    const facts = new Facts();
    for (const [variable, range] of parameters) facts.assign(variable, range);
    const keepLoads = options.checks === "emitter";
    const values = new Evaluator({
      block: kernel.block,
      maxExtent,
      keepLoads,
      positions: positionVariables(body),
    });
    return new Analysis(values).block(body, facts, { break: [], continue: [] }).block;
  };
  const unknown = (variable: Variable): [Variable, Interval] => [variable, wholeRange(variable.type)];
  const slots = kernel.slots.flatMap((slot): [Variable, Interval][] => {
    if (slot.kind === "extent" || slot.kind === "sharedBytes")
      return [[slot.variable, between(0, maxExtent)]];
    return "variable" in slot ? [unknown(slot.variable)] : [];
  });
  return {
    ...kernel,
    functions: kernel.functions.map((callee) => ({
      ...callee,
      body: analyse(callee.body, callee.parameters.map(unknown)),
    })),
    body: analyse(kernel.body, slots),
  };
}
