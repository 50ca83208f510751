/** What the printer and a target know of each other. */
import type { Diagnostic, Origin, Program, RealValue, ScalarName } from "@warploom/ir";
import type * as core from "../core/ir.ts";
import type { Code, Lines } from "./code.ts";
import type { Namer, ReservedNames } from "./namer.ts";
import type { DeviceSource, SourceTarget } from "./types.ts";

/** One generated file, as it is being written. */
export interface Unit {
  readonly program: Program;
  readonly kernel: core.Kernel;
  readonly names: Namer;
  readonly dialect: Dialect;
  expression(expr: core.Expr): Code;
  /** For a place where the language itself converts to the expression's type. */
  operand(expr: core.Expr): Code;
  /** Lets code that is already printed stand in a core expression. */
  embed(code: Code, type: ScalarName): core.Expr;
  bind(variable: core.Variable, code: Code): void;
  /** Gives the name of a definition at file scope, which is written the first time that its key is asked for. */
  define(name: string, write: (name: string) => Lines, key?: string): string;
  /** The definitions so far, each before its users. */
  definitions(): Lines;
  /** Prints a function's statements in the current scope of names. */
  body(block: core.Block): Lines;
  /** Prints the kernel's device functions. */
  functions(): Lines;
  report(diagnostic: Diagnostic): void;
}

export type Parameter = readonly [name: string, type: string];

/** How a language spells what all the targets have. */
export interface Syntax {
  /** Whether a 32-bit integer becomes a 64-bit one where one is needed. */
  readonly widensImplicitly: boolean;
  /** Whether signed arithmetic wraps by itself. */
  readonly wraps: boolean;
  /** The head of a loop that only a jump ends. */
  readonly forever: string;
  type(type: ScalarName): string;
  literal(value: RealValue, type: ScalarName): Code;
  /** Integers wrap. A float that becomes an integer is in its range. */
  cast(value: Code, from: ScalarName, to: ScalarName): Code;
  bitcast(value: core.Expr, to: ScalarName): Code;
  select(test: Code, then: Code, otherwise: Code): Code;
  /** Evaluates a value that nothing reads. */
  discard(value: Code): Code;
  variable(name: string, type: string, value: string, mutable: boolean): string;
  constant(name: string, type: string, value: string): string;
  signature(name: string, parameters: readonly Parameter[], result: string | undefined): Lines;
  struct(name: string, fields: readonly Parameter[]): Lines;
  construct(struct: string, values: readonly Code[]): Code;
}

export interface Memory {
  load(access: core.Access): Code;
  store(access: core.Access, value: core.Expr): string;
  atomic(stmt: core.Atomic): Code;
  /** Declares the arrays that belong at the top of a body, whose array parameters are `formals`. */
  declarations(body: core.Block, formals: readonly core.Buffer[]): Lines;
  /** Names a function's array parameter in the current scope. */
  parameter(buffer: core.Buffer): Parameter;
  argument(buffer: core.Buffer): Code;
}

/** The statements that a target's passes may have replaced, so that its dialect never sees them. */
export type Effect = core.Barrier | core.Fence | core.Print | core.Fail;

export interface Dialect {
  readonly target: SourceTarget;
  readonly syntax: Syntax;
  readonly memory: Memory;
  math(expr: core.MathCall): Code;
  position(expr: core.Position): Code;
  effect(stmt: Effect): readonly string[];
  collective(stmt: core.CountingBarrier | core.Warp): Code;
  file(): GeneratedFile;
}

export type GeneratedFile = { readonly lines: Lines } & Pick<DeviceSource, "entry" | "slots" | "bindings">;

/** What the code is for. An export is read by people, and a device's code is only compiled. */
export interface Purpose {
  readonly device: boolean;
  readonly checks: boolean;
  /** An export's default block shape. */
  readonly block?: Program["block"];
  readonly sharedBytes?: number;
  readonly bindingOf?: readonly (number | undefined)[];
}

export interface Target {
  readonly reserved: ReservedNames;
  /** Lowers the program to a kernel that the dialect can print. */
  prepare(program: Program, purpose: Purpose): core.Kernel;
  dialect(unit: Unit, purpose: Purpose): Dialect;
}

export function notLowered(what: { readonly kind: string; readonly at?: Origin }): never {
  throw new Error(`Internal error: a ${what.kind} is left for a target that has none.`);
}
