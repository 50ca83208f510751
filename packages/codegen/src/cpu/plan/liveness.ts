import { required } from "@warploom/ir";
import type { Block, For, Stmt, While } from "../../core/ir.ts";
import { assignedBy, expressionsOf, walkExpr } from "../../core/walk.ts";

/** The ids of variables. */
export type VariableSet = ReadonlySet<number>;

interface Jumps {
  readonly break: VariableSet;
  readonly continue: VariableSet;
}

const none: VariableSet = new Set();
const noJumps: Jumps = { break: none, continue: none };

/** What a statement itself reads, without its nested statements. */
export function readsOf(stmt: Stmt): number[] {
  const ids: number[] = [];
  for (const expr of expressionsOf(stmt))
    walkExpr(expr, (part) => part.kind === "variable" && ids.push(part.id));
  return ids;
}

/** Which variables may yet be read, at each statement. No statement object may stand in two places. */
export class Liveness {
  /** Those that may be read before they are assigned. */
  readonly atEntry: VariableSet;
  private readonly sets = new Map<Stmt, { before: VariableSet; after: VariableSet }>();
  private readonly exposed = new Map<Stmt, VariableSet>();

  constructor(body: Block) {
    this.atEntry = this.block(body, none, noJumps);
  }

  /** For a loop, this also covers the top of every iteration. */
  before(stmt: Stmt): VariableSet {
    return required(this.sets.get(stmt)).before;
  }

  after(stmt: Stmt): VariableSet {
    return required(this.sets.get(stmt)).after;
  }

  private block(block: Block, live: VariableSet, jumps: Jumps): VariableSet {
    return block.reduceRight((after, stmt) => {
      const before = this.statement(stmt, after, jumps);
      this.sets.set(stmt, { before, after });
      return before;
    }, live);
  }

  private statement(stmt: Stmt, after: VariableSet, jumps: Jumps): VariableSet {
    const reads = readsOf(stmt);
    switch (stmt.kind) {
      case "break":
      case "continue":
        return jumps[stmt.kind];
      case "return":
      case "fail":
        return new Set(reads);
      case "if":
        return new Set([
          ...reads,
          ...this.block(stmt.then, after, jumps),
          ...this.block(stmt.otherwise, after, jumps),
        ]);
      case "for":
      case "while": {
        const head = new Set([...reads, ...after, ...this.exposedIn(stmt)]);
        for (const { id } of assignedBy(stmt)) head.delete(id);
        this.block(stmt.body, head, { break: after, continue: head });
        return head;
      }
      default: {
        const live = new Set(after);
        for (const { id } of assignedBy(stmt)) live.delete(id);
        for (const id of reads) live.add(id);
        return live;
      }
    }
  }

  private exposedIn(loop: For | While): VariableSet {
    const exposed = this.exposed.get(loop) ?? this.block(loop.body, none, noJumps);
    this.exposed.set(loop, exposed);
    return exposed;
  }
}
