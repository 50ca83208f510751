/** Finds the interval of an expression, and simplifies it by what that proves. */
import { required, warpSize, type Dim3 } from "@warploom/ir";
import { constant, fold, isConstant, oppositeComparison } from "../fold.ts";
import type { Access, Expr, Operation, Operator, Position, Select } from "../ir.ts";
import { isFloat, isIntegral } from "../scalars.ts";
import { argumentAt, mapOperands, readsMemory } from "../walk.ts";
import { Facts } from "./facts.ts";
import {
  between,
  contains,
  exactRange,
  hull,
  isShiftCount,
  mathRange,
  negated,
  overlap,
  sum,
  wholeRange,
  type Interval,
} from "./interval.ts";

interface Limits {
  readonly block: Dim3 | undefined;
  /** Of an array, and of the grid in threads. */
  readonly maxExtent: number;
  /** Whether a load must stay even where its value cannot matter. */
  readonly keepLoads: boolean;
  /** The variables that only ever hold one position, by id. */
  readonly positions: ReadonlyMap<number, Position>;
}

interface Evaluated {
  readonly expr: Expr;
  readonly range: Interval;
}

const largestBlock = 1024;
const largestGrid = 2 ** 31 - 1;
const far = 1n << 66n;

/** The values of `a - b` for which each comparison holds. `ne` is not an interval. */
const differences: Partial<Record<Operator, Interval>> = {
  lt: between(-far, -1),
  le: between(-far, 0),
  gt: between(1, far),
  ge: between(0, far),
  eq: between(0, 0),
};

export class Evaluator {
  private readonly limits: Limits;

  constructor(limits: Limits) {
    this.limits = limits;
  }

  evaluate(expr: Expr, facts: Facts): Evaluated {
    const result = this.evaluateNode(expr, facts);
    const whole = wholeRange(expr.type);
    if (isFloat(expr.type)) return { expr: result.expr, range: whole };
    const exact = result.range && contains(whole, result.range) ? result.range : whole;
    const narrowed = overlap(exact, facts.boundOf(result.expr));
    // Facts that contradict each other mean that this is never reached, and then any interval is right.
    return { expr: result.expr, range: narrowed.min > narrowed.max ? exact : narrowed };
  }

  /** Drops the wrap of each index that cannot be negative. */
  access(access: Access, facts: Facts): Access {
    const simplify = (expr: Expr): Expr => this.evaluate(expr, facts).expr;
    return {
      ...access,
      offset: simplify(access.offset),
      axes: access.axes.map((axis) => {
        const { expr, range } = this.evaluate(axis.index, facts);
        return { ...axis, index: expr, wrap: axis.wrap && range.min < 0n };
      }),
      path: access.path.map((step) =>
        step.kind === "item" ? { ...step, index: simplify(step.index) } : step,
      ),
    };
  }

  /** The facts once `test` has come out as `outcome`. */
  assuming(test: Expr, outcome: boolean, facts: Facts): Facts {
    const result = new Facts(facts);
    this.learn(test, outcome, result);
    return result;
  }

  learn(test: Expr, outcome: boolean, facts: Facts): void {
    if (test.kind === "select") {
      const side = isConstant(test.otherwise, !outcome)
        ? "then"
        : isConstant(test.then, !outcome) && "otherwise";
      if (!side) return;
      this.learn(test.test, side === "then", facts);
      this.learn(test[side], outcome, facts);
    } else if (test.kind === "operation") {
      const a = argumentAt(test, 0);
      const b = test.args[1] ?? a;
      if (test.op === "not") this.learn(a, !outcome, facts);
      else if (test.op === (outcome ? "bitand" : "bitor"))
        for (const part of [a, b]) this.learn(part, outcome, facts);
      else if (isIntegral(a.type))
        this.learnComparison(outcome ? test.op : oppositeComparison[test.op], a, b, facts);
    }
  }

  learnComparison(op: Operator | undefined, a: Expr, b: Expr, facts: Facts): void {
    const [left, right] = [this.evaluate(a, facts).range, this.evaluate(b, facts).range];
    const gap = facts.difference(a, b, sum(left, negated(right)));
    const strict = gap.min === 0n ? "gt" : gap.max === 0n ? "lt" : "ne";
    const allowed = op && differences[op === "ne" ? strict : op];
    if (!allowed) return;
    facts.learn(a, overlap(left, sum(right, allowed)));
    facts.learn(b, overlap(right, sum(left, negated(allowed))));
    facts.learnDifference(a, b, allowed);
  }

  private evaluateNode(expr: Expr, facts: Facts): { expr: Expr; range?: Interval } {
    switch (expr.kind) {
      case "const":
        return isFloat(expr.type)
          ? { expr }
          : { expr, range: between(BigInt(expr.value), BigInt(expr.value)) };
      case "variable":
        return { expr, range: facts.variable(expr.id) };
      case "position":
        return { expr, range: this.positionRange(expr) };
      case "select":
        return this.select(expr, facts);
      case "load":
        return { expr: { ...expr, access: this.access(expr.access, facts) } };
      default:
        return this.computed(expr, facts);
    }
  }

