import type { Origin } from "@warploom/ir";
import { constant, isConstant, plain } from "../core/build.ts";
import type { Block, Call, DeviceFunction, Expr, For, If, Stmt, Variable, While } from "../core/ir.ts";
import { expressionsOf, walkExpr } from "../core/walk.ts";
import { assignment, from, indent, primary, type Code, type Line, type Lines } from "./code.ts";
import { planDeclarations, usageOf } from "./declarations.ts";
import type { Unit } from "./dialect.ts";
import { nextInRange } from "./helpers.ts";
import { jumpsOut } from "./passes/control.ts";
import { rangeTest } from "./range.ts";
import { comment } from "./text.ts";

/** What statements need of the printer beyond what a dialect does. */
export interface Scope extends Unit {
  isBound(id: number): boolean;
  unbind(id: number): void;
  invocation(call: Call): Code;
  /** The struct in which a function returns several results. */
  resultStruct(callee: number): { name: string; fields: readonly string[] };
}

/** The statement's own place, then those of the nodes that feed it. */
function originsOf(stmt: Stmt): Origin[] {
  const found = new Map<string, Origin>();
  const note = (at: Origin | undefined): void => {
    const key = `${at?.node} ${at?.file} ${at?.line}`;
    if (at && (at.node !== undefined || at.line !== undefined) && !found.has(key)) found.set(key, at);
  };
  note(stmt.at);
  for (const expr of expressionsOf(stmt)) walkExpr(expr, ({ at }) => note(at));
  return [...found.values()];
}

/** Prints the statements of one function. */
export class StatementPrinter {
  private readonly unit: Scope;
  private readonly owner: DeviceFunction | undefined;
  private readonly read: ReadonlySet<number>;
  /** The variables that the next assignment declares, and whether anything assigns them again. */
  private readonly undeclared = new Map<number, { mutable: boolean }>();

  constructor(unit: Scope, body: Block, owner?: DeviceFunction) {
    this.unit = unit;
    this.owner = owner;
    this.read = usageOf(body).read;
  }

  block(block: Block): Line[] {
    const { unit } = this;
    const plan = planDeclarations(block, (id) => unit.isBound(id));
    const { writes } = usageOf(block);
    const lines = block.flatMap((stmt, index) => {
      const before = (plan[index] ?? []).flatMap(({ variable, byStatement }) => {
        if (!this.read.has(variable.id)) return [];
        if (!byStatement)
          return [`${this.declare(variable, unit.operand(constant(0, variable.type)), true)};`];
        this.undeclared.set(variable.id, { mutable: writes.get(variable.id) !== 1 });
        return [];
      });
      return from(originsOf(stmt), [...comment(stmt.comment), ...before, ...this.statement(stmt)]);
    });
    for (const { variable } of plan.flat()) unit.unbind(variable.id);
    return lines;
  }

  private nested(block: Block): Line[] {
    return indent(this.unit.names.scope(() => this.block(block)));
  }

  private declare(variable: Variable, value: Code, mutable: boolean): string {
    const { unit } = this;
    const { syntax } = unit.dialect;
    const name = unit.names.local(variable.name);
    unit.bind(variable, primary(name));
    return syntax.variable(name, syntax.type(variable.type), value.text, mutable);
  }

  /** Gives a variable its value, or only evaluates the value if nothing reads the variable. */
  private set(variable: Variable | undefined, value: Code): string {
    if (!variable || !this.read.has(variable.id)) return `${value.text};`;
    const first = this.undeclared.get(variable.id);
    this.undeclared.delete(variable.id);
    return `${first ? this.declare(variable, value, first.mutable) : assignment(this.unit.expression(variable).text, value)};`;
  }

  private statement(stmt: Stmt): Lines {
    const { unit } = this;
    const { dialect } = unit;
    switch (stmt.kind) {
      case "assign":
        return [this.set(stmt.target, unit.operand(stmt.value))];
      case "store":
        return [`${dialect.memory.store(stmt.access, stmt.value)};`];
      case "if":
        return this.branches(stmt, "if");
      case "for":
        return unit.names.scope(() => this.forLoop(stmt));
      case "while":
        return this.whileLoop(stmt);
      case "break":
      case "continue":
        return [`${stmt.kind};`];
      case "return":
        return [this.leave(stmt.values)];
      case "atomic":
        return [this.set(stmt.result, dialect.memory.atomic(stmt))];
      case "countingBarrier":
      case "warp": {
        const value = dialect.collective(stmt);
        return [this.set(stmt.result, this.read.has(stmt.result.id) ? value : dialect.syntax.discard(value))];
      }
      case "call":
        return this.call(stmt);
      default:
        return dialect.effect(stmt);
    }
  }

  private branches(stmt: If, head: string): Lines {
    const opening = [`${head} (${this.unit.expression(stmt.test).text}) {`, ...this.nested(stmt.then)];
    const [next, ...rest] = stmt.otherwise;
    if (!next) return from(originsOf(stmt), [...opening, "}"]);
    const chains =
      next.kind === "if" &&
      rest.length === 0 &&
      !next.comment &&
      planDeclarations(stmt.otherwise, (id) => this.unit.isBound(id)).flat().length === 0;
    const ending = chains
      ? this.branches(next, "} else if")
      : ["} else {", ...this.nested(stmt.otherwise), "}"];
    return from(originsOf(stmt), [...opening, ...ending]);
  }

  private forLoop(stmt: For): Lines {
    const { unit } = this;
    const start = this.declare(stmt.counter, unit.operand(stmt.start), true);
    const head = `for (${start}; ${unit.expression(rangeTest(stmt)).text}; ${this.advance(stmt)}) {`;
    const lines = [head, ...this.nested(stmt.body), "}"];
    unit.unbind(stmt.counter.id);
    return lines;
  }

  private advance(stmt: For): string {
    const { unit } = this;
    const { counter, step } = stmt;
    const name = unit.expression(counter).text;
    if (!stmt.plain) return assignment(name, nextInRange(unit, stmt));
    if (isConstant(step, 1) || isConstant(step, -1)) return name + (stmt.plain === "up" ? "++" : "--");
    return assignment(name, unit.expression(plain("add", counter, step)));
  }

  private whileLoop({ test, body }: While): Lines {
    const ends = jumpsOut(body).some(({ kind }) => kind !== "continue");
    const head =
      isConstant(test, true) && ends
        ? this.unit.dialect.syntax.forever
        : `while (${this.unit.expression(test).text})`;
    return [`${head} {`, ...this.nested(body), "}"];
  }

  private leave(values: readonly Expr[]): string {
    const { unit, owner } = this;
    const [only, second] = values;
    if (!only || !owner) return "return;";
    if (!second) return `return ${unit.operand(only).text};`;
    const codes = values.map((value) => unit.expression(value));
    return `return ${unit.dialect.syntax.construct(unit.resultStruct(owner.id).name, codes).text};`;
  }

  private call(stmt: Call): Lines {
    const { unit } = this;
    const value = unit.invocation(stmt);
    const { results } = stmt;
    if (results.length < 2) return [this.set(results[0], value)];
    if (!results.some(({ id }) => this.read.has(id))) return [`${value.text};`];
    const { name, fields } = unit.resultStruct(stmt.callee);
    const whole = unit.names.local("returned");
    return [
      `${unit.dialect.syntax.variable(whole, name, value.text, false)};`,
      ...results.flatMap((result, i) =>
        this.read.has(result.id) ? [this.set(result, primary(`${whole}.${fields[i]}`))] : [],
      ),
    ];
  }
}
