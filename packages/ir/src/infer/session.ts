import type * as ast from "../ast.ts";
import { DiagnosticError, type Diagnostic, type Origin } from "../diagnostics.ts";
import { defaultInteger } from "../rules.ts";
import { printType } from "../type-syntax.ts";
import type * as typed from "../typed.ts";
import { typeKey, type NumberType, type Type } from "../types.ts";
import type { InferOptions, PortTypes } from "./options.ts";

/** A typed expression, or a literal that still awaits its type. */
export type Operand = typed.Expr | typed.DeferredCoercion;

/** The names that a function sees beyond its own: a module's, or the helpers of one user node. */
export interface Namespace {
  readonly rules: ast.Rules;
  /** The code is not the user's, so it has no origins. */
  readonly foreign: boolean;
  readonly functions: ReadonlyMap<string, ast.FunctionDef>;
  readonly constants: ReadonlyMap<string, ast.ConstantDef>;
  readonly structs: ReadonlyMap<string, ast.StructDef>;
}

export interface Callable {
  readonly definition: ast.FunctionDef;
  readonly home: Namespace;
  /** The enclosing function's variables that come before its own parameters. */
  readonly captures: readonly string[];
}

export interface SpecialiseRequest extends Callable {
  readonly parameters: readonly Type[];
  /** Overrides the declared or inferred result. */
  readonly result?: Type;
  /** The function yields its first parameter, as the body left it: alone, or in a pair before its result. */
  readonly yieldsSelf?: boolean;
}

export interface Specialisation {
  /** Missing after an error. */
  readonly function?: typed.FunctionDef;
  readonly raises: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/** Hands out each name once, with a number after it from the second time on. */
export class UniqueNames {
  private readonly counts = new Map<string, number>();

  take(wanted: string): string {
    let name = wanted;
    while (this.counts.has(name)) {
      const count = (this.counts.get(wanted) ?? 1) + 1;
      this.counts.set(wanted, count);
      name = `${wanted}_${count}`;
    }
    this.counts.set(name, 1);
    return name;
  }
}

/** Unlike `typeKey`, it tells apart structs that differ only in name, and so in methods. */
export function exactKey(type: Type): string {
  return type.kind === "number" ? type.name : `${typeKey(type)} ${printType(type)}`;
}

/** Marks a failure whose cause is reported elsewhere. It stops the program, and the user never sees it. */
export const followUp: Diagnostic = {
  code: "follow-up",
  severity: "error",
  message: "An earlier error stops this.",
};

export function giveUp(): never {
  throw new DiagnosticError([followUp]);
}

/** What one inference gathers across functions. Trial passes leave extras here, which linking drops. */
export class Session {
  readonly options: InferOptions;
  readonly indexType: NumberType;
  readonly diagnostics: Diagnostic[] = [];
  readonly portTypes = new Map<string, PortTypes>();
  /** The input port that each operand came in by. */
  readonly ports = new WeakMap<Operand, Origin>();
  readonly ids = new UniqueNames();
  readonly functions = new Map<string, typed.FunctionDef>();
  readonly specialisations = new Map<ast.FunctionDef, Map<string, Specialisation>>();
  /** The functions being typed, outermost first. */
  readonly active: ast.FunctionDef[] = [];
  /** By the id in a closure's type. */
  readonly callables: Callable[] = [];
  readonly userNodes = new Map<string, Callable>();
  readonly structTypes = new Map<ast.StructDef, Type | "pending">();
  readonly allocations = new Map<string, typed.Allocation>();
  readonly constantData = new Map<ast.ConstantArray, typed.ConstantData>();
  readonly constantValues = new Map<ast.ConstantDef, Operand | "pending">();
  readsBlock = false;
  depth = 0;

  constructor(rules: ast.Rules, options: InferOptions) {
    this.options = options;
    this.indexType = defaultInteger(rules);
  }

  /** Reports what `work` refuses, and then yields undefined. */
  attempt<T>(work: () => T): T | undefined {
    const { depth } = this;
    try {
      return work();
    } catch (error) {
      if (!(error instanceof DiagnosticError)) throw error;
      this.depth = depth;
      this.diagnostics.push(...error.diagnostics);
      return undefined;
    }
  }

  /** Tries every item, so that each independent mistake is reported. */
  attemptAll<T, R>(items: readonly T[], work: (item: T, index: number) => R): R[] {
    const results = items.map((item, index) => this.attempt(() => [work(item, index)] as const));
    return results.map((result) => (result ? result[0] : giveUp()));
  }

  recordInput({ node, port }: Origin, type: Type): void {
    if (node !== undefined && port !== undefined) this.portsOf(node).inputs[port] = type;
  }

  recordOutput({ node, output }: Origin, type: Type): void {
    if (node !== undefined && output !== undefined) this.portsOf(node).outputs[output] = type;
  }

  private portsOf(node: string): PortTypes {
    let ports = this.portTypes.get(node);
    if (!ports) this.portTypes.set(node, (ports = { inputs: {}, outputs: {} }));
    return ports;
  }
}
