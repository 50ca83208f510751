/** Pieces of generated text. */
import type { Origin } from "@warploom/ir";

/** From the tightest binding to the loosest. */
const levels = [
  "primary",
  "unary",
  "product",
  "sum",
  "shift",
  "comparison",
  "bitwise",
  "logical",
  "choice",
] as const;
type Level = (typeof levels)[number];

/** An expression that knows when it needs parentheses. */
export interface Code {
  readonly text: string;
  readonly level: Level;
  /** Of a binary operator, so that `a = a + b` can become `a += b`. */
  readonly parts?: Readonly<{ left: string; symbol: string; right: string }>;
}

export function primary(text: string): Code {
  return { text, level: text.startsWith("-") ? "unary" : "primary" };
}

/** The text of an operand that must bind at least as tightly as `level`. */
export function within(code: Code, level: Level): string {
  return levels.indexOf(code.level) <= levels.indexOf(level) ? code.text : `(${code.text})`;
}

export function prefix(symbol: string, operand: Code): Code {
  const text = within(operand, symbol === "-" && operand.text.startsWith("-") ? "primary" : "unary");
  return { text: symbol + text, level: "unary" };
}

/** A level, its operators, and the loosest operand that it takes bare. This is stricter than C, as WGSL is. */
const operatorLevels: readonly (readonly [Level, string, Level])[] = [
  ["product", "* / %", "unary"],
  ["sum", "+ -", "product"],
  ["shift", "<< >>", "unary"],
  ["bitwise", "& | ^", "unary"],
  ["comparison", "< <= > >= == !=", "sum"],
  ["logical", "&& ||", "comparison"],
];

export function binary(left: Code, symbol: string, right: Code): Code {
  const [level, , operand] = operatorLevels.find(([, symbols]) => symbols.split(" ").includes(symbol)) ?? [];
  if (!level || !operand) throw new Error(`Internal error: ${symbol} is not an operator.`);
  const associative = (side: Code): boolean =>
    (level === "bitwise" || level === "logical") && side.parts?.symbol === symbol;
  const chains = left.level === level && (level === "product" || level === "sum");
  const first = chains || associative(left) ? left.text : within(left, operand);
  const second = associative(right) ? right.text : within(right, operand);
  return {
    text: `${first} ${symbol} ${second}`,
    level,
    parts: { left: left.text, symbol, right: right.text },
  };
}

export function call(name: string, ...args: readonly (Code | string)[]): Code {
  // WGSL would read the arguments of `f(a < b, c > d)` as a template list.
  const texts = args.map((arg, i) =>
    typeof arg === "string"
      ? arg
      : i < args.length - 1 && / < /.test(arg.text)
        ? within(arg, "shift")
        : arg.text,
  );
  return primary(`${name}(${texts.join(", ")})`);
}

export function assignment(target: string, value: Code): string {
  const { parts, level } = value;
  const compound = parts?.left === target && level !== "comparison" && level !== "logical";
  return compound ? `${target} ${parts.symbol}= ${parts.right}` : `${target} = ${value.text}`;
}

export interface Line {
  readonly text: string;
  readonly origins: readonly Origin[];
}

export type Lines = readonly (Line | string)[];

export function from(origins: readonly Origin[], lines: Lines): Line[] {
  return lines.map((line) => (typeof line === "string" ? { text: line, origins } : line));
}

export function indent(lines: Lines): Line[] {
  return from([], lines).map((line) => (line.text ? { ...line, text: `  ${line.text}` } : line));
}

export function braces(head: Lines, body: Lines, end = "}"): Lines {
  const opening = from([], head).map((line, i) =>
    i === head.length - 1 ? { ...line, text: `${line.text} {` } : line,
  );
  return [...opening, ...indent(body), end];
}

/** Puts an empty line between the parts that have any. */
export function paragraphs(parts: readonly Lines[]): Lines {
  return parts.filter((part) => part.length > 0).flatMap((part, i) => (i > 0 ? ["", ...part] : part));
}

const lineWidth = 100;

/** As many items to a line as fit, with commas between them. */
export function fill(items: readonly string[]): string[] {
  const lines: string[] = [];
  items.forEach((item, i) => {
    const text = i < items.length - 1 ? `${item},` : item;
    const last = lines.at(-1);
    if (last !== undefined && last.length + text.length < lineWidth - 4)
      lines[lines.length - 1] = `${last} ${text}`;
    else lines.push(text);
  });
  return lines;
}

/** A list in parentheses: on one line if it fits. */
export function listed(head: string, items: readonly string[], tail = ""): string[] {
  const single = `${head}(${items.join(", ")})${tail}`;
  if (single.length <= lineWidth || items.length === 0) return [single];
  return [
    `${head}(`,
    ...fill(items).map((line, i, all) => `    ${line}${i === all.length - 1 ? `)${tail}` : ""}`),
  ];
}
