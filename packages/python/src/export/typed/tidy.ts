/** Puts back what inference spelled out: `x += 1`, `a, b = b, a` and `x, y = cuda.grid(2)`. */
import { operators, type ast } from "@warploom/ir";
import { printExpression } from "../../print/expressions.ts";
import { namesUsed } from "../../print/order.ts";
import { rewrite } from "../../print/rewrite.ts";
import { hasEffects, type Writer } from "./writer.ts";

type Body = readonly ast.Stmt[];

export function tidy(body: Body, { temporaries }: Writer): ast.Stmt[] {
  const updated = body.map(asUpdate);
  const uses = new Map<string, number>();
  for (const name of namesUsed(updated)) uses.set(name, (uses.get(name) ?? 0) + 1);
  /** The temporary that a statement sets, if it is read just so often. */
  const setBy = (statement: ast.Stmt | undefined, reads: number): string | undefined => {
    const name =
      statement?.kind === "Assign" && statement.target.kind === "Name" ? statement.target.name : "";
    return temporaries.has(name) && uses.get(name) === reads + 1 ? name : undefined;
  };
  const result: ast.Stmt[] = [];
  for (let index = 0; index < updated.length;) {
    const rest = updated.slice(index, index + 2 * maxItems);
    const [statement, count] = gridAxes(rest) ??
      simultaneous(rest, setBy) ??
      unpacked(rest, setBy) ?? [rest[0], 1];
    index += count;
    if (statement) result.push(withIndices(statement, result, setBy));
  }
  return result;
}

const maxItems = 16;
type SetBy = (statement: ast.Stmt | undefined, reads: number) => string | undefined;
type Merged = readonly [ast.Stmt, number] | undefined;

function asUpdate(statement: ast.Stmt): ast.Stmt {
  if (statement.kind !== "Assign" || statement.value.kind !== "Operation") return statement;
  const { target, value } = statement;
  const [left, right] = value.args;
  const isArithmetic = !/^(ordering|equality)$/.test(operators[value.op].typing);
  const isUpdate =
    left &&
    right &&
    isArithmetic &&
    !hasEffects([target]) &&
    printExpression(left) === printExpression(target);
  return isUpdate ? { ...statement, kind: "AugAssign", op: value.op, value: right } : statement;
}

function leading(body: Body, test: (statement: ast.Assign, index: number) => boolean): ast.Assign[] {
  const end = body.findIndex((statement, index) => statement.kind !== "Assign" || !test(statement, index));
  return body.slice(0, end < 0 ? body.length : end) as ast.Assign[];
}

function merged(
  first: ast.Stmt | undefined,
  assignments: readonly ast.Assign[],
  value: (at: ast.Stmt["at"]) => ast.Expr,
): ast.Stmt {
  const at = assignments[0]?.at ?? {};
  const target: ast.Expr = { kind: "Tuple", items: assignments.map((each) => each.target), at };
  return {
    kind: "Assign",
    target,
    value: value(at),
    at,
    ...(first?.annotations && { annotations: first.annotations }),
  };
}

function gridAxes(body: Body): Merged {
  const first =
    body[0]?.kind === "Assign" && body[0].value.kind === "ThreadPosition" ? body[0].value.name : "";
  const axes = leading(
    body,
    ({ target, value, annotations }, axis) =>
      target.kind === "Name" &&
      value.kind === "ThreadPosition" &&
      value.name === first &&
      value.axis === axis &&
      (axis === 0 || !annotations),
  );
  if (axes.length < 2 || !/^grid(size)?$/.test(first)) return undefined;
  return [
    merged(body[0], axes, (at) => ({ kind: "Tuple", items: axes.map(({ value }) => value), at })),
    axes.length,
  ];
}

function simultaneous(body: Body, setBy: SetBy): Merged {
  const stores = leading(body, (statement) => setBy(statement, 1) !== undefined);
  const loads = leading(
    body.slice(stores.length),
    ({ value }, i) => value.kind === "Name" && value.name === setBy(stores[i], 1),
  );
  if (stores.length === 0 || loads.length !== stores.length) return undefined;
  if (stores[0] && loads[0] && stores.length === 1) return [{ ...stores[0], target: loads[0].target }, 2];
  return [
    merged(body[0], loads, (at) => ({ kind: "Tuple", items: stores.map(({ value }) => value), at })),
    2 * stores.length,
  ];
}

function unpacked([store, ...rest]: Body, setBy: SetBy): Merged {
  if (store?.kind !== "Assign" || store.target.kind !== "Name" || !store.target.name.startsWith("items"))
    return undefined;
  const { name } = store.target;
  const loads = leading(rest, ({ value }, i) => printExpression(value) === `${name}[${i}]`);
  return loads.length > 1 && setBy(store, loads.length)
    ? [merged(store, loads, () => store.value), loads.length + 1]
    : undefined;
}

/** `a[index] += x` evaluates its index once by itself, so the temporaries just above it can go. */
function withIndices(statement: ast.Stmt, above: ast.Stmt[], setBy: SetBy): ast.Stmt {
  const last = above.at(-1);
  const name = setBy(last, 1);
  if (statement.kind !== "AugAssign" || last?.kind !== "Assign" || name === undefined) return statement;
  if (!namesUsed([statement.target]).includes(name) || hasEffects([last.value])) return statement;
  above.pop();
  const target = rewrite(statement.target, (node) =>
    node.kind === "Name" && node.name === name ? last.value : node,
  );
  return withIndices(
    { ...statement, target, ...(last.annotations && { annotations: last.annotations }) },
    above,
    setBy,
  );
}
