/** Branches and jumps for a lane group: real ones where the lanes agree, and masks where they may not. */
import { required } from "@warploom/ir";
import { hull, wholeRange } from "../../core/ranges/interval.ts";
import { binary, choose } from "../../llvm/arithmetic.ts";
import type { FunctionBuilder } from "../../llvm/builder.ts";
import type { Operand } from "../../llvm/values.ts";
import { LaneFacts } from "./facts.ts";
import { anyLane, maskVector, restrict, type Mask } from "./masks.ts";
import { selectValue } from "./operations.ts";
import { copyState, joinEdges, type Edge, type Key, type State } from "./state.ts";
import {
  baseOf,
  constantValue,
  fromOperand,
  isUniform,
  knownValue,
  narrowest,
  negation,
  vectorOf,
  type Group,
  type Value,
} from "./value.ts";

export interface Side {
  readonly write: () => void;
  /** It touches no memory and cannot trap, so it is quicker to run than to skip. */
  readonly harmless: boolean;
}

interface Branch {
  readonly then: Side;
  readonly otherwise: Side;
  readonly isLive: (key: Key) => boolean;
  /** Whether a second copy of the code, without masks, is worth its size. */
  readonly worthCopying: boolean;
}

/** What a trial has shown about the jumps to one place. It only ever turns true. */
export interface JumpTraits {
  /** Lanes arrive at different times, and are parked until all have. */
  staggered: boolean;
  /** Some lanes go further and never arrive. */
  leaky: boolean;
}

/** A place that jumps lead to. */
export interface Target {
  readonly kind: "break" | "continue" | "return";
  readonly name: string;
  readonly traits: JumpTraits;
  /** The variables that may change on the way, and matter on arrival. */
  readonly carried: ReadonlyMap<Key, Value["type"]>;
  readonly edges: Edge[];
  /** Under this mask, a jump takes every lane that has not arrived yet. */
  mask: Mask;
}

const mostNestedCopies = 3;
const everything = (): boolean => true;

export class Flow implements Group {
  readonly fn: FunctionBuilder;
  readonly lanes: number;
  state: State = {
    variables: new Map(),
    parked: new Map(),
    mask: undefined,
    facts: new LaneFacts(),
    lanes: "some",
  };
  /** Innermost last. */
  readonly targets: Target[] = [];
  private copies = 0;

  constructor(fn: FunctionBuilder, lanes: number) {
    this.fn = fn;
    this.lanes = lanes;
  }

  get running(): boolean {
    return this.state.lanes === "some" || this.state.lanes === "maybe";
  }

  read(key: Key, type: Value["type"]): Value {
    return this.state.variables.get(key) ?? constantValue(0, type);
  }

  learn(test: Value, outcome: boolean): void {
    this.state.facts = this.state.facts.with(outcome ? test.ifTrue : test.ifFalse);
  }

  /** Ends the block with an edge to a join that is written later. */
  leaveBy(edges: Edge[]): void {
    if (this.state.lanes !== "gone") edges.push({ state: this.state, resume: this.fn.suspend() });
    this.state = copyState(this.state, { lanes: "gone" });
  }

  /** A branch that all lanes take together. */
  fork(
    test: Operand,
    then: () => void,
    otherwise: () => void,
    isLive: Branch["isLive"] = everything,
    likely = false,
  ): void {
    const { fn, state: entry } = this;
    const sides = [then, otherwise].map((write, index) => ({
      write,
      label: fn.name(index ? "else" : "then"),
    }));
    // With no active lanes the facts may be false, and a test that relies on them poison.
    const decided = entry.lanes === "some" ? test.text : fn.assign(`freeze i1 ${test.text}`);
    fn.branch(decided, required(sides[0]).label, required(sides[1]).label, likely);
    const edges: Edge[] = [];
    for (const { write, label } of sides) {
      fn.label(label);
      this.state = copyState(entry);
      fn.scoped(write);
      this.leaveBy(edges);
    }
    this.state = joinEdges(this, entry, edges, isLive);
  }

  /** Gives the value of whichever way was taken. */
  yielding(write: (give: (value: Value) => void, key: Key) => void, type: Value["type"]): Value {
    const key = this.fn.name("result");
    write((value) => this.state.variables.set(key, value), key);
    const value = this.read(key, type);
    this.state.variables.delete(key);
    return value;
  }

  /** Skips code if no lane is active. */
  ifAnyLane(write: () => void, isLive: Branch["isLive"] = everything): void {
    if (this.state.lanes === "some") return write();
    const enter = (): void => {
      this.state.lanes = "some";
      write();
    };
    this.fork(anyLane(this, this.state.mask), enter, () => (this.state.lanes = "none"), isLive);
  }

