import type { ast, AtomicName } from "@warploom/ir";
import { findAll, textOfExpression } from "../formula/rewrite.ts";
import { pathTo, spliceAt } from "./paths.ts";
import type { Repair } from "./types.ts";

const atomicFor: Readonly<Record<string, AtomicName>> = {
  add: "add",
  sub: "sub",
  bitand: "and",
  bitor: "or",
  bitxor: "xor",
  min: "min",
  max: "max",
};

interface Update {
  readonly op: string;
  readonly value: ast.Expr;
}

/** Turns `a[i] += v`, `a[i] = a[i] + v` or `a[i] = max(a[i], v)` into one atomic operation. */
export const makeAtomic: Repair = ({ fn, problem }) => {
  for (const at of [problem.detail?.second?.at, problem.detail?.first?.at, problem]) {
    const path = at && pathTo(fn.body, at);
    const statement = path?.at(-1)?.statement;
    if (!path || (statement?.kind !== "Assign" && statement?.kind !== "AugAssign")) continue;
    const { target } = statement;
    const update = statement.kind === "AugAssign" ? statement : updateIn(statement);
    const op = update && atomicFor[update.op];
    if (!op || target.kind !== "Subscript") continue;
    const indices = target.indices.filter((index) => index.kind !== "Slice");
    if (indices.length < target.indices.length) continue;
    const value: ast.Atomic = {
      kind: "Atomic",
      op,
      array: target.value,
      indices,
      value: update.value,
      at: {},
    };
    const { annotations } = statement;
    return spliceAt(path, 1, [
      { kind: "MaybeUnused", value, at: statement.at, ...(annotations && { annotations }) },
    ]);
  }
  return undefined;
};

function updateIn({ target, value }: ast.Assign): Update | undefined {
  if (value.kind !== "Operation" && value.kind !== "MathCall") return undefined;
  const op = value.kind === "Operation" ? value.op : value.name;
  const element = textOfExpression(target);
  const [a, b, more] = value.args;
  if (!a || !b || more) return undefined;
  const other =
    textOfExpression(a) === element ? b : op !== "sub" && textOfExpression(b) === element ? a : undefined;
  const readsAgain =
    other &&
    findAll([other], (node) => node.kind === "Subscript" && textOfExpression(node) === element).length > 0;
  return other && !readsAgain ? { op, value: other } : undefined;
}
