import { children, operators, query, type ast, type AstNode, type Origin } from "@warploom/ir";
import { fenceNames } from "../translate/gpu.ts";
import { ExpressionPrinter, tempName, type Spelling } from "./expressions.ts";
import { commentLines, printString } from "./literals.ts";

export interface PrintedModule {
  readonly text: string;
  /** For each line, from index 0, the places that it shows: the statement's first. */
  readonly lines: readonly (readonly Origin[])[];
}

interface Dialect extends Spelling {
  /** Whether types are written as annotations, and a barrier with its scope. */
  readonly isOwn: boolean;
  /** May break a line that is too long into several. */
  wrap(line: string, indent: string): string[];
}

/** Writes functions line by line, and keeps where each line came from. */
export class ModuleWriter {
  readonly expressions: ExpressionPrinter;
  private readonly dialect: Dialect;
  private readonly lines: { readonly text: string; readonly origins: readonly Origin[] }[] = [];
  private indent = "";

  constructor(dialect: Dialect) {
    this.dialect = dialect;
    this.expressions = new ExpressionPrinter(dialect);
  }

  finish(): PrintedModule {
    return {
      text: this.lines.map(({ text }) => `${text}\n`).join(""),
      lines: this.lines.map(({ origins }) => origins),
    };
  }

  line(text: string, origins: readonly Origin[] = []): void {
    for (const part of this.dialect.wrap(text, this.indent)) this.lines.push({ text: part, origins });
  }

  verbatim(text: string, origins: readonly Origin[] = []): void {
    for (const part of text.split("\n")) this.lines.push({ text: part && this.indent + part, origins });
  }

  /** Blank lines, unless nothing stands above them. */
  gap(count: number): void {
    if (this.lines.length > 0) this.verbatim("\n".repeat(count - 1));
  }

  indented(write: () => void): void {
    const { indent, lines } = this;
    const before = lines.length;
    this.indent += "    ";
    write();
    if (lines.length === before) this.line("pass");
    this.indent = indent;
  }

  comment(node: ast.Stmt | ast.ConstantDef): void {
    const text = query(node, "comment");
    if (text) for (const line of commentLines(String(text))) this.verbatim(`# ${line}`.trimEnd(), [node.at]);
  }

  definition(fn: ast.FunctionDef, decorator?: string): void {
    const typed = (mark: string, type?: string): string =>
      type && this.dialect.isOwn ? `${mark} ${printAnnotation(type)}` : "";
    const parameters = fn.parameters.map(({ name, type }) => name + typed(":", type));
    if (decorator !== undefined) this.line(decorator, [fn.at]);
    this.line(`def ${fn.name}(${parameters.join(", ")})${typed(" ->", fn.result)}:`, [fn.at]);
    this.indented(() => {
      const note = query(fn, "comment");
      if (note) this.verbatim(printDocstring(String(note)), [fn.at]);
      for (const statement of fn.body) this.statement(statement);
    });
  }

  private block(body: readonly ast.Stmt[]): void {
    this.indented(() => body.forEach((statement) => this.statement(statement)));
  }

  private statement(node: ast.Stmt, keyword = "if"): void {
    this.comment(node);
    if (node.kind === "Closure") return this.definition(node.function);
    this.line(this.head(node, keyword), originsOf(node));
    if ("body" in node) this.block(node.body);
    if (node.kind !== "If" || node.otherwise.length === 0) return;
    const [only] = node.otherwise;
    if (only?.kind === "If" && node.otherwise.length === 1) return this.statement(only, "elif");
    this.line("else:", [node.at]);
    this.block(node.otherwise);
  }

  private head(node: Exclude<ast.Stmt, ast.Closure>, keyword: string): string {
    const { expressions } = this;
    switch (node.kind) {
      case "Assign": {
        const target = expressions.bare(node.target);
        return `${target} = ${node.target.kind === "Tuple" ? expressions.bare(node.value) : expressions.print(node.value)}`;
      }
      case "AugAssign":
        return `${expressions.print(node.target)} ${operators[node.op].symbol}= ${expressions.print(node.value)}`;
      case "TempStore":
        return `${tempName(node.temp)} = ${expressions.print(node.value)}`;
      case "MaybeUnused":
        return expressions.print(node.value);
      case "If":
        return `${keyword} ${expressions.print(node.test)}:`;
      case "While":
        return `while ${expressions.print(node.test)}:`;
      case "For": {
        const start = node.start ?? (node.step && { kind: "Const", literal: "int", value: "0", at: node.at });
        return `for ${node.name} in range(${expressions.list([start, node.stop, node.step].filter((bound) => bound !== undefined))}):`;
      }
      case "Break":
        return "break";
      case "Continue":
        return "continue";
      case "Return":
        return node.value ? `return ${expressions.bare(node.value)}` : "return";
      case "Barrier":
        if (node.scope === "warp") return `cuda.syncwarp(${node.mask ? expressions.print(node.mask) : ""})`;
        return `cuda.syncthreads(${node.scope === "local" && this.dialect.isOwn ? 'scope="local"' : ""})`;
      case "Fence":
        return `${fenceNames[node.scope]}()`;
      case "Print":
        return `print(${expressions.list(node.items)})`;
      case "Assert":
        return `assert ${expressions.print(node.test)}${node.message ? `, ${printString(node.message)}` : ""}`;
      case "Raise": {
        const exception = /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(node.exception)
          ? node.exception
          : "Exception";
        return `raise ${exception}${node.message ? `(${printString(node.message)})` : ""}`;
      }
    }
  }
}

/** Text that may not be Python is quoted. */
export function printAnnotation(type: string): string {
  const flat = type.replace(/\[[\d:, ]+\]/g, "");
  return /^[\p{ID_Start}_][\p{ID_Continue}.]*$/u.test(flat) ? type : printString(type);
}

function printDocstring(text: string): string {
  const lines = commentLines(text).map((line) => line.replaceAll("\\", "\\\\").replace(/"(?=""|$)/g, '\\"'));
  return `"""${lines.join("\n")}${lines.length > 1 ? "\n" : ""}"""`;
}

/** The places of a statement and of its own values, leaving out the statements that it holds. */
function originsOf(statement: ast.Stmt): Origin[] {
  const inner = new Set<AstNode>([
    ...("body" in statement ? statement.body : []),
    ...(statement.kind === "If" ? statement.otherwise : []),
  ]);
  const found = new Map<string | number | undefined, Origin>();
  const pending: AstNode[] = [statement];
  for (const node of pending) {
    const key = node.at.node ?? node.at.line;
    if (key !== undefined && !found.has(key)) found.set(key, node.at);
    for (const child of children(node)) if (!inner.has(child)) pending.push(child);
  }
  return [...found.values()];
}
