import { SourceError, type Token } from "./grammar.ts";
import type { Expr } from "./tree.ts";

export function readNumber(token: Token): Expr {
  const { from, to } = token;
  const digits = token.text.replaceAll("_", "").toLowerCase();
  if (/^0[box]$|^0+[1-9]\d*$/.test(digits)) {
    throw new SourceError(`\`${token.text}\` is not a number. Octal numbers start with 0o.`, token);
  }
  if (/^0[box]|^\d+$/.test(digits))
    return { kind: "literal", value: BigInt(digits), digits: token.text.replaceAll("_", ""), from, to };
  if (digits.endsWith("j")) return { kind: "imaginary", value: Number(digits.slice(0, -1)), from, to };
  return { kind: "literal", value: Number(digits), digits, from, to };
}

const simpleEscapes: Readonly<Record<string, string>> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

export function unescape(text: string): string {
  return text.replace(
    /\\(x[\da-fA-F]{2}|u[\da-fA-F]{4}|U000[\da-fA-F]{5}|[0-7]{1,3}|[^])/g,
    (whole, code: string) => {
      if (/^[0-7]/.test(code)) return String.fromCodePoint(parseInt(code, 8));
      return code.length > 1
        ? String.fromCodePoint(parseInt(code.slice(1), 16))
        : (simpleEscapes[code] ?? whole);
    },
  );
}

/** Where the text between a string's quotes lies within the token, and whether its escapes count. */
export function stringInterior(token: Token): { start: number; end: number; raw: boolean } {
  const [opening = "", prefix = "", quote = ""] = /^(\w*)("""|'''|"|')/.exec(token.text) ?? [];
  if (token.text.length < opening.length + quote.length || !token.text.endsWith(quote)) {
    throw new SourceError("This string is never closed.", token);
  }
  return { start: opening.length, end: token.text.length - quote.length, raw: /r/i.test(prefix) };
}
