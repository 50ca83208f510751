import type { SyntaxNode } from "@lezer/common";
import { parser } from "@lezer/python";
import type { Range } from "./tree.ts";

/** A mistake in the user's text, thrown up to the statement, kernel or formula that it spoils. */
export class SourceError extends Error {
  readonly range: Range;
  readonly code: string;

  constructor(message: string, range: Range, code = "syntax") {
    super(message);
    this.code = code;
    this.range = { from: range.from, to: range.to };
  }
}

/** A node of Lezer's tree, positioned in the whole file and without its comments. */
export interface Token extends Range {
  readonly name: string;
  readonly text: string;
  readonly children: readonly Token[];
}

const maxDepth = 500;

/** The grammar takes `1.` for the start of an attribute. It does accept `1_`, which is as long. */
const bareDecimalPoint = /(?<![\p{ID_Continue}.])(\d[\d_]*)\.(?!\d)/gu;

/** Parses the one statement in `range`. `suffix` completes a line that cannot stand alone. */
export function parseLine(text: string, range: Range, suffix = ""): Token {
  const line = text.slice(range.from, range.to);
  const start = range.from + line.length - line.trimStart().length;
  const source = line.trimStart() + suffix;
  const tree = parser.parse(`${source.replace(bareDecimalPoint, "$1_")}\n`);

  const convert = (node: SyntaxNode, depth: number): Token => {
    const from = Math.min(start + node.from, range.to);
    const to = Math.min(start + node.to, range.to);
    if (node.type.isError) throw unexpected(text, from, range.to);
    if (depth > maxDepth)
      throw new SourceError("This expression is too long. Name some of its parts.", range);
    const children: Token[] = [];
    for (let child = node.firstChild; child; child = child.nextSibling) {
      if (child.name !== "Comment") children.push(convert(child, depth + 1));
    }
    return { name: node.name, from, to, text: source.slice(node.from, node.to), children };
  };

  const [statement, extra] = convert(tree.topNode, 0).children;
  if (!statement || extra) throw unexpected(text, extra?.from ?? range.to, range.to);
  return statement;
}

function unexpected(text: string, from: number, end: number): SourceError {
  const found = /^(\s*)(\p{ID_Continue}+|\S)/u.exec(text.slice(from, end));
  if (!found) return new SourceError("Something is missing at the end.", { from: end, to: end });
  const [whole, space = "", word = ""] = found;
  return new SourceError(`Unexpected \`${word}\`.`, { from: from + space.length, to: from + whole.length });
}

export function childAt(token: Token, index: number): Token {
  return firstOf(token.children.slice(index), token);
}

export function firstOf(tokens: readonly Token[], within: Range): Token {
  const [first] = tokens;
  if (!first) throw new SourceError("Something is missing here.", within);
  return first;
}

/** The runs of tokens between separators. A trailing separator adds no empty run. */
export function splitAt(tokens: readonly Token[], separator: string): Token[][] {
  const runs: Token[][] = [[]];
  for (const token of tokens) {
    if (token.name === separator) runs.push([]);
    else runs.at(-1)?.push(token);
  }
  return runs.at(-1)?.length === 0 ? runs.slice(0, -1) : runs;
}

/** Python compares identifiers in this form, so `ﬁ` and `fi`, or `µ` and `μ`, are one name. */
export function identifier(token: Token): string {
  const name = token.text.normalize("NFKC");
  if (!/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name)) {
    const message = `\`${token.text}\` is not a name. Look for a stray character, such as a curly quote or a non-breaking space.`;
    throw new SourceError(message, token);
  }
  return name;
}
