import { annotate, axisNames, query, type ast } from "@warploom/ir";
import { lambdaDefinition } from "../host/evaluate.ts";
import { is } from "../host/values.ts";
import { SourceError } from "../syntax/grammar.ts";
import type { Body, Expr, ExprOf, Stmt, StmtOf } from "../syntax/tree.ts";
import { assign, compact, item, literal, math, name, operatorNamed } from "./build.ts";
import { hostValue, isStatic, isVariable, outerValue, textOf, unsupported, type Context } from "./context.ts";
import { decide } from "./expressions.ts";
import { gpuStatement } from "./gpu.ts";
import { gridBarrier } from "./grid-barrier.ts";
import { translateFor } from "./loops.ts";
import { numericFunction } from "./mathematics.ts";

export interface BlockContext extends Context {
  /** The statements that only give a second name to a type, a function or a module, and are already taken in. */
  readonly aliases: ReadonlySet<Stmt>;
  inner(definition: StmtOf<"def">): ast.FunctionDef;
}

export function withComment<Node extends ast.Stmt | ast.FunctionDef | ast.ConstantDef>(
  node: Node,
  ...comments: unknown[]
): Node {
  const text = comments.filter((comment) => typeof comment === "string" && comment.trim() !== "").join("\n");
  return text === "" ? node : annotate(node, "comment", text.replace(/^\n+|\n+$/g, ""));
}

/** The text of a docstring, without its indentation. */
export function docstringOf(statement: Stmt | undefined): string | undefined {
  if (statement?.kind !== "expression" || statement.value.kind !== "literal") return undefined;
  if (typeof statement.value.value !== "string") return undefined;
  const [first = "", ...rest] = statement.value.value.split("\n");
  const margin = rest.reduce(
    (least, line) => (line.trim() === "" ? least : Math.min(least, line.search(/\S/))),
    Infinity,
  );
  return [first, ...rest.map((line) => line.slice(margin))]
    .map((line) => line.trimEnd())
    .join("\n")
    .trim();
}

export function translateBlock(context: BlockContext, body: Body): ast.Stmt[] {
  const result: ast.Stmt[] = [];
  let comments: unknown[] = [];
  for (const statement of body) {
    comments.push(statement.comment, docstringOf(statement));
    try {
      const [first, ...rest] = translateStatement(context, statement);
      if (!first) continue;
      result.push(withComment(first, ...comments, query(first, "comment")), ...rest);
      comments = [];
      // What follows a return that a constant test chose may not even be valid.
      if (statement.kind === "if" && result.at(-1)?.kind === "Return") break;
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      context.report(error, context.at(error.range));
    }
  }
  const last = result.pop();
  return last ? [...result, withComment(last, query(last, "comment"), ...comments)] : [];
}

function translateStatement(context: BlockContext, statement: Stmt): ast.Stmt[] {
  const at = context.at(statement);
  const block = (body: Body): ast.Stmt[] => translateBlock(context, body);
  if (context.aliases.has(statement)) return [];
  switch (statement.kind) {
    case "assign":
      return translateAssignment(context, statement);
    case "update": {
      const op =
        operatorNamed(statement.operator, 2) ??
        unsupported(statement, `A kernel has no ${statement.operator}= operator. Write a loop.`);
      return [
        {
          kind: "AugAssign",
          target: translateTarget(context, statement.target),
          op,
          value: context.expr(statement.value),
          at,
        },
      ];
    }
    case "expression":
      return translateEffect(context, statement.value);
    case "if": {
      const decided = decide(context, statement.condition);
      if (decided !== undefined) return block(decided ? statement.body : statement.otherwise);
      return [
        {
          kind: "If",
          test: context.expr(statement.condition),
          body: block(statement.body),
          otherwise: block(statement.otherwise),
          at,
        },
      ];
    }
    case "while":
    case "for":
      return translateLoop(context, statement);
    case "break":
      return [{ kind: "Break", at }];
    case "continue":
      return [{ kind: "Continue", at }];
    case "return": {
      const { value } = statement;
      const isBare = !value || (value.kind === "literal" && value.value === null);
      return [isBare ? { kind: "Return", at } : { kind: "Return", value: context.expr(value), at }];
    }
    case "assert":
      return [
        compact({
          kind: "Assert",
          test: context.expr(statement.condition),
          message: messageOf(context, statement.message),
          at,
        }),
      ];
    case "raise": {
      const { value } = statement;
      const [exception, message] = value?.kind === "call" ? [value.callee, value.args[0]] : [value];
      const named = exception && "name" in exception ? exception.name : "Exception";
      return [compact({ kind: "Raise", exception: named, message: messageOf(context, message), at })];
    }
    case "def":
      return [{ kind: "Closure", function: context.inner({ ...statement, comment: undefined }), at }];
    case "pass":
    case "declare":
    case "delete":
    case "global":
    case "import":
      return [];
    case "nonlocal":
      return unsupported(
        statement,
        "An inner function cannot assign to the variables around it. Return the new value instead.",
      );
    case "class":
      return unsupported(
        statement,
        "A kernel cannot define a class. Use a record dtype at the top of the file.",
      );
    case "block":
      return unsupported(
        statement,
        `A kernel has no \`${statement.keyword}\` statement. Use \`if\` to test for the case.`,
      );
    case "invalid":
      throw new SourceError(statement.message, statement);
  }
}

function messageOf(context: Context, message: Expr | undefined): string | undefined {
  if (!message) return undefined;
  const value = isStatic(context, message) ? hostValue(context, message) : undefined;
  return typeof value === "string" ? value : textOf(context, message);
}

