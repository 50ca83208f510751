import type { Range } from "./tree.ts";

/**
 * Splits a file into logical lines and nests them by indentation. The grammar then sees one line at a
 * time, so that a syntax error, or syntax newer than the grammar, cannot spoil the statements after it.
 */

export interface Line extends Range {
  /** The comments above, inside and after the line. */
  readonly comments: string[];
  /** Whether the line opens a block. It then ends with its colon. */
  readonly opensBlock: boolean;
  readonly children: Line[];
  problem?: string;
}

interface IndentedLine {
  readonly indent: number;
  readonly line: Line;
}

const maxNesting = 100;
const tabStop = 8;
const blockKeyword =
  /(?:async|if|elif|else|for|while|def|class|try|except|finally|with)(?![\p{ID_Continue}])/uy;
const softKeyword = /(?:match|case)[ \t]+[^=:.,\s]/y;
const definition = /\n[ \t]*(?:def|class)[ \t]+\w+[ \t]*[(:]|\n@\w/y;
const stringLiteral = /("""|''')(?:\\[^]|[^\\])*?(?:\1|$)|(["'])(?:\\[^]|(?!\2)[^\\\n])*\2?/y;

export function outline(text: string): Line[] {
  const top: Line[] = [];
  const open = [{ indent: 0, lines: top }];
  let previous: Line | undefined;
  for (const { indent, line } of logicalLines(text)) {
    let level = open.at(-1) ?? { indent: 0, lines: top };
    if (previous?.opensBlock && indent > level.indent && open.length < maxNesting) {
      level = { indent, lines: previous.children };
      open.push(level);
    }
    while (indent <= (open.at(-2)?.indent ?? -1)) {
      open.pop();
      level = open.at(-1) ?? level;
    }
    if (indent !== level.indent) line.problem ??= "This line's indentation matches no block above it.";
    level.lines.push(line);
    previous = line;
  }
  return top;
}

function logicalLines(text: string): IndentedLine[] {
  const lines: IndentedLine[] = [];
  let waiting: { indent: number; text: string }[] = [];
  /** Comments that close a block belong to its last statement, and the rest to the next one. */
  const commentsAbove = (indent: number): string[] => {
    const last = lines.at(-1);
    const closing = waiting.filter((comment) => last && indent < last.indent && comment.indent > indent);
    for (const comment of closing) last?.line.comments.push(comment.text);
    const rest = waiting.filter((comment) => !closing.includes(comment));
    waiting = [];
    return rest.map((comment) => comment.text);
  };

  for (let position = 0; position < text.length; position++) {
    let indent = 0;
    for (; position < text.length && " \t\f".includes(text.charAt(position)); position++) {
      if (text[position] === "\t") indent += tabStop - (indent % tabStop);
      else indent = text[position] === " " ? indent + 1 : 0;
    }
    if (text[position] === "#") {
      const end = endOfLine(text, position);
      waiting.push({ indent, text: commentText(text, position, end) });
      position = end;
    }
    // `if a: b; c` is three lines, the last two nested in the first.
    while (position < text.length && text[position] !== "\n") {
      const { line, next } = scanLine(text, position, commentsAbove(indent));
      lines.push({ indent, line });
      if (line.opensBlock) indent += 0.5;
      position = next;
    }
  }
  commentsAbove(0);
  return lines;
}

function scanLine(text: string, from: number, comments: string[]): { line: Line; next: number } {
  const isHeader = matchesAt(blockKeyword, text, from) || matchesAt(softKeyword, text, from);
  let depth = 0;
  let deepest = 0;
  let ended: ":" | ";" | undefined;
  let to = from;
  let position = from;
  while (position < text.length) {
    const character = text.charAt(position);
    // A definition cannot stand inside brackets, so it ends a line whose bracket was never closed.
    if (character === "\n" && (depth === 0 || matchesAt(definition, text, position))) break;
    if (character === "#") {
      const end = endOfLine(text, position);
      comments.push(commentText(text, position, end));
      position = end;
    } else if (" \t\f\n".includes(character)) position++;
    else if (character === "\\" && text[position + 1] === "\n") position += 2;
    else if (ended) break;
    else if (character === ";" && depth === 0) [ended, position] = [character, position + 1];
    else {
      if ("([{".includes(character)) deepest = Math.max(deepest, ++depth);
      else if (")]}".includes(character)) depth = Math.max(0, depth - 1);
      else if (character === ":" && isHeader && depth === 0 && text[position + 1] !== "=") ended = ":";
      const isString = "\"'".includes(character) && matchesAt(stringLiteral, text, position);
      to = position = isString ? stringLiteral.lastIndex : position + 1;
    }
  }
  const line: Line = { from, to, comments, opensBlock: ended === ":", children: [] };
  if (depth > 0) line.problem = "A bracket opens here and is never closed.";
  else if (deepest > maxNesting)
    line.problem = `Brackets nest more than ${maxNesting} deep. Name some of the parts.`;
  return { line, next: position };
}

function matchesAt(pattern: RegExp, text: string, position: number): boolean {
  pattern.lastIndex = position;
  return pattern.test(text);
}

function endOfLine(text: string, position: number): number {
  const end = text.indexOf("\n", position);
  return end < 0 ? text.length : end;
}

function commentText(text: string, from: number, to: number): string {
  return text.slice(from, to).replace(/^# ?/, "").trimEnd();
}
