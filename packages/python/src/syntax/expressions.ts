import { childAt, firstOf, identifier, parseLine, SourceError, splitAt, type Token } from "./grammar.ts";
import { readNumber, stringInterior, unescape } from "./literals.ts";
import type { Clause, Expr, Keyword, Parameter, Range } from "./tree.ts";

export function parseExpression(text: string, range: Range): Expr {
  const statement = parseLine(text, range);
  if (statement.name === "ExpressionStatement") return readList(statement.children, statement);
  const hint = statement.name === "AssignStatement" ? " To compare, write `==`." : "";
  throw new SourceError(`Expected a value, but this is a statement.${hint}`, statement);
}

const otherExpressions: Readonly<Record<string, string>> = {
  NamedExpression: "The := operator",
  AwaitExpression: "await",
  YieldExpression: "yield",
  DictionaryComprehensionExpression: "A dict comprehension",
};

export function readExpression(token: Token): Expr {
  const { from, to, children } = token;
  const inner = children.slice(1, -1);
  const child = (index: number): Expr => readExpression(childAt(token, index));
  switch (token.name) {
    case "VariableName":
      return { kind: "name", name: identifier(token), from, to };
    case "Number":
      return readNumber(token);
    case "Boolean":
      return { kind: "literal", value: token.text === "True", from, to };
    case "None":
      return { kind: "literal", value: null, from, to };
    case "Ellipsis":
      return { kind: "ellipsis", from, to };
    case "String":
    case "FormatString":
      return readStrings([token], token);
    case "ContinuedString":
      return readStrings(children, token);
    case "ParenthesizedExpression":
      return readItem(inner, token);
    case "TupleExpression":
      return { kind: "tuple", items: readItems(inner, token), from, to };
    case "ArrayExpression":
      return { kind: "list", items: readItems(inner, token), from, to };
    case "SetExpression":
      return { kind: "set", items: readItems(inner, token), from, to };
    case "DictionaryExpression":
      return readDictionary(inner, token);
    case "ComprehensionExpression":
    case "ArrayComprehensionExpression":
    case "SetComprehensionExpression":
      return readComprehension(inner, token);
    case "MemberExpression": {
      const member = childAt(token, -1);
      if (member.name !== "Subscript")
        return { kind: "attribute", object: child(0), name: identifier(member), from, to };
      return {
        kind: "subscript",
        object: child(0),
        index: readList(member.children.slice(1, -1), member),
        from,
        to,
      };
    }
    case "Slice":
      return readSlice(token);
    case "CallExpression":
      return { kind: "call", callee: child(0), ...readArguments(childAt(token, 1)), from, to };
    case "ConditionalExpression":
      return { kind: "conditional", then: child(0), condition: child(2), otherwise: child(4), from, to };
    case "LambdaExpression": {
      const list = children.find((part) => part.name === "ParamList");
      return { kind: "lambda", parameters: readParameters(list?.children ?? []), body: child(-1), from, to };
    }
    case "UnaryExpression":
      if (isTest(token)) return readTest(token);
      return { kind: "unary", operator: childAt(token, 0).text, operand: child(1), from, to };
    case "BinaryExpression":
      if (isTest(token)) return readTest(token);
      return { kind: "binary", operator: childAt(token, 1).text, left: child(0), right: child(2), from, to };
    default:
      return { kind: "other", what: otherExpressions[token.name] ?? "This expression", from, to };
  }
}

/** `a` is itself, and `a,` or `a, b` is a tuple. */
export function readList(tokens: readonly Token[], within: Range): Expr {
  if (!tokens.some((token) => token.name === ",")) return readItem(tokens, within);
  const { from } = firstOf(tokens, within);
  return { kind: "tuple", items: readItems(tokens, within), from, to: tokens.at(-1)?.to ?? from };
}

export function readItems(tokens: readonly Token[], within: Range): Expr[] {
  return splitAt(tokens, ",").map((run) => readItem(run, within));
}

function readItem(run: readonly Token[], within: Range): Expr {
  const first = firstOf(run, within);
  const second = run[1];
  if (!second) return readExpression(first);
  const range = { from: first.from, to: run.at(-1)?.to ?? first.to };
  if (first.text === "*") return { kind: "starred", value: readExpression(second), ...range };
  return { kind: "other", what: first.text === "**" ? "Unpacking with **" : "The := operator", ...range };
}

function readSlice(token: Token): Expr {
  const [start, stop, step] = splitAt(token.children, ":").map(([part]) => part && readExpression(part));
  return { kind: "slice", start, stop, step, from: token.from, to: token.to };
}

