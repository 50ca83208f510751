/** Python as it is written: no name is resolved yet. Positions are offsets into the file's text. */

export interface Range {
  readonly from: number;
  readonly to: number;
}

export interface Keyword {
  readonly name: string;
  readonly value: Expr;
}

export interface Parameter extends Range {
  readonly name: string;
  /** `*args` or `**kwargs`. */
  readonly rest?: "*" | "**";
  readonly annotation?: Expr;
  readonly fallback?: Expr;
}

export interface Clause {
  readonly target: Expr;
  readonly iterable: Expr;
  readonly conditions: readonly Expr[];
}

export type Expr = Range &
  (
    | { readonly kind: "name"; readonly name: string }
    /** An int is a bigint and a float a number, as everywhere in this package. `digits` is as the user wrote it. */
    | {
        readonly kind: "literal";
        readonly value: bigint | number | boolean | string | null;
        readonly digits?: string;
      }
    | { readonly kind: "imaginary"; readonly value: number }
    | { readonly kind: "formatted"; readonly parts: readonly Expr[] }
    | { readonly kind: "ellipsis" }
    | { readonly kind: "tuple" | "list" | "set"; readonly items: readonly Expr[] }
    | { readonly kind: "dict"; readonly entries: readonly (readonly [Expr, Expr])[] }
    | { readonly kind: "comprehension"; readonly item: Expr; readonly clauses: readonly Clause[] }
    | { readonly kind: "attribute"; readonly object: Expr; readonly name: string }
    | { readonly kind: "subscript"; readonly object: Expr; readonly index: Expr }
    | { readonly kind: "slice"; readonly start?: Expr; readonly stop?: Expr; readonly step?: Expr }
    | {
        readonly kind: "call";
        readonly callee: Expr;
        readonly args: readonly Expr[];
        readonly keywords: readonly Keyword[];
      }
    | { readonly kind: "starred"; readonly value: Expr }
    | { readonly kind: "unary"; readonly operator: string; readonly operand: Expr }
    | { readonly kind: "binary"; readonly operator: string; readonly left: Expr; readonly right: Expr }
    | { readonly kind: "logic"; readonly operator: "and" | "or"; readonly left: Expr; readonly right: Expr }
    | { readonly kind: "compare"; readonly operators: readonly string[]; readonly operands: readonly Expr[] }
    | {
        readonly kind: "conditional";
        readonly condition: Expr;
        readonly then: Expr;
        readonly otherwise: Expr;
      }
    | { readonly kind: "lambda"; readonly parameters: readonly Parameter[]; readonly body: Expr }
    /** Valid Python that nothing here understands. `what` names it for a message. */
    | { readonly kind: "other"; readonly what: string }
  );

export type ExprOf<Kind extends Expr["kind"]> = Expr & { readonly kind: Kind };

export interface ImportedName {
  readonly path: string;
  readonly alias?: string;
}

export type Body = readonly Stmt[];

export type Stmt = Range & { readonly comment?: string } & (
    | {
        readonly kind: "assign";
        readonly targets: readonly Expr[];
        readonly value: Expr;
        readonly annotation?: Expr;
      }
    | { readonly kind: "declare"; readonly target: Expr; readonly annotation: Expr }
    | { readonly kind: "update"; readonly target: Expr; readonly operator: string; readonly value: Expr }
    | { readonly kind: "expression"; readonly value: Expr }
    | { readonly kind: "pass" | "break" | "continue" | "delete" }
    | { readonly kind: "return" | "raise"; readonly value?: Expr }
    | { readonly kind: "assert"; readonly condition: Expr; readonly message?: Expr }
    | { readonly kind: "global" | "nonlocal"; readonly names: readonly string[] }
    /** `module` is what follows `from`, leading dots included. */
    | { readonly kind: "import"; readonly module?: string; readonly names: readonly ImportedName[] }
    | { readonly kind: "if"; readonly condition: Expr; readonly body: Body; readonly otherwise: Body }
    | { readonly kind: "while"; readonly condition: Expr; readonly body: Body; readonly otherwise: Body }
    | {
        readonly kind: "for";
        readonly target: Expr;
        readonly iterable: Expr;
        readonly body: Body;
        readonly otherwise: Body;
      }
    | {
        readonly kind: "def";
        readonly name: string;
        readonly parameters: readonly Parameter[];
        readonly returns?: Expr;
        readonly decorators: readonly Expr[];
        readonly body: Body;
      }
    | { readonly kind: "class"; readonly name: string; readonly bases: readonly Expr[]; readonly body: Body }
    /** `with`, `try` and `match`. `body` is the path without exceptions; `alternatives` are the others. */
    | { readonly kind: "block"; readonly keyword: string; readonly body: Body; readonly alternatives: Body }
    /** A syntax error costs only its own statement. */
    | { readonly kind: "invalid"; readonly message: string; readonly body: Body }
  );

export type StmtOf<Kind extends Stmt["kind"]> = Stmt & { readonly kind: Kind };

/** The blocks directly inside a statement. */
export function blocksOf(statement: Stmt): Body[] {
  const blocks: Body[] = [];
  if ("body" in statement) blocks.push(statement.body);
  if ("otherwise" in statement) blocks.push(statement.otherwise);
  if ("alternatives" in statement) blocks.push(statement.alternatives);
  return blocks;
}

/** Every statement that runs in the same scope as `body`, so not those inside a `def` or a `class`. */
export function statementsInScope(body: Body): Stmt[] {
  return body.flatMap((statement) =>
    statement.kind === "def" || statement.kind === "class"
      ? [statement]
      : [statement, ...blocksOf(statement).flatMap(statementsInScope)],
  );
}

/** The names that assigning to `target` binds. */
export function namesIn(target: Expr): string[] {
  if (target.kind === "name") return [target.name];
  if (target.kind === "starred") return namesIn(target.value);
  return target.kind === "tuple" || target.kind === "list" ? target.items.flatMap(namesIn) : [];
}

/** The names that a statement itself binds, imports aside. */
export function namesBoundBy(statement: Stmt): string[] {
  switch (statement.kind) {
    case "assign":
      return statement.targets.flatMap(namesIn);
    case "update":
    case "for":
      return namesIn(statement.target);
    case "def":
    case "class":
      return [statement.name];
    default:
      return [];
  }
}

/** The expressions directly inside an expression, in the order in which Python evaluates them. */
export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "name":
    case "literal":
    case "imaginary":
    case "ellipsis":
    case "other":
      return [];
    case "formatted":
      return expr.parts;
    case "tuple":
    case "list":
    case "set":
      return expr.items;
    case "dict":
      return expr.entries.flat();
    case "comprehension":
      return [...expr.clauses.flatMap((clause) => [clause.iterable, ...clause.conditions]), expr.item];
    case "attribute":
      return [expr.object];
    case "subscript":
      return [expr.object, expr.index];
    case "slice":
      return [expr.start, expr.stop, expr.step].filter((part) => part !== undefined);
    case "call":
      return [expr.callee, ...expr.args, ...expr.keywords.map((keyword) => keyword.value)];
    case "starred":
      return [expr.value];
    case "unary":
      return [expr.operand];
    case "binary":
    case "logic":
      return [expr.left, expr.right];
    case "compare":
      return expr.operands;
    case "conditional":
      return [expr.condition, expr.then, expr.otherwise];
    case "lambda":
      return [expr.body];
  }
}

/** An expression and all that it holds. */
export function subexpressions(expr: Expr): Expr[] {
  const all = [expr];
  for (const next of all) for (const operand of operandsOf(next)) all.push(operand);
  return all;
}
