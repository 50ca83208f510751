/** Core variables have no declarations. This finds the innermost block in which each can have one. */
import type { Block, Stmt, Variable } from "../core/ir.ts";
import { alwaysLeaves, assignedBy, blocksOf, expressionsOf, walkExpr } from "../core/walk.ts";

interface Usage {
  /** Those that it may read before it has assigned them. */
  readonly exposed: Map<number, Variable>;
  /** Those that it assigns on every path to its end. */
  readonly assigned: Set<number>;
  readonly read: Set<number>;
  readonly writes: Map<number, number>;
}

const usages = new WeakMap<Block, Usage>();

function readsOf(stmt: Stmt): Variable[] {
  const found: Variable[] = [];
  for (const expr of expressionsOf(stmt))
    walkExpr(expr, (part) => part.kind === "variable" && found.push(part));
  return found;
}

export function usageOf(block: Block): Usage {
  const known = usages.get(block);
  if (known) return known;
  const usage: Usage = { exposed: new Map(), assigned: new Set(), read: new Set(), writes: new Map() };
  const write = (id: number, count: number): void =>
    void usage.writes.set(id, (usage.writes.get(id) ?? 0) + count);
  for (const stmt of block) {
    for (const variable of needsOf(stmt)) {
      usage.read.add(variable.id);
      if (!usage.assigned.has(variable.id)) usage.exposed.set(variable.id, variable);
    }
    for (const nested of blocksOf(stmt).map(usageOf)) {
      nested.read.forEach((id) => usage.read.add(id));
      nested.writes.forEach((count, id) => write(id, count));
    }
    for (const { id } of resultsOf(stmt)) {
      usage.assigned.add(id);
      write(id, 1);
    }
    if (stmt.kind !== "if") continue;
    const [first, second = first] = blocksOf(stmt)
      .filter((side) => !alwaysLeaves(side))
      .map(usageOf);
    first?.assigned.forEach((id) => second?.assigned.has(id) && usage.assigned.add(id));
  }
  usages.set(block, usage);
  return usage;
}

/** A For declares its counter itself. */
function resultsOf(stmt: Stmt): readonly Variable[] {
  return stmt.kind === "for" ? [] : assignedBy(stmt);
}

/** The variables whose values a statement takes from before it. */
function needsOf(stmt: Stmt): Variable[] {
  const nested = blocksOf(stmt).flatMap((block) => [...usageOf(block).exposed.values()]);
  return [...readsOf(stmt), ...nested.filter(({ id }) => stmt.kind !== "for" || id !== stmt.counter.id)];
}

interface Declaration {
  readonly variable: Variable;
  /** Whether the statement gives it its first value. If not, it starts as zero just before. */
  readonly byStatement: boolean;
}

/**
 * For each statement of a block, the variables to declare at it. One whose value never passes from one nested block
 * to another is left for those to declare.
 */
export function planDeclarations(block: Block, isDeclared: (id: number) => boolean): Declaration[][] {
  const pending = new Map<number, Variable>();
  for (const variable of block.flatMap((stmt) => [...resultsOf(stmt), ...needsOf(stmt)])) {
    if (!isDeclared(variable.id)) pending.set(variable.id, variable);
  }
  return block.map((stmt) => {
    const needed = needsOf(stmt).map(({ id }) => id);
    const results = resultsOf(stmt).map(({ id }) => id);
    const nested = blocksOf(stmt).flatMap((inner) => [...usageOf(inner).writes.keys()]);
    return [...new Set([...needed, ...nested, ...results])].flatMap((id) => {
      const variable = pending.get(id);
      pending.delete(id);
      return variable ? [{ variable, byStatement: results.includes(id) && !needed.includes(id) }] : [];
    });
  });
}
