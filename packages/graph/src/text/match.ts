import { children, type ast, type AstNode } from "@warploom/ir";
import { append, nodeOf, own, statementPlaces } from "../document/queries.ts";
import type { GraphFunction, Id } from "../document/types.ts";
import { withSources } from "../edits/rewire.ts";
import { allStatements, headerOf, type Body } from "../formula/bodies.ts";
import { contains, findAll, textOfExpression, withoutPorts } from "../formula/rewrite.ts";
import type { Reuse } from "../raise/builder.ts";

type KeyOf = (statement: ast.Stmt) => string | undefined;

/**
 * Finds what a new body can keep of a function whose lowered body is `old`: the statements that say the same, the ids
 * of those that changed, and the values that fed those. A call of a function in `reshaped`, whose parameters have
 * changed in number, has other ports now.
 */
export function matchBodies(fn: GraphFunction, old: Body, fresh: Body, reshaped: ReadonlySet<string>): Reuse {
  const places = statementPlaces(fn);
  const candidates = new Map(allStatements(old).map((statement) => [statement.at.node ?? "", statement]));
  const waiting = new Map([...candidates].filter(([id]) => places.has(id)));
  const isStale = (node: AstNode): boolean => node.kind === "Name" && reshaped.has(node.name);
  for (const [id, statement] of waiting)
    if (findAll([headerOf(statement)], isStale).length > 0) waiting.delete(id);
  const unpaired = new Set(allStatements(fresh));
  const same = pairUp(waiting, unpaired, meaningOf);
  const values = valuesByText(fn, [...waiting.values()]);
  const similar = pairUp(waiting, unpaired, purposeOf);
  const used = new Set<Id>();
  const available = (node: AstNode): Id | undefined =>
    node.kind === "Slice"
      ? undefined
      : values.get(textOfExpression(node as ast.Expr))?.find((id) => !used.has(id));
  const hasPartOf = (node: AstNode): boolean =>
    available(node) !== undefined || children(node).some(hasPartOf);
  return {
    statement(statement) {
      const id = same.get(statement) ?? similar.get(statement);
      return id === undefined ? undefined : { id, ...(same.has(statement) && { unchanged: nodeOf(fn, id) }) };
    },
    take(expression) {
      const from = available(expression);
      if (from === undefined) return undefined;
      for (const id of withSources(fn, [from])) used.add(id);
      return { from, output: "value" };
    },
    hasPartOf,
  };
}

/** Pairs statements that have the same key, first with first, and takes them out of both collections. */
function pairUp(old: Map<Id, ast.Stmt>, fresh: Set<ast.Stmt>, keyOf: KeyOf): Map<ast.Stmt, Id> {
  const byKey = new Map<string | undefined, Id[]>();
  for (const [id, statement] of [...old].reverse()) append(byKey, keyOf(statement), id);
  byKey.delete(undefined);
  const pairs = new Map<ast.Stmt, Id>();
  for (const statement of fresh) {
    const id = byKey.get(keyOf(statement))?.pop();
    if (id === undefined) continue;
    pairs.set(statement, id);
    old.delete(id);
    fresh.delete(statement);
  }
  return pairs;
}

/** In the text, a temporary has become a variable, so the nodes around it no longer say the same. */
function isComparable(node: AstNode): boolean {
  return !contains(node, "TempStore", "TempLoad", "BadValue");
}

/** What a statement does by itself, however it is wired and whatever its frames hold. */
function meaningOf(statement: ast.Stmt): string | undefined {
  const header = headerOf(statement);
  if (!isComparable(header)) return undefined;
  const plain = withoutPorts(header);
  const operands = new Set<unknown>(children(plain));
  return JSON.stringify(plain, (name, value: unknown) => {
    if (name === "at" || name === "annotations") return undefined;
    if (operands.has(value)) return textOfExpression(value as ast.Expr);
    const isRecord = typeof value === "object" && value !== null && !Array.isArray(value);
    return isRecord ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  });
}

/** What stays when a statement is edited: its kind, or the name that it assigns to. */
function purposeOf(statement: ast.Stmt): string | undefined {
  if (statement.kind === "TempStore") return undefined;
  if (statement.kind === "For") return `for ${statement.name}`;
  if (statement.kind !== "Assign" && statement.kind !== "AugAssign") return statement.kind;
  const { target } = statement;
  const base = target.kind === "Subscript" ? target.value : target;
  return isComparable(base) ? `${target.kind} ${textOfExpression(base)}` : undefined;
}

function valuesByText(fn: GraphFunction, statements: readonly ast.Stmt[]): Map<string, Id[]> {
  const places = statementPlaces(fn);
  const values = new Map<string, Id[]>();
  for (const node of findAll(statements.map(headerOf), ({ at }) => at.output === "value")) {
    const id = node.at.node ?? "";
    if (own(fn.nodes, id) && !places.has(id) && isComparable(node))
      append(values, textOfExpression(node as ast.Expr), id);
  }
  return values;
}