function translateTarget(context: Context, target: Expr): ast.Expr {
  const at = context.at(target);
  switch (target.kind) {
    case "name":
      if (isVariable(context, target.name)) return name(target.name, at);
      return unsupported(
        target,
        `A kernel cannot assign to the global ${target.name}. Pass an array, and store into that.`,
      );
    case "tuple":
    case "list":
      return { kind: "Tuple", items: target.items.map((part) => translateTarget(context, part)), at };
    case "subscript":
    case "attribute":
    case "starred":
      return context.expr(target);
    default:
      throw new SourceError(
        `\`${textOf(context, target)}\` cannot be assigned to. To compare, write \`==\`.`,
        target,
      );
  }
}

function translateAssignment(context: BlockContext, statement: StmtOf<"assign">): ast.Stmt[] {
  const at = context.at(statement);
  const [only] = statement.targets;
  if (statement.value.kind === "lambda" && only?.kind === "name" && statement.targets.length === 1) {
    return [{ kind: "Closure", function: context.inner(lambdaDefinition(statement.value, only.name)), at }];
  }
  const value = context.expr(statement.value);
  const targets = statement.targets.map((target) => translateTarget(context, target));
  const isConstant = value.kind === "Const" || (value.kind === "Cast" && value.value.kind === "Const");
  if (targets.length === 1 || isConstant) return targets.map((target) => assign(target, value, at));
  const [first, ...rest] = targets;
  const source = first?.kind === "Name" ? first : name(context.fresh("value"), at);
  return [
    assign(source, value, at),
    ...(source === first ? rest : targets).map((target) => assign(target, source, at)),
  ];
}

function translateEffect(context: Context, value: Expr): ast.Stmt[] {
  const at = context.at(value);
  if (value.kind === "literal" || value.kind === "ellipsis") return [];
  if (value.kind === "call") {
    const callee = isStatic(context, value.callee) ? hostValue(context, value.callee) : undefined;
    const path = is(callee, "external") ? callee.path : "";
    if (path === "cuda.cg.grid.sync") return gridBarrier(context, value);
    if (/^(i?pdb\.set_trace|breakpoint)$/.test(path)) {
      context.warn(
        "unsupported",
        "This call of the debugger was left out. The checker shows any value for any thread.",
        at,
      );
      return [];
    }
    if (path === "print")
      return [{ kind: "Print", items: value.args.flatMap((arg) => printItems(context, arg)), at }];
    const statements = gpuStatement(context, path, value) ?? elementwise(context, path, value);
    if (statements) return statements;
  }
  return [{ kind: "MaybeUnused", value: context.expr(value), at }];
}

function printItems(context: Context, arg: Expr): ast.Expr[] {
  const at = context.at(arg);
  const known = arg.kind === "literal" ? arg.value : outerValue(context, arg);
  if (typeof known === "string" || known === null) return [{ kind: "Text", text: known ?? "None", at }];
  if (is(known, "external") && /^cuda\.(thread|block)Idx$|^cuda\.(block|grid)Dim$/.test(known.path)) {
    return axisNames.map((axis) => context.expr({ ...arg, kind: "attribute", object: arg, name: axis }));
  }
  if (arg.kind !== "formatted") return [context.expr(arg)];
  // Print puts a space between its items.
  return arg.parts.flatMap(context.expr).flatMap((part): ast.Expr[] => {
    if (part.kind !== "Text") return [part];
    return part.text.trim() === "" ? [] : [{ ...part, text: part.text.trim() }];
  });
}

/** `np.sin(x, out)` and `out.fill(0)`, which work on every element. */
function elementwise(context: Context, path: string, call: ExprOf<"call">): ast.Stmt[] | undefined {
  const at = context.at(call);
  const { callee, args } = call;
  if (
    context.globals.dialect === "numba" &&
    callee.kind === "attribute" &&
    callee.name === "fill" &&
    args[0]
  ) {
    const target: ast.Expr = {
      kind: "Subscript",
      value: context.expr(callee.object),
      indices: [{ kind: "Slice", at }],
      at,
    };
    return [assign(target, context.expr(args[0]), at)];
  }
  const ufunc = path.startsWith("np.") ? numericFunction(path) : undefined;
  if (ufunc?.arity !== args.length - 1) return undefined;
  const index = name(context.fresh("index"), at);
  const inputs = args.map(context.expr);
  const output = inputs.pop();
  if (!ufunc || !output) return undefined;
  const value = ufunc.build(
    inputs.map((input) => (input.kind === "Const" ? input : item(input, index, at))),
    at,
  );
  const body = [assign(item(output, index, at), value, at)];
  return [{ kind: "For", name: index.name, stop: math("len", [output], at), body, at }];
}

/** A loop's `else` runs unless a `break` has cleared a flag. */
function translateLoop(context: BlockContext, loop: StmtOf<"for" | "while">): ast.Stmt[] {
  const at = context.at(loop);
  const flag = loop.otherwise.length > 0 ? name(context.fresh("finished"), at) : undefined;
  const clearing = (body: readonly ast.Stmt[]): ast.Stmt[] =>
    body.flatMap((statement): ast.Stmt[] => {
      if (statement.kind === "If")
        return [{ ...statement, body: clearing(statement.body), otherwise: clearing(statement.otherwise) }];
      return flag && statement.kind === "Break"
        ? [assign(flag, literal(false, at), statement.at), statement]
        : [statement];
    });
  const block = (): ast.Stmt[] => clearing(translateBlock(context, loop.body));
  const statements: ast.Stmt[] =
    loop.kind === "for"
      ? translateFor(context, loop, block)
      : [{ kind: "While", test: context.expr(loop.condition), body: block(), at }];
  if (!flag) return statements;
  const body = translateBlock(context, loop.otherwise);
  return [
    assign(flag, literal(true, at), at),
    ...statements,
    { kind: "If", test: flag, body, otherwise: [], at },
  ];
}
