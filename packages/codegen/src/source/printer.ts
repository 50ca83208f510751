/** The one printer of the C family. A target gives it a Dialect. */
import { required, type Diagnostic, type Program, type ScalarName } from "@warploom/ir";
import { constant, Ids, isConstant } from "../core/build.ts";
import type { Block, DeviceFunction, Expr, Invocation, Kernel, Variable } from "../core/ir.ts";
import { braces, call, from, paragraphs, primary, type Code, type Lines } from "./code.ts";
import type { Dialect, Parameter, Purpose, Target } from "./dialect.ts";
import {
  beforeWidening,
  printConstant,
  printConversion,
  printForeign,
  printOperation,
  printSelect,
} from "./expressions.ts";
import { Namer } from "./namer.ts";
import { jumpsOut } from "./passes/control.ts";
import { StatementPrinter, type Scope } from "./statements.ts";
import { comment } from "./text.ts";

/** Whether a compiler sees that control never gets to the end. */
function neverEnds(block: Block): boolean {
  const last = block.at(-1);
  if (last?.kind === "if") return neverEnds(last.then) && neverEnds(last.otherwise);
  if (last?.kind !== "while") return last?.kind === "return";
  const jumps = jumpsOut(last.body).map(({ kind }) => kind);
  return isConstant(last.test, true) && jumps.includes("return") && !jumps.includes("break");
}

export class Printer implements Scope {
  readonly program: Program;
  readonly kernel: Kernel;
  readonly names: Namer;
  readonly dialect: Dialect;
  readonly diagnostics: Diagnostic[] = [];
  private readonly ids: Ids;
  private readonly bound = new Map<number, Code>();
  private readonly defined = new Map<string, string>();
  private readonly written: Lines[] = [];
  private readonly functionNames = new Map<number, string>();
  private readonly resultFields = new Map<string, string[]>();

  constructor(program: Program, target: Target, purpose: Purpose) {
    this.program = program;
    this.kernel = target.prepare(program, purpose);
    this.names = new Namer(target.reserved);
    this.ids = new Ids(this.kernel.nextId);
    this.dialect = target.dialect(this, purpose);
  }

  expression(expr: Expr): Code {
    const { dialect } = this;
    switch (expr.kind) {
      case "const":
        return printConstant(this, expr);
      case "variable":
        return required(this.bound.get(expr.id), `the variable ${expr.name}`);
      case "operation":
        return printOperation(this, expr);
      case "math":
        return dialect.math(expr);
      case "select":
        return printSelect(this, expr);
      case "convert":
        return printConversion(this, expr);
      case "bitcast":
        return dialect.syntax.bitcast(expr.value, expr.type);
      case "position":
        return dialect.position(expr);
      case "load":
        return dialect.memory.load(expr.access);
      case "foreign":
        return printForeign(this, expr);
      case "pureCall":
        return this.invocation(expr);
    }
  }

  operand(expr: Expr): Code {
    return this.expression(beforeWidening(this, expr) ?? expr);
  }

  invocation({ callee, buffers, args }: Invocation): Code {
    const arrays = buffers.map((buffer) => this.dialect.memory.argument(buffer));
    return call(required(this.functionNames.get(callee)), ...arrays, ...args.map((arg) => this.operand(arg)));
  }

  embed(code: Code, type: ScalarName): Expr {
    const variable = this.ids.variable("embedded", type);
    this.bind(variable, code);
    return variable;
  }

  bind({ id }: Variable, code: Code): void {
    this.bound.set(id, code);
  }

  isBound(id: number): boolean {
    return this.bound.has(id);
  }

  unbind(id: number): void {
    this.bound.delete(id);
  }

  define(name: string, write: (name: string) => Lines, key = name): string {
    let given = this.defined.get(key);
    if (given === undefined) {
      this.defined.set(key, (given = this.names.global(name)));
      this.written.push(write(given));
    }
    return given;
  }

  definitions(): Lines {
    const isShort = (lines: Lines): boolean => lines.length === 1;
    const constants = this.written.filter(isShort).flat();
    return paragraphs([constants, ...this.written.filter((lines) => !isShort(lines))]);
  }

  report(diagnostic: Diagnostic): void {
    const key = JSON.stringify(diagnostic);
    if (!this.diagnostics.some((known) => JSON.stringify(known) === key)) this.diagnostics.push(diagnostic);
  }

  resultStruct(callee: number): { name: string; fields: readonly string[] } {
    const { syntax } = this.dialect;
    const { name: owner, results } = required(this.kernel.functions.find(({ id }) => id === callee));
    const wanted = results.map(({ name }) => name.replace(/^result_(\d)/, "item$1").replace(/^result_/, ""));
    const types = results.map(({ type }) => syntax.type(type));
    const key = `results ${JSON.stringify([wanted, types])}`;
    const name = this.define(
      wanted.join() === "real,imag" ? "complex_result" : `${owner}_result`,
      (given) => {
        const fields = this.names.members(wanted);
        this.resultFields.set(given, fields);
        return syntax.struct(
          given,
          fields.map((field, i) => [field, required(types[i])]),
        );
      },
      key,
    );
    return { name, fields: required(this.resultFields.get(name)) };
  }

  body(block: Block, owner?: DeviceFunction): Lines {
    return [
      ...this.dialect.memory.declarations(block, owner?.buffers ?? []),
      ...new StatementPrinter(this, block, owner).block(block),
    ];
  }

  functions(): Lines {
    const { functions } = this.kernel;
    for (const { id, name } of functions) this.functionNames.set(id, this.names.global(name));
    return paragraphs(functions.map((callee) => this.names.scope(() => this.function(callee))));
  }

  private function(callee: DeviceFunction): Lines {
    const { syntax, memory } = this.dialect;
    const { id, results, body, at } = callee;
    const arrays = callee.buffers.map((buffer) => memory.parameter(buffer));
    const scalars = callee.parameters.map((variable): Parameter => {
      const name = this.names.local(variable.name);
      this.bind(variable, primary(name));
      return [name, syntax.type(variable.type)];
    });
    const [first, second] = results;
    const result = second ? this.resultStruct(id).name : first && syntax.type(first.type);
    const zeros = results.map(({ type }) => constant(0, type));
    const whole: Block = first && !neverEnds(body) ? [...body, { kind: "return", values: zeros, at }] : body;
    const head = syntax.signature(required(this.functionNames.get(id)), [...arrays, ...scalars], result);
    return from([at], [...comment(callee.comment), ...braces(from([at], head), this.body(whole, callee))]);
  }
}
