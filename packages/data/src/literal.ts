/** The part of Python's syntax that a VALUE and the header of a `.npy` file are written in. */
import { refuse, type RealValue } from "@warploom/ir";

export type Literal =
  | { readonly kind: "real"; readonly value: RealValue }
  | { readonly kind: "complex"; readonly real: number; readonly imag: number }
  | { readonly kind: "string" | "name"; readonly text: string }
  | { readonly kind: "tuple" | "list"; readonly items: readonly Literal[] }
  | { readonly kind: "dict"; readonly entries: ReadonlyMap<string, Literal> }
  | Call;

export interface Call {
  readonly kind: "call";
  readonly name: string;
  readonly args: readonly Literal[];
  readonly keywords: ReadonlyMap<string, Literal>;
}

const MAX_NESTING = 64;
const float = String.raw`(?:(?:\d[\d_]*(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?|inf(?:inity)?|nan)`;
const patterns = {
  complex: new RegExp(String.raw`(?:([-+]?${float})\s*(?=[-+]))?([-+]?)\s*(${float})j\b`, "iy"),
  integer: /([-+]?)(0x[\da-f]+|0b[01]+|0o[0-7]+|\d[\d_]*)L?(?![\w.])/iy,
  float: new RegExp(String.raw`[-+]?${float}(?![\w.])`, "iy"),
  string: /u?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)")/sy,
  keyword: /(\w+)\s*=/y,
  name: /[\p{ID_Start}_][\p{ID_Continue}.]*/uy,
};
const booleans = new Map([
  ["True", true],
  ["true", true],
  ["False", false],
  ["false", false],
]);

/** Refuses other text with the code `bad-value`. */
export function parseLiteral(text: string): Literal {
  let position = 0;

  const skipSpace = (): void => {
    while (/\s/.test(text.charAt(position))) position++;
  };
  const match = (pattern: RegExp): RegExpExecArray | null => {
    skipSpace();
    pattern.lastIndex = position;
    const found = pattern.exec(text);
    if (found) position = pattern.lastIndex;
    return found;
  };
  const accept = (mark: string): boolean => {
    skipSpace();
    return text[position] === mark && ++position > 0;
  };
  const expected = (what: string): never => {
    const found = position < text.length ? `at "${text.slice(position, position + 20)}"` : "at the end";
    return refuse("bad-value", `Expected ${what} ${found}.`);
  };
  /** Returns whether there was a comma. */
  const sequence = (close: string, readItem: () => void): boolean => {
    let comma = false;
    while (!accept(close)) {
      readItem();
      if (accept(close)) break;
      comma = accept(",") || expected(`a comma or ${close}`);
    }
    return comma;
  };

  const value = (depth: number): Literal => {
    if (depth > MAX_NESTING) refuse("bad-value", `Brackets are nested more than ${MAX_NESTING} deep.`);
    const items: Literal[] = [];
    const entries = new Map<string, Literal>();
    const readItem = (): void => void items.push(value(depth + 1));
    if (accept("[")) {
      sequence("]", readItem);
      return { kind: "list", items };
    }
    if (accept("(")) {
      const comma = sequence(")", readItem);
      return !comma && items[0] ? items[0] : { kind: "tuple", items };
    }
    if (accept("{")) {
      sequence("}", () => {
        const key = value(depth + 1);
        entries.set(key.kind === "string" && accept(":") ? key.text : expected("a key"), value(depth + 1));
      });
      return { kind: "dict", entries };
    }
    const atom = number() ?? string();
    if (atom) return atom;
    const [name] = match(patterns.name) ?? expected("a value");
    const truth = booleans.get(name);
    if (truth !== undefined) return { kind: "real", value: truth };
    if (!accept("(")) return { kind: "name", text: name };
    sequence(")", () => {
      const keyword = match(patterns.keyword)?.[1];
      if (keyword) entries.set(keyword, value(depth + 1));
      else readItem();
    });
    return { kind: "call", name, args: items, keywords: entries };
  };

  const number = (): Literal | undefined => {
    const complex = match(patterns.complex);
    if (complex)
      return {
        kind: "complex",
        real: toFloat(complex[1] ?? "0"),
        imag: toFloat(`${complex[2]}${complex[3]}`),
      };
    const integer = match(patterns.integer);
    if (integer) {
      const magnitude = BigInt((integer[2] ?? "").replaceAll("_", ""));
      return { kind: "real", value: integer[1] === "-" ? -magnitude : magnitude };
    }
    const real = match(patterns.float);
    return real ? { kind: "real", value: toFloat(real[0]) } : undefined;
  };

  const string = (): Literal | undefined => {
    const found = match(patterns.string);
    return found ? { kind: "string", text: unescape(found[1] ?? found[2] ?? "") } : undefined;
  };

  const result = value(0);
  skipSpace();
  return position === text.length ? result : expected("nothing more");
}

function toFloat(text: string): number {
  return Number(text.replaceAll("_", "").replace(/inf.*/i, "Infinity"));
}

const escapes: Readonly<Record<string, string>> = {
  n: "\n",
  t: "\t",
  r: "\r",
  "\\": "\\",
  "'": "'",
  '"': '"',
};

function unescape(text: string): string {
  return text.replace(/\\(x[\da-f]{2}|u[\da-f]{4}|.)/gis, (whole, code: string) =>
    code.length > 1 ? String.fromCharCode(parseInt(code.slice(1), 16)) : (escapes[code] ?? whole),
  );
}
