import type * as ast from "../ast.ts";
import { refuse, type Origin } from "../diagnostics.ts";
import type * as typed from "../typed.ts";
import type { Type } from "../types.ts";
import { Liveness } from "./liveness.ts";
import {
  exactKey,
  UniqueNames,
  type Namespace,
  type Operand,
  type Session,
  type Specialisation,
  type SpecialiseRequest,
} from "./session.ts";

export interface VariableBinding {
  readonly kind: "variable";
  readonly variable: typed.Variable;
  /** Its value, while that is known at compile time. */
  readonly constant?: typed.Expr;
  /** Why its fields cannot be changed: Python would change the original, of which it is a copy. */
  readonly frozen?: string;
}

/** What a name means at one point of a function. A mistake in merging paths shows only if the name is read. */
export type Binding =
  | VariableBinding
  | { readonly kind: "function"; readonly definition: ast.FunctionDef }
  | { readonly kind: "conflict"; readonly reason: string }
  | { readonly kind: "failed" };

export type Environment = Map<string, Binding>;

/** The end of a path, with the place where conversions can still be added to it. */
export interface Edge {
  readonly environment: Environment;
  append(statement: typed.Stmt): void;
}

export interface PendingReturn {
  /** Undefined for a bare return. */
  readonly value?: Operand;
  readonly self?: typed.Expr;
  readonly at: Origin;
  replace(statement: typed.Stmt): void;
}

/** The entry points of the recursion, so that the files that they call need not import them. */
export interface Typer {
  expression(scope: Scope, node: ast.Expr, asCondition: boolean): Operand;
  /** Adds to `out`, and yields it. */
  statements(scope: Scope, body: readonly ast.Stmt[], out?: typed.Stmt[]): typed.Stmt[];
  specialise(scope: Scope, request: SpecialiseRequest, at: Origin): Specialisation;
}

/** The state of typing one specialisation of one function. */
export class Scope {
  readonly session: Session;
  readonly home: Namespace;
  readonly rules: ast.Rules;
  readonly typer: Typer;
  liveness: Liveness;
  environment: Environment = new Map();
  /** False after a statement that never ends normally. */
  reachable = true;
  loop: { readonly breaks: Edge[]; readonly continues: Edge[] } | undefined;
  /** The name of the parameter that each Return must hand back. */
  self: string | undefined;
  readonly returns: PendingReturn[] = [];
  /** The last pass's types at the head of each loop, from which the next pass starts. */
  readonly loopHeads = new Map<ast.Stmt, Environment>();
  readonly allocations = new Map<ast.ArrayNewEmpty, string>();
  /** What the untyped temporaries and clones stand for. */
  readonly temps = new Map<string, Operand | undefined>();
  readonly clones = new Map<string, Operand>();
  readonly tempConstants = new Map<string, typed.Expr>();
  readonly variables = new Map<string, typed.Variable>();
  readonly ids = new UniqueNames();
  private readonly byNameAndType = new Map<string, typed.Variable>();

  constructor(session: Session, home: Namespace, typer: Typer, liveness: Liveness) {
    this.session = session;
    this.home = home;
    this.rules = home.rules;
    this.typer = typer;
    this.liveness = liveness;
  }

  /** Refuses a call that yields nothing. */
  infer(node: ast.Expr, asCondition = false): Operand {
    const operand = this.typer.expression(this, node, asCondition);
    if (operand.type.kind === "void")
      this.mismatch(operand, "This call yields no value, and one is needed here.");
    return operand;
  }

  inferAll(nodes: readonly ast.Expr[]): Operand[] {
    return this.session.attemptAll(nodes, (node) => this.infer(node));
  }

  /** Does the work where none of the function's variables is visible, as a module's constant needs. */
  outside<T>(work: () => T): T {
    const { environment, liveness } = this;
    this.environment = new Map();
    this.liveness = new Liveness([]);
    try {
      return work();
    } finally {
      this.environment = environment;
      this.liveness = liveness;
    }
  }

  /** Only the outermost typed node of an expression carries its `output`. */
  originOf({ at }: { readonly at: Origin }): Origin {
    if (this.home.foreign) return {};
    if (at.output === undefined) return at;
    const { output, ...place } = at;
    return place;
  }

  placeOf(operand: Operand): Origin {
    return this.session.ports.get(operand) ?? operand.at;
  }

  mismatch(operand: Operand, message: string): never {
    return refuse("type-mismatch", message, this.placeOf(operand));
  }

  variable(name: string, type: Type): typed.Variable {
    const key = `${name} ${exactKey(type)}`;
    let variable = this.byNameAndType.get(key);
    if (!variable) this.byNameAndType.set(key, (variable = this.freshVariable(name, type)));
    return variable;
  }

  freshVariable(name: string, type: Type): typed.Variable {
    const variable = { id: this.ids.take(name), name, type };
    this.variables.set(variable.id, variable);
    return variable;
  }

  /** The binding that a typed Name was read from. */
  bindingOf({ id }: typed.Name): VariableBinding | undefined {
    const binding = this.environment.get(this.variables.get(id)?.name ?? "");
    return binding?.kind === "variable" && binding.variable.id === id ? binding : undefined;
  }
}
