import {
  parseExpression,
  readArguments,
  readExpression,
  readItems,
  readList,
  readParameters,
} from "./expressions.ts";
import { childAt, identifier, parseLine, SourceError, splitAt, type Token } from "./grammar.ts";
import { outline, type Line } from "./outline.ts";
import type { Body, Expr, ImportedName, Stmt } from "./tree.ts";

/** Never throws: what is not Python becomes an `invalid` statement. */
export function parseFile(text: string): Body {
  return readBlock(text, outline(text));
}

/** A statement's first line, with the decorators above it and the clauses, such as `else`, below it. */
interface Group {
  readonly decorators: readonly Line[];
  readonly head: Line;
  readonly clauses: Line[];
}

const maxClauses = 200;

const clausesOf: ReadonlyMap<string, readonly string[]> = new Map([
  ["if", ["elif", "else"]],
  ["for", ["else"]],
  ["while", ["else"]],
  ["try", ["except", "else", "finally"]],
]);

function keywordOf(text: string, line: Line): string {
  return line.opensBlock ? (/^(?:async\s+)?(\w+)/.exec(text.slice(line.from, line.to))?.[1] ?? "") : "";
}

function readBlock(text: string, lines: readonly Line[]): Stmt[] {
  const groups: Group[] = [];
  let decorators: Line[] = [];
  for (const line of lines) {
    const last = groups.at(-1);
    const mayFollow = last && clausesOf.get(keywordOf(text, last.head));
    if (text[line.from] === "@" && line !== lines.at(-1)) decorators.push(line);
    else if (last && mayFollow?.includes(keywordOf(text, line))) last.clauses.push(line);
    else {
      groups.push({ decorators, head: line, clauses: [] });
      decorators = [];
    }
  }
  return groups.map((group) => readGroup(text, group));
}

function readGroup(text: string, group: Group): Stmt {
  const { decorators, head, clauses } = group;
  const comment = [...decorators, head].flatMap((line) => line.comments).join("\n");
  const body = readBlock(text, head.children);
  try {
    for (const line of [...decorators, head, ...clauses]) {
      if (line.problem) throw new SourceError(line.problem, line);
      if (line.opensBlock && line.children.length === 0) {
        throw new SourceError(
          "An indented block must follow this line. Write `pass` for an empty one.",
          line,
        );
      }
    }
    if (clauses.length > maxClauses)
      throw new SourceError(`More than ${maxClauses} branches. Use a table.`, head);
    const statement = head.opensBlock ? readCompound(text, group, body) : readSimple(parseLine(text, head));
    return comment.trim() === "" ? statement : { ...statement, comment };
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const broken: Stmt = { kind: "invalid", message: error.message, body, ...error.range };
    // A function keeps its name and decorators, so that the error is reported on that kernel.
    const name = /^def\s+(\p{ID_Continue}+)/u.exec(text.slice(head.from, head.to))?.[1];
    if (name === undefined) return broken;
    const { from, to } = head;
    return {
      kind: "def",
      name,
      parameters: [],
      decorators: readDecorators(text, decorators),
      body: [broken],
      from,
      to,
    };
  }
}

function readDecorators(text: string, lines: readonly Line[]): Expr[] {
  return lines.map(({ from, to }) => {
    try {
      return parseExpression(text, { from: from + 1, to });
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      return { kind: "other", what: "This decorator", from, to };
    }
  });
}

function readClauseBody(text: string, clause: Line): Stmt[] {
  clause.children[0]?.comments.unshift(...clause.comments);
  return readBlock(text, clause.children);
}