  branch(test: Value, branch: Branch): void {
    const side = (outcome: boolean) => (): void => {
      this.learn(test, outcome);
      (outcome ? branch.then : branch.otherwise).write();
    };
    const together = (): void => this.fork(baseOf(test), side(true), side(false), branch.isLive);
    const known = knownValue(test);
    if (known !== undefined) side(known !== 0n)();
    else if (isUniform(test)) together();
    else if (test.ramp && branch.worthCopying && !this.state.mask && this.copies < mostNestedCopies) {
      this.copies++;
      this.fork(test.ramp.when, together, () => this.branchByMask(test, branch), branch.isLive);
      this.copies--;
    } else this.branchByMask(test, branch);
  }

  private branchByMask(test: Value, { then, otherwise, isLive }: Branch): void {
    const entry = this.state;
    const holds = vectorOf(this, test);
    const run = ({ write, harmless }: Side, outcome: boolean): { end: State; intact: boolean } => {
      const mask = restrict(this, entry.mask, outcome ? holds : negation(this.fn, holds));
      this.state = copyState(entry, { mask, lanes: "maybe", parked: new Map(this.state.parked) });
      this.learn(test, outcome);
      if (harmless) write();
      else this.ifAnyLane(write, isLive);
      return { end: this.state, intact: this.running && this.state.mask === mask };
    };
    const [yes, no] = [run(then, true), run(otherwise, false)];
    const { parked } = no.end;
    if (yes.end.lanes === "none" || no.end.lanes === "none") {
      this.state = { ...(yes.end.lanes === "none" ? no.end : yes.end), parked };
      return;
    }
    this.state = copyState(entry, { parked });
    for (const [key, { type }] of new Map([...yes.end.variables, ...no.end.variables])) {
      const held = ({ variables }: State): Value => variables.get(key) ?? constantValue(0, type);
      if (isLive(key)) this.state.variables.set(key, selectValue(this, test, held(yes.end), held(no.end)));
    }
    if (yes.intact && no.intact) return;
    this.state.mask = binary(this.fn, "or", required(yes.end.mask), required(no.end.mask));
    this.state.lanes = "maybe";
  }

  /** Keeps what some lanes hold until the others arrive at the target too. */
  park(target: Target, leaving: Mask): void {
    const { parked } = this.state;
    const mask = maskVector(this, leaving);
    for (const [variable, type] of target.carried) {
      const key = `${target.name} ${variable}`;
      const [value, earlier] = [this.read(variable, type), parked.get(key)];
      const range = hull(value.range, earlier?.range ?? value.range);
      const held = (source: Value): Operand => vectorOf(this, source, narrowest(type, range));
      parked.set(key, {
        type,
        range,
        vector: earlier ? choose(this.fn, mask, held(value), held(earlier)) : held(value),
      });
    }
    if (!target.traits.leaky) return;
    const earlier = parked.get(target.name)?.vector;
    parked.set(
      target.name,
      fromOperand(earlier ? binary(this.fn, "or", earlier, mask) : mask, wholeRange("bool")),
    );
  }

  /** Sends the active lanes to the innermost target of a kind. */
  jump(kind: Target["kind"]): void {
    const depth = this.targets.findLastIndex((target) => target.kind === kind);
    const target = required(this.targets[depth], `the target of a ${kind}`);
    const takesAll = this.state.mask === target.mask;
    if (!takesAll) {
      target.traits.staggered = true;
      for (const { traits, kind: passed } of this.targets.slice(depth + 1)) {
        traits.leaky = true;
        traits.staggered ||= passed === "break";
      }
    }
    if (target.traits.staggered && kind !== "return") this.park(target, this.state.mask);
    if (takesAll) this.leaveBy(target.edges);
    else
      Object.assign(this.state, {
        lanes: "none",
        mask: this.fn.like({ type: "bool", lanes: this.lanes }, false),
      });
  }

  /** Starts the code after a target. `entry` is the state before the first jump to it could happen. */
  land(target: Target, entry: State): void {
    const { name, carried, traits, edges } = target;
    const arrived = joinEdges(this, entry, edges, (key) => !traits.staggered && carried.has(key));
    this.state = arrived;
    if (!traits.staggered || arrived.lanes === "gone") return;
    const take = (key: string): Value | undefined => {
      const value = arrived.parked.get(key);
      arrived.parked.delete(key);
      return value;
    };
    this.state = copyState(entry, { parked: arrived.parked });
    for (const variable of carried.keys()) {
      const value = take(`${name} ${variable}`);
      if (value) this.state.variables.set(variable, value);
    }
    if (!traits.leaky) return;
    const mask = take(name)?.vector;
    this.state.mask = { ...(mask ?? this.fn.like({ type: "bool", lanes: this.lanes }, false)) };
    this.state.lanes = mask ? "maybe" : "none";
  }
}
