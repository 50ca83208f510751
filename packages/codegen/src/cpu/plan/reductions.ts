import type { AtomicName } from "@warploom/ir";
import type { Buffer, Kernel } from "../../core/ir.ts";
import { someStmt, walkBlock, walkExpressions } from "../../core/walk.ts";

const mergeable = ["add", "min", "max", "nanmin", "nanmax", "and", "or", "xor"] as const;
export type ReductionName = (typeof mergeable)[number];

function reductionName(op: AtomicName): ReductionName | undefined {
  return op === "sub" ? "add" : mergeable.find((name) => name === op);
}

/**
 * The arrays that a kernel only ever updates, with one kind of atomic whose old value it ignores. No thread can tell
 * if each worker has a copy of such an array and the copies are merged at the end, and then no update needs a lock.
 */
export function reductionsOf({ body }: Kernel): Map<Buffer, ReductionName> {
  const uses = new Map<Buffer, ReductionName | undefined>();
  const use = (buffer: Buffer, name?: ReductionName): void => {
    uses.set(buffer, !uses.has(buffer) || uses.get(buffer) === name ? name : undefined);
  };
  if (someStmt(body, ({ kind }) => kind === "fence")) return new Map();
  walkExpressions(body, (expr) => expr.kind === "load" && use(expr.access.buffer));
  walkBlock(body, (stmt) => {
    if (!("access" in stmt)) return;
    const { buffer, path } = stmt.access;
    const blind = stmt.kind === "atomic" && !stmt.result && buffer.space === "global" && path.length === 0;
    use(buffer, blind ? reductionName(stmt.op) : undefined);
  });
  return new Map([...uses].flatMap(([buffer, name]) => (name ? [[buffer, name] as const] : [])));
}
