/** Which names a function assigns and reads. Types are merged only for the names that are still to be read. */
import type * as ast from "../ast.ts";
import { walk, type AstNode } from "../walk.ts";

type Names = ReadonlySet<string>;
type Loop = ast.For | ast.While;

export function withoutPorts(node: ast.Expr): ast.Expr {
  return node.kind === "Port" ? withoutPorts(node.value) : node;
}

/** The variable that a target such as `a.x[2]` is part of. */
export function rootName(target: ast.Expr): string | undefined {
  if (target.kind === "Name") return target.name;
  const inside = target.kind === "Attribute" || target.kind === "Subscript" || target.kind === "Port";
  return inside ? rootName(target.value) : undefined;
}

export function leafTargets(target: ast.Expr): ast.Expr[] {
  const bare = withoutPorts(target);
  return bare.kind === "Tuple" ? bare.items.flatMap(leafTargets) : [bare];
}

/** With `inParts`, also the names that have a field or an item assigned. */
export function assignedNames(body: readonly ast.Stmt[], inParts = false): Set<string> {
  const names = new Set<string>();
  walk(body, (node) => addAssigned(names, node, inParts));
  return names;
}

function addAssigned(names: Set<string>, node: AstNode, inParts: boolean): void {
  if (node.kind === "For") names.add(node.name);
  if (node.kind === "Closure") names.add(node.function.name);
  if (node.kind !== "Assign" && node.kind !== "AugAssign") return;
  for (const target of leafTargets(node.target)) {
    const name = inParts || target.kind === "Name" ? rootName(target) : undefined;
    if (name !== undefined) names.add(name);
  }
}

function visitReads(nodes: readonly AstNode[], read: (name: string) => void): void {
  walk(nodes, (node) => {
    if (node.kind === "Name") read(node.name);
    if (node.kind === "Closure") freeNames(node.function).forEach(read);
    const type = node.kind === "Cast" ? node.type : node.kind === "ArrayNewEmpty" ? node.dtype : "";
    if (type.endsWith(".dtype")) read(type.slice(0, -".dtype".length));
  });
}

const free = new WeakMap<ast.FunctionDef, Names>();

/** The names that a function reads and does not define. */
export function freeNames(definition: ast.FunctionDef): Names {
  const known = free.get(definition);
  if (known) return known;
  const names = new Set<string>();
  visitReads(definition.body, (name) => names.add(name));
  for (const name of assignedNames(definition.body)) names.delete(name);
  for (const { name } of definition.parameters) names.delete(name);
  free.set(definition, names);
  return names;
}

interface Exits {
  readonly onBreak: Names;
  readonly onContinue: Names;
  readonly record: boolean;
}

const none: Names = new Set();

export class Liveness {
  /** Every name that the body assigns. */
  readonly locals: Names;
  private readonly after = new Map<ast.Stmt, Names>();
  private readonly loopReads = new Map<Loop, Names>();
  private readonly closures = new Map<string, ast.FunctionDef[]>();

  constructor(body: readonly ast.Stmt[]) {
    const locals = new Set<string>();
    this.locals = locals;
    walk(body, (node) => {
      addAssigned(locals, node, false);
      if (node.kind !== "Closure") return;
      this.closures.set(node.function.name, [
        ...(this.closures.get(node.function.name) ?? []),
        node.function,
      ]);
    });
    this.block(body, none, { onBreak: none, onContinue: none, record: true });
  }

  liveAfter(statement: ast.If | Loop): Names {
    return this.after.get(statement) ?? none;
  }

  liveAtHead(loop: Loop): Names {
    return new Set([...this.liveAfter(loop), ...this.readsOf(loop)]);
  }

  /** The names that an iteration may read before it assigns them. */
  private readsOf(loop: Loop): Names {
    const known = this.loopReads.get(loop);
    if (known) return known;
    const reads = this.block(loop.body, none, { onBreak: none, onContinue: none, record: false });
    if (loop.kind === "For") reads.delete(loop.name);
    else this.read([loop.test], reads);
    this.loopReads.set(loop, reads);
    return reads;
  }

  private block(body: readonly ast.Stmt[], out: Names, exits: Exits): Set<string> {
    return body.reduceRight((live, statement) => this.statement(statement, live, exits), new Set(out));
  }

  private statement(node: ast.Stmt, live: Set<string>, exits: Exits): Set<string> {
    switch (node.kind) {
      case "If": {
        if (exits.record) this.after.set(node, live);
        const branches = [...this.block(node.body, live, exits), ...this.block(node.otherwise, live, exits)];
        return this.read([node.test], new Set(branches));
      }
      case "For":
      case "While": {
        const head = new Set([...live, ...this.readsOf(node)]);
        if (exits.record) {
          this.after.set(node, live);
          this.block(node.body, head, { onBreak: live, onContinue: head, record: true });
        }
        const bounds = node.kind === "For" ? [node.start, node.stop, node.step] : [];
        return this.read(
          bounds.filter((bound) => bound !== undefined),
          new Set(head),
        );
      }
      case "Break":
        return new Set(exits.onBreak);
      case "Continue":
        return new Set(exits.onContinue);
      case "Return":
      case "Raise":
        return this.read([node], new Set());
      case "Closure":
        live.delete(node.function.name);
        return live;
      case "Assign": {
        const targets = leafTargets(node.target);
        for (const target of targets) if (target.kind === "Name") live.delete(target.name);
        return this.read([node.value, ...targets.filter(({ kind }) => kind !== "Name")], live);
      }
      default:
        return this.read([node], live);
    }
  }

  /** Naming an inner function reads all that it captures. */
  private read(nodes: readonly AstNode[], live: Set<string>): Set<string> {
    const seen = new Set<string>();
    const add = (name: string): void => {
      if (seen.has(name)) return;
      seen.add(name);
      live.add(name);
      for (const inner of this.closures.get(name) ?? []) freeNames(inner).forEach(add);
    };
    visitReads(nodes, add);
    return live;
  }
}
