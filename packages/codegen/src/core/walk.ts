import { required } from "@warploom/ir";
import type {
  Access,
  Atomic,
  Block,
  Buffer,
  Expr,
  Invocation,
  Kernel,
  Load,
  Stmt,
  Store,
  Variable,
} from "./ir.ts";

function accessOperands({ offset, axes, path }: Access): Expr[] {
  return [
    offset,
    ...axes.flatMap(({ index, extent, stride }) => [index, extent, stride]),
    ...path.flatMap((step) => (step.kind === "item" ? [step.index] : [])),
  ];
}

export function operands(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "const":
    case "variable":
    case "position":
      return [];
    case "select":
      return [expr.test, expr.then, expr.otherwise];
    case "convert":
    case "bitcast":
      return [expr.value];
    case "load":
      return accessOperands(expr.access);
    default:
      return expr.args;
  }
}

/** The expressions that a statement itself evaluates, without those of nested statements. */
export function expressionsOf(stmt: Stmt): Expr[] {
  const found: Expr[] = [];
  mapExpressions(stmt, (expr) => {
    found.push(expr);
    return expr;
  });
  return found;
}

export function blocksOf(stmt: Stmt): readonly Block[] {
  if (stmt.kind === "if") return [stmt.then, stmt.otherwise];
  return stmt.kind === "for" || stmt.kind === "while" ? [stmt.body] : [];
}

/** The variables that a statement itself assigns. */
export function assignedBy(stmt: Stmt): readonly Variable[] {
  switch (stmt.kind) {
    case "assign":
      return [stmt.target];
    case "for":
      return [stmt.counter];
    case "call":
      return stmt.results;
    case "atomic":
    case "countingBarrier":
    case "warp":
      return stmt.result ? [stmt.result] : [];
    default:
      return [];
  }
}

/** Parents first. */
export function walkExpr(expr: Expr, visit: (expr: Expr) => void): void {
  visit(expr);
  for (const operand of operands(expr)) walkExpr(operand, visit);
}

/** In the order of the text. */
export function walkBlock(block: Block, visit: (stmt: Stmt) => void): void {
  for (const stmt of block) {
    visit(stmt);
    for (const nested of blocksOf(stmt)) walkBlock(nested, visit);
  }
}

export function walkExpressions(block: Block, visit: (expr: Expr) => void): void {
  walkBlock(block, (stmt) => expressionsOf(stmt).forEach((expr) => walkExpr(expr, visit)));
}

export function someExpr(expr: Expr, test: (expr: Expr) => boolean): boolean {
  return test(expr) || operands(expr).some((operand) => someExpr(operand, test));
}

export function someStmt(block: Block, test: (stmt: Stmt) => boolean): boolean {
  return block.some((stmt) => test(stmt) || blocksOf(stmt).some((nested) => someStmt(nested, test)));
}

/** The ids of the variables that a block assigns, at any depth. */
export function assignedIn(block: Block): Set<number> {
  const ids = new Set<number>();
  walkBlock(block, (stmt) => assignedBy(stmt).forEach(({ id }) => ids.add(id)));
  return ids;
}

export function readsMemory(expr: Expr): boolean {
  return someExpr(expr, ({ kind }) => kind === "load" || kind === "pureCall");
}

export function readsAny(expr: Expr, ids: ReadonlySet<number>): boolean {
  return someExpr(expr, (part) => part.kind === "variable" && ids.has(part.id));
}

/** Whether control never reaches the end of the block. */
export function alwaysLeaves(block: Block): boolean {
  const last = block.at(-1);
  if (last?.kind === "if") return alwaysLeaves(last.then) && alwaysLeaves(last.otherwise);
  return last !== undefined && ["break", "continue", "return", "fail"].includes(last.kind);
}

type Change = (expr: Expr) => Expr;

function mapAccess(access: Access, change: Change): Access {
  return {
    ...access,
    offset: change(access.offset),
    axes: access.axes.map(({ index, extent, stride, wrap }) => ({
      index: change(index),
      extent: change(extent),
      stride: change(stride),
      wrap,
    })),
    path: access.path.map((step) => (step.kind === "item" ? { ...step, index: change(step.index) } : step)),
  };
}

