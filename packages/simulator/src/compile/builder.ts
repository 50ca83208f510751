import { children, required, type Origin, type typed, type TypedNode } from "@warploom/ir";
import { Facts } from "../check/facts.ts";
import type { Code, Eval, Loop, Step } from "../machine/code.ts";
import type { Launch } from "../machine/launch.ts";
import type { Thread } from "../machine/thread.ts";
import type { Value } from "../machine/values.ts";

/** A step's number, which is filled in when the builder gets there. */
export interface Label {
  step: number;
}

/** One inlined call. */
export interface Frame {
  readonly fn: typed.FunctionDef;
  readonly facts: Facts;
  readonly registers: Map<string, number>;
  /** Left out for the kernel. */
  readonly exit?: { readonly label: Label; readonly result: number };
  /** Inside a library node, everything is reported on that node. */
  readonly blame?: Origin;
}

const needSteps = new Set<TypedNode["kind"]>([
  "NativeCall",
  "ExtensionMethod",
  "UserNode",
  "ClosureCall",
  "NativeFunctionCall",
  "Warp",
  "CountingBarrier",
  "Expression",
]);

/**
 * Collects steps. An expression compiles to a closure, but a call or a meeting inside it needs steps of its own, which
 * run before that closure does.
 */
export abstract class Builder {
  readonly launch: Launch;
  frame: Frame;
  statement: typed.Stmt | undefined;
  loops: readonly Loop[] = [];
  /** Where Break and Continue go. */
  jumps: { readonly leave: Label; readonly repeat: Label } | undefined;
  barriersAbove = 0;
  private readonly steps: Step[] = [];
  private readonly loopsOfStep: (readonly Loop[])[] = [];
  private readonly initial: (Value | undefined)[] = [];
  private readonly stepwise = new Map<TypedNode, boolean>();
  private readonly facts = new Map<typed.FunctionDef, Facts>();

  constructor(launch: Launch) {
    this.launch = launch;
    this.frame = this.newFrame(launch.program.kernel);
    launch.program.kernel.parameters.forEach(
      ({ id }, i) => (this.initial[this.variable("Name", id)] = launch.args[i]),
    );
  }

  abstract expression(node: typed.Expr): Eval;
  abstract block(statements: readonly typed.Stmt[]): void;

  finish(): Code {
    return { steps: this.steps, loops: this.loopsOfStep, registers: this.initial };
  }

  newFrame(fn: typed.FunctionDef): Frame {
    const facts = this.facts.get(fn) ?? new Facts(fn, fn === this.launch.program.kernel);
    this.facts.set(fn, facts);
    return { fn, facts, registers: new Map() };
  }

  functionOf(id: string): typed.FunctionDef {
    return required(
      this.launch.program.functions.find((fn) => fn.id === id),
      `the function ${id}`,
    );
  }

  /** Where a finding about this node belongs. */
  origin({ at }: { readonly at: Origin }): Origin {
    const placed = at.node !== undefined || at.line !== undefined;
    return this.frame.blame ?? (placed ? at : (this.statement?.at ?? at));
  }

  register(): number {
    return this.initial.push(undefined) - 1;
  }

  variable(kind: "Name" | "TempLoad" | "Clone", id: string, { registers } = this.frame): number {
    const key = `${kind} ${id}`;
    const register = registers.get(key) ?? this.register();
    registers.set(key, register);
    return register;
  }

  get here(): number {
    return this.steps.length;
  }

  /** `make` gets the number of the step after this one. */
  emit(make: (next: number) => Step): void {
    this.steps.push(make(this.steps.length + 1));
    this.loopsOfStep.push(this.loops);
  }

  perform(action: (thread: Thread) => unknown): void {
    this.emit((next) => (thread) => {
      action(thread);
      return next;
    });
  }

  set(register: number, value: Eval<Value | undefined>): void {
    this.emit((next) => (thread) => {
      thread.registers[register] = value(thread);
      return next;
    });
  }

  get(register: number): Eval {
    return (thread) => thread.registers[register] as Value;
  }

  /** Evaluates it now, and gives what reads the result later. */
  hold(value: Eval): Eval {
    const register = this.register();
    this.set(register, value);
    return this.get(register);
  }

  label(): Label {
    return { step: -1 };
  }

  place(label: Label): void {
    label.step = this.here;
  }

  jump(label: Label): void {
    this.emit(() => () => label.step);
  }

  jumpUnless(test: Eval, label: Label): void {
    this.emit((next) => (thread) => (test(thread) === 0 ? label.step : next));
  }

  needsSteps(node: TypedNode): boolean {
    let known = this.stepwise.get(node);
    if (known === undefined) {
      known = needSteps.has(node.kind) || children(node).some((child) => this.needsSteps(child));
      this.stepwise.set(node, known);
    }
    return known;
  }

  /** Compiles operands so that they take effect in order, even where a later one needs steps. */
  operands<T extends Value = Value>(nodes: readonly typed.Expr[]): Eval<T>[] {
    const last = nodes.findLastIndex((node) => this.needsSteps(node));
    return nodes.map((node, i) => {
      const value = this.expression(node);
      return (i < last && node.kind !== "Const" ? this.hold(value) : value) as Eval<T>;
    });
  }
}