export function readArguments(list: Token): { args: Expr[]; keywords: Keyword[] } {
  const inner = list.children.slice(1, -1);
  if (inner[1]?.name === "for") return { args: [readComprehension(inner, list)], keywords: [] };
  const args: Expr[] = [];
  const keywords: Keyword[] = [];
  for (const run of splitAt(inner, ",")) {
    const [name, equals, value] = run;
    if (name && value && equals?.text === "=")
      keywords.push({ name: identifier(name), value: readExpression(value) });
    else if (name?.text === "**" && equals) keywords.push({ name: "**", value: readExpression(equals) });
    else args.push(readItem(run, list));
  }
  return { args, keywords };
}

export function readParameters(tokens: readonly Token[]): Parameter[] {
  return splitAt(tokens, ",").flatMap((run) => {
    const name = run.find((token) => token.name === "VariableName");
    if (!name) return [];
    const star = run[0]?.text;
    const annotation = run.find((token) => token.name === "TypeDef");
    const fallback = run.at(-2)?.name === "AssignOp" ? run.at(-1) : undefined;
    return {
      name: identifier(name),
      rest: star === "*" || star === "**" ? star : undefined,
      annotation: annotation && readExpression(childAt(annotation, -1)),
      fallback: fallback && readExpression(fallback),
      from: name.from,
      to: name.to,
    };
  });
}

function readDictionary(inner: readonly Token[], { from, to }: Range): Expr {
  const entries: [Expr, Expr][] = [];
  for (const [key, , value] of splitAt(inner, ",")) {
    if (!key || !value) return { kind: "other", what: "Unpacking with **", from, to };
    entries.push([readExpression(key), readExpression(value)]);
  }
  return { kind: "dict", entries, from, to };
}

function readComprehension(inner: readonly Token[], within: Range): Expr {
  const [item = [], ...loops] = splitAt(inner, "for");
  const clauses = loops.map((loop): Clause => {
    const [head = [], ...conditions] = splitAt(loop, "if");
    const [target = [], iterable = []] = splitAt(head, "in");
    return {
      target: readList(target, within),
      iterable: readItem(iterable, within),
      conditions: conditions.map((condition) => readItem(condition, within)),
    };
  });
  return { kind: "comprehension", item: readItem(item, within), clauses, from: within.from, to: within.to };
}

function readStrings(tokens: readonly Token[], { from, to }: Range): Expr {
  const parts: Expr[] = [];
  let pending = "";
  for (const token of tokens) {
    const { start, end, raw } = stringInterior(token);
    const addText = (begin: number, stop: number): void => {
      const text = token.text.slice(begin, stop);
      const plain = token.name === "String" ? text : text.replaceAll("{{", "{").replaceAll("}}", "}");
      pending += raw ? plain : unescape(plain);
    };
    let position = start;
    for (const field of token.children.filter((child) => child.name === "FormatReplacement")) {
      addText(position, field.from - token.from);
      parts.push({ kind: "literal", value: pending, from, to }, readExpression(childAt(field, 1)));
      pending = "";
      position = field.to - token.from;
    }
    addText(position, end);
  }
  const last: Expr = { kind: "literal", value: pending, from, to };
  return parts.length === 0 ? last : { kind: "formatted", parts: [...parts, last], from, to };
}

const testOperators = new Set(["and", "or", "not", "in", "is", "CompareOp"]);

function isTest(token: Token): boolean {
  const isOperation = token.name === "UnaryExpression" || token.name === "BinaryExpression";
  return isOperation && token.children.some((child) => testOperators.has(child.name));
}

/**
 * The grammar reads `not a and b` as `not (a and b)`, and `a < b < c` as `(a < b) < c`. So a test is
 * flattened to its operands and operators, and grouped again by Python's rules.
 */
function readTest(test: Token): Expr {
  const flatten = (token: Token): Token[] => (isTest(token) ? token.children.flatMap(flatten) : [token]);
  const rangeOf = (tokens: readonly Token[]): Range => ({
    from: firstOf(tokens, test).from,
    to: tokens.at(-1)?.to ?? test.to,
  });

  const group = (tokens: readonly Token[]): Expr => {
    for (const operator of ["or", "and"] as const) {
      const at = tokens.findLastIndex((token) => token.name === operator);
      if (at < 0) continue;
      const [left, right] = [group(tokens.slice(0, at)), group(tokens.slice(at + 1))];
      return { kind: "logic", operator, left, right, ...rangeOf(tokens) };
    }
    const first = firstOf(tokens, test);
    if (first.name === "not")
      return { kind: "unary", operator: "not", operand: group(tokens.slice(1)), ...rangeOf(tokens) };
    if (tokens.length === 1) return readExpression(first);
    const operands: Expr[] = [];
    const operators: string[] = [];
    let words: string[] = [];
    for (const token of tokens) {
      if (testOperators.has(token.name)) {
        words.push(token.text);
        continue;
      }
      if (words.length > 0) operators.push(words.join(" "));
      words = [];
      operands.push(readExpression(token));
    }
    return { kind: "compare", operators, operands, ...rangeOf(tokens) };
  };
  return group(flatten(test));
}