  private computed(expr: Expr, facts: Facts): { expr: Expr; range?: Interval } {
    const ranges: Interval[] = [];
    const node = mapOperands(expr, (operand) => {
      const result = this.evaluate(operand, facts);
      ranges.push(result.range);
      return result.expr;
    });
    const [a, b = a] = ranges;
    if (!a || !b) return { expr: node };
    if (node.kind === "operation") return this.operation(node, a, b, facts);
    if (node.kind === "convert" && !isFloat(node.value.type)) return { expr: fold(node), range: a };
    const range =
      node.kind === "math" && isIntegral(node.type) ? mathRange(node.name, a, b, node.type) : undefined;
    return { expr: fold(node), range };
  }

  private select(expr: Select, facts: Facts): Evaluated {
    const test = this.evaluate(expr.test, facts).expr;
    if (test.kind === "const") return this.evaluate(test.value ? expr.then : expr.otherwise, facts);
    const side = (value: Expr, outcome: boolean): Evaluated =>
      this.evaluate(value, value.kind === "const" ? facts : this.assuming(test, outcome, facts));
    const [then, otherwise] = [side(expr.then, true), side(expr.otherwise, false)];
    const node = fold({ ...expr, test, then: then.expr, otherwise: otherwise.expr });
    return this.decide(node, hull(then.range, otherwise.range));
  }

  private operation(
    node: Operation,
    a: Interval,
    b: Interval,
    facts: Facts,
  ): { expr: Expr; range?: Interval } {
    const { op, type } = node;
    const left = argumentAt(node, 0);
    const right = node.args[1] ?? left;
    const folded = fold(node);
    if (folded.kind === "const") return this.evaluateNode(folded, facts);
    if (!isIntegral(left.type)) return { expr: folded };
    const gap = (): Interval => facts.difference(left, right, sum(a, negated(b)));
    if (type === "bool") return this.decide(node, outcomes(op, gap()));
    const range = op === "sub" ? gap() : overlapIf(exactRange(op, a, b, type), this.gridProduct(node));
    if (folded !== node) return { expr: folded, range };
    const fits = range !== undefined && contains(wholeRange(type), range);
    const plain =
      op === "floordiv" || op === "mod"
        ? a.min >= 0n && b.min > 0n
        : op === "rshift"
          ? isShiftCount(b, type)
          : op === "lshift"
            ? isShiftCount(b, type) && (wholeRange(type).min === 0n || (fits && a.min >= 0n))
            : fits;
    return node.plain
      ? { expr: node, range: overlapIf(range, wholeRange(type)) }
      : { expr: { ...node, plain }, range };
  }

  private decide(expr: Expr, range: Interval): Evaluated {
    const decided =
      expr.type === "bool" && range.min === range.max && !(this.limits.keepLoads && readsMemory(expr));
    return { expr: decided ? constant(range.min === 1n, "bool") : expr, range };
  }

  /** A count of blocks times the block's extent is within the grid, which intervals alone cannot show. */
  private gridProduct({ op, args }: Operation): Interval | undefined {
    if (op !== "mul") return undefined;
    const [a, b] = args.map((arg) => {
      const inner = arg.kind === "convert" && arg.type === "int64" ? arg.value : arg;
      return inner.kind === "variable" ? this.limits.positions.get(inner.id) : inner;
    });
    if (a?.kind !== "position" || b?.kind !== "position" || a.axis !== b.axis) return undefined;
    const pair = [a.name, b.name].sort().join();
    return pair === "blockDim,blockIdx" || pair === "blockDim,gridDim"
      ? between(0, this.limits.maxExtent)
      : undefined;
  }

  private positionRange({ name, axis }: Position): Interval {
    const { block, maxExtent } = this.limits;
    const threads = block?.[axis] ?? largestBlock;
    const blocks = Math.min(largestGrid, Math.floor(maxExtent / (block?.[axis] ?? 1)));
    const all = Math.min(maxExtent, blocks * threads);
    const count = { threadIdx: threads, blockIdx: blocks, grid: all, laneid: warpSize };
    const size = { blockDim: threads, gridDim: blocks, gridsize: all };
    return name === "blockDim" || name === "gridDim" || name === "gridsize"
      ? between(1, size[name])
      : between(0, count[name] - 1);
  }
}

function overlapIf(range: Interval | undefined, other: Interval | undefined): Interval | undefined {
  return range && overlap(range, other);
}

/** What a comparison may yield when its operands differ by `gap`. */
function outcomes(op: Operator, gap: Interval): Interval {
  if (op === "ne") return sum(between(1, 1), negated(outcomes("eq", gap)));
  const allowed = required(differences[op]);
  const common = overlap(gap, allowed);
  return contains(allowed, gap) ? between(1, 1) : between(0, common.min > common.max ? 0 : 1);
}
