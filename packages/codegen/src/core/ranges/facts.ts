/** What is known of the integers at one point of a body. */
import { holds } from "../fold.ts";
import type { Expr, Variable } from "../ir.ts";
import { isFloat } from "../scalars.ts";
import { operands } from "../walk.ts";
import { between, contains, hull, negated, overlap, widen, type Interval } from "./interval.ts";

/** Names a value that stays the same for as long as no variable in `reads` is assigned. */
interface Term {
  readonly key: string;
  readonly reads: readonly number[];
}

const terms = new WeakMap<Expr, Term | undefined>();
const longestKey = 400;

function termOf(expr: Expr): Term | undefined {
  if (!terms.has(expr)) terms.set(expr, newTerm(expr));
  return terms.get(expr);
}

function newTerm(expr: Expr): Term | undefined {
  if (isFloat(expr.type)) return undefined;
  switch (expr.kind) {
    case "const":
      return { key: String(expr.value), reads: [] };
    case "variable":
      return { key: `#${expr.id}`, reads: [expr.id] };
    case "position":
      return { key: `${expr.name}${expr.axis}`, reads: [] };
    case "convert":
      return holds(expr.type, expr.value.type) ? termOf(expr.value) : combine(expr.type, [expr.value]);
    case "operation":
      return combine(`${expr.op} ${expr.type}`, expr.args);
    case "math":
      return combine(`${expr.name} ${expr.type}`, operands(expr));
    default:
      return undefined;
  }
}

function combine(head: string, args: readonly Expr[]): Term | undefined {
  const parts = args.flatMap((arg) => termOf(arg) ?? []);
  const key = `${head}(${parts.map((part) => part.key).join()})`;
  if (parts.length < args.length || key.length > longestKey) return undefined;
  return { key, reads: parts.flatMap(({ reads }) => reads) };
}

type Bound = Readonly<{ range: Interval; reads: readonly number[] }>;
type Held = Readonly<{ range: Interval; variable: Variable }>;

const zero = between(0, 0);

export class Facts {
  /** A variable that is missing has not been assigned. */
  private readonly variables: Map<number, Held>;
  /** What tests have shown, of expressions and of the differences between them. */
  private readonly bounds: Map<string, Bound>;

  constructor(from?: Facts) {
    this.variables = new Map(from?.variables);
    this.bounds = new Map(from?.bounds);
  }

  variable(id: number): Interval {
    return this.variables.get(id)?.range ?? zero;
  }

  assign(variable: Variable, range: Interval): void {
    if (isFloat(variable.type)) return;
    this.variables.set(variable.id, { range, variable });
    for (const [key, { reads }] of this.bounds) if (reads.includes(variable.id)) this.bounds.delete(key);
  }

  boundOf(expr: Expr): Interval | undefined {
    return this.bounds.size > 0 ? this.bounds.get(termOf(expr)?.key ?? "")?.range : undefined;
  }

  /** Narrows `range`, which holds `a - b` as it is before any wrapping. */
  difference(a: Expr, b: Expr, range: Interval): Interval {
    if (this.bounds.size === 0) return range;
    const known = (x: Expr, y: Expr): Interval | undefined =>
      this.bounds.get(combine("gap", [x, y])?.key ?? "")?.range;
    const reverse = known(b, a);
    return overlap(overlap(range, known(a, b)), reverse && negated(reverse));
  }

  learn(expr: Expr, range: Interval): void {
    if (expr.kind !== "const") this.bound(termOf(expr), range);
  }

  learnDifference(a: Expr, b: Expr, range: Interval): void {
    if (a.kind !== "const" && b.kind !== "const") this.bound(combine("gap", [a, b]), range);
  }

  private bound(term: Term | undefined, range: Interval): void {
    if (term)
      this.bounds.set(term.key, {
        range: overlap(range, this.bounds.get(term.key)?.range),
        reads: term.reads,
      });
  }

  /** Keeps what also holds in `other`, and says whether anything changed. `jump` is for the head of a loop. */
  merge(other: Facts, jump = false): boolean {
    let changed = false;
    const include = ({ range, variable }: Held): void => {
      const old = this.variable(variable.id);
      if (contains(old, range)) return;
      changed = true;
      this.variables.set(variable.id, {
        variable,
        range: jump ? widen(old, range, variable.type) : hull(old, range),
      });
    };
    for (const [id, { variable }] of this.variables)
      if (!other.variables.has(id)) include({ variable, range: zero });
    for (const [id, held] of other.variables) if (held !== this.variables.get(id)) include(held);
    for (const [key, bound] of this.bounds) {
      const theirs = other.bounds.get(key)?.range;
      if (theirs && contains(bound.range, theirs)) continue;
      changed = true;
      if (theirs && !jump) this.bounds.set(key, { ...bound, range: hull(bound.range, theirs) });
      else this.bounds.delete(key);
    }
    return changed;
  }
}

/** Where paths meet. Undefined stands for a point that is never reached. */
export function meet(paths: readonly (Facts | undefined)[]): Facts | undefined {
  const [first, ...rest] = paths.filter((path) => path !== undefined);
  for (const path of rest) first?.merge(path);
  return first;
}
