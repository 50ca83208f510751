/** A random kernel as a tree of Python text, in a form that can be shrunk. */
import type { NumberName } from "@warploom/ir";

export interface Expr {
  /** Left out for text that shrinking must keep, such as an index. */
  readonly type?: NumberName;
  readonly parts: readonly (string | Expr)[];
}

export interface Stmt {
  /** A whole statement, or what stands before a colon. */
  readonly head: Expr;
  readonly body?: readonly Stmt[];
  readonly otherwise?: readonly Stmt[];
}

/** A template tag that keeps embedded expressions as nodes. */
export function code(texts: TemplateStringsArray, ...values: (string | number | Expr)[]): Expr {
  const embedded = values.map((value) => (typeof value === "number" ? String(value) : value));
  return { parts: texts.flatMap((text, i) => [text, embedded[i] ?? ""]) };
}

export function line(texts: TemplateStringsArray, ...values: (string | number | Expr)[]): Stmt {
  return { head: code(texts, ...values) };
}

export const castName = (type: NumberName): string => (type === "bool" ? "boolean" : type);

export function literal(type: NumberName, value: number | bigint): Expr {
  return { type, parts: [type === "bool" ? (value ? "True" : "False") : `${type}(${value})`] };
}

function printExpr({ parts }: Expr): string {
  return parts.map((part) => (typeof part === "string" ? part : printExpr(part))).join("");
}

export function printBlock(block: readonly Stmt[], indent = ""): string {
  const inner = (nested: readonly Stmt[]): string =>
    printBlock(nested, `${indent}    `) || `${indent}    pass\n`;
  return block
    .map(({ head, body, otherwise }) => {
      const start = `${indent}${printExpr(head)}`;
      if (!body) return `${start}\n`;
      return `${start}:\n${inner(body)}${otherwise?.length ? `${indent}else:\n${inner(otherwise)}` : ""}`;
    })
    .join("");
}

/** Mulberry32. */
export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed, 0x9e3779b1);
  }

  below(limit: number): number {
    let bits = (this.state = (this.state + 0x6d2b79f5) | 0);
    bits = Math.imul(bits ^ (bits >>> 15), bits | 1);
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61);
    return Math.floor((((bits ^ (bits >>> 14)) >>> 0) / 2 ** 32) * limit);
  }

  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  /** Runs one of the choices, by weight. A weight of `false` leaves its choice out. */
  weighted<T>(choices: readonly (readonly [weight: number | false, make: () => T])[]): T {
    let ticket = this.below(choices.reduce((total, [weight]) => total + Number(weight), 0));
    return choices.find(([weight]) => (ticket -= Number(weight)) < 0)![1]();
  }
}