function readCompound(text: string, { decorators, head, clauses }: Group, body: Body): Stmt {
  const { from, to } = head;
  const keyword = keywordOf(text, head);
  const header = (): Token => parseLine(text, head, "pass");
  const otherwise = (): Stmt[] => {
    const [next, ...rest] = clauses;
    if (!next) return [];
    if (keywordOf(text, next) === "elif") {
      return [
        readGroup(text, { decorators: [], head: { ...next, from: next.from + "el".length }, clauses: rest }),
      ];
    }
    if (rest[0]) throw new SourceError("Nothing can follow `else`.", rest[0]);
    return readClauseBody(text, next);
  };
  switch (keyword) {
    case "if":
    case "while":
      return {
        kind: keyword,
        condition: readExpression(childAt(header(), 1)),
        body,
        otherwise: otherwise(),
        from,
        to,
      };
    case "for": {
      const parts = header().children.filter(({ name }) => !["async", "for", "Body"].includes(name));
      const [target = [], iterable = []] = splitAt(parts, "in");
      return {
        kind: "for",
        target: readList(target, head),
        iterable: readList(iterable, head),
        body,
        otherwise: otherwise(),
        from,
        to,
      };
    }
    case "def":
    case "class": {
      const { children } = header();
      const part = (name: string): Token | undefined => children.find((child) => child.name === name);
      const name = identifier(part("VariableName") ?? header());
      const [bases, returns] = [part("ArgList"), part("TypeDef")];
      if (keyword === "class")
        return { kind: "class", name, bases: bases ? readArguments(bases).args : [], body, from, to };
      return {
        kind: "def",
        name,
        parameters: readParameters(part("ParamList")?.children.slice(1, -1) ?? []),
        returns: returns && readExpression(childAt(returns, -1)),
        decorators: readDecorators(text, decorators),
        body,
        from,
        to,
      };
    }
    case "try":
    case "with": {
      const blocks = (isHandler: boolean): Stmt[] =>
        clauses
          .filter((clause) => (keywordOf(text, clause) === "except") === isHandler)
          .flatMap((clause) => readClauseBody(text, clause));
      return {
        kind: "block",
        keyword,
        body: [...body, ...blocks(false)],
        alternatives: blocks(true),
        from,
        to,
      };
    }
    case "match":
    case "case":
      return { kind: "block", keyword, body: [], alternatives: body, from, to };
    default:
      throw new SourceError(`This \`${keyword}\` continues no statement. Check its indentation.`, head);
  }
}

function readSimple(token: Token): Stmt {
  const { from, to, children } = token;
  const rest = children.slice(1);
  switch (token.name) {
    case "AssignStatement": {
      const typed = children.find((child) => child.name === "TypeDef");
      const annotation = typed && readExpression(childAt(typed, -1));
      const untyped = children.filter((child) => child !== typed);
      const [first, ...others] = splitAt(untyped, "AssignOp").map((run) => readList(run, token));
      const value = others.pop();
      if (first && value) return { kind: "assign", targets: [first, ...others], value, annotation, from, to };
      if (first && annotation) return { kind: "declare", target: first, annotation, from, to };
      break;
    }
    case "UpdateStatement": {
      const [target = [], value = []] = splitAt(children, "UpdateOp");
      const operator = childAt(token, target.length).text.slice(0, -1);
      return {
        kind: "update",
        target: readList(target, token),
        operator,
        value: readList(value, token),
        from,
        to,
      };
    }
    case "ExpressionStatement":
      return { kind: "expression", value: readList(children, token), from, to };
    case "PassStatement":
      return { kind: "pass", from, to };
    case "BreakStatement":
      return { kind: "break", from, to };
    case "ContinueStatement":
      return { kind: "continue", from, to };
    case "DeleteStatement":
      return { kind: "delete", from, to };
    case "ReturnStatement":
      return { kind: "return", value: rest.length > 0 ? readList(rest, token) : undefined, from, to };
    case "RaiseStatement":
      return { kind: "raise", value: rest[0] && readExpression(rest[0]), from, to };
    case "AssertStatement": {
      const [condition, message] = readItems(rest, token);
      if (condition) return { kind: "assert", condition, message, from, to };
      break;
    }
    case "ScopeStatement": {
      const names = rest.filter((child) => child.name === "VariableName").map(identifier);
      return { kind: childAt(token, 0).name === "global" ? "global" : "nonlocal", names, from, to };
    }
    case "ImportStatement":
      return readImport(token);
    case "PrintStatement":
      throw new SourceError("This is Python 2's print. Write print(…).", token);
    case "YieldStatement":
      return { kind: "expression", value: { kind: "other", what: "yield", from, to }, from, to };
  }
  throw new SourceError("This statement is not understood.", token);
}

function readImport({ children, from, to }: Token): Stmt {
  const pathOf = (tokens: readonly Token[]): string =>
    tokens.map((token) => (token.name === "VariableName" ? identifier(token) : token.text)).join("");
  const [source = [], imported = []] = splitAt(children, "import");
  const listed = imported.filter((token) => token.name !== "(" && token.name !== ")");
  const names = splitAt(listed, ",").map((run): ImportedName => {
    const [path = [], alias] = splitAt(run, "as");
    return { path: pathOf(path), alias: alias && pathOf(alias) };
  });
  return { kind: "import", module: source.length > 0 ? pathOf(source.slice(1)) : undefined, names, from, to };
}