export function mapOperands(expr: Expr, change: Change): Expr {
  switch (expr.kind) {
    case "const":
    case "variable":
    case "position":
      return expr;
    case "select":
      return { ...expr, test: change(expr.test), then: change(expr.then), otherwise: change(expr.otherwise) };
    case "convert":
    case "bitcast":
      return { ...expr, value: change(expr.value) };
    case "load":
      return { ...expr, access: mapAccess(expr.access, change) };
    default:
      return { ...expr, args: expr.args.map((arg) => change(arg)) };
  }
}

/** Rewrites a tree from its leaves up. */
export function mapExpr(expr: Expr, change: Change): Expr {
  return change(mapOperands(expr, (operand) => mapExpr(operand, change)));
}

/** Changes the expressions that a statement itself evaluates. */
export function mapExpressions(stmt: Stmt, change: Change): Stmt {
  const all = (list: readonly Expr[]): Expr[] => list.map((expr) => change(expr));
  switch (stmt.kind) {
    case "assign":
      return { ...stmt, value: change(stmt.value) };
    case "store":
      return { ...stmt, access: mapAccess(stmt.access, change), value: change(stmt.value) };
    case "atomic": {
      const expected = stmt.expected && change(stmt.expected);
      return { ...stmt, access: mapAccess(stmt.access, change), expected, value: change(stmt.value) };
    }
    case "if":
    case "while":
      return { ...stmt, test: change(stmt.test) };
    case "for":
      return { ...stmt, start: change(stmt.start), stop: change(stmt.stop), step: change(stmt.step) };
    case "return":
    case "fail":
      return { ...stmt, values: all(stmt.values) };
    case "barrier":
      return { ...stmt, mask: stmt.mask && change(stmt.mask) };
    case "countingBarrier":
      return { ...stmt, predicate: change(stmt.predicate) };
    case "warp":
    case "call":
      return { ...stmt, args: all(stmt.args) };
    case "print":
      return { ...stmt, items: stmt.items.map((item) => (typeof item === "string" ? item : change(item))) };
    case "break":
    case "continue":
    case "fence":
      return stmt;
  }
}

export function mapBlocks(stmt: Stmt, change: (block: Block) => Block): Stmt {
  if (stmt.kind === "if") return { ...stmt, then: change(stmt.then), otherwise: change(stmt.otherwise) };
  return stmt.kind === "for" || stmt.kind === "while" ? { ...stmt, body: change(stmt.body) } : stmt;
}

/** Replaces each statement, innermost first. */
export function rewriteBlock(block: Block, change: (stmt: Stmt) => Stmt | Block): Block {
  return block.flatMap((stmt) => change(mapBlocks(stmt, (nested) => rewriteBlock(nested, change))));
}

/** Changes the body of the kernel and of each function. */
export function mapBodies(kernel: Kernel, change: (body: Block) => Block): Kernel {
  const functions = kernel.functions.map((callee) => ({ ...callee, body: change(callee.body) }));
  return { ...kernel, functions, body: change(kernel.body) };
}

/** Every access that a block makes itself, with the statement or the load that makes it. */
export function accessesIn(block: Block): (Load | Store | Atomic)[] {
  const found: (Load | Store | Atomic)[] = [];
  walkBlock(block, (stmt) => "access" in stmt && found.push(stmt));
  walkExpressions(block, (expr) => expr.kind === "load" && found.push(expr));
  return found;
}

export function callsIn(block: Block): Invocation[] {
  const found: Invocation[] = [];
  walkBlock(block, (stmt) => stmt.kind === "call" && found.push(stmt));
  walkExpressions(block, (expr) => expr.kind === "pureCall" && found.push(expr));
  return found;
}

/** The buffers that a block names itself. */
export function buffersIn(block: Block): Set<Buffer> {
  const accessed = accessesIn(block).map(({ access }) => access.buffer);
  return new Set([...accessed, ...callsIn(block).flatMap(({ buffers }) => buffers)]);
}

export function bodiesOf(kernel: Kernel): Block[] {
  return [...kernel.functions.map(({ body }) => body), kernel.body];
}

export function argumentAt(node: { readonly args: readonly Expr[] }, index: number): Expr {
  return required(node.args[index], "an operand");
}
