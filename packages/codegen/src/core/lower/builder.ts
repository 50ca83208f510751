import { required, type Origin, type Program, type ScalarName, type Type } from "@warploom/ir";
import { assign, constant, Ids, select, when } from "../build.ts";
import type { CoreOptions, DeviceFunction, Expr, Stmt, Variable } from "../ir.ts";
import { readsAny } from "../walk.ts";
import {
  extentName,
  leavesOf,
  makeValue,
  mapLeaves,
  mapViews,
  scalar,
  viewsOf,
  type Value,
  type View,
} from "./values.ts";

/** Collects the statements that lowering makes, and keeps pending expressions from drifting over them. */
export class Builder {
  readonly program: Program;
  readonly options: CoreOptions;
  readonly indexType: "int32" | "int64";
  readonly ids = new Ids();
  /** By what they were specialised for. */
  readonly functions = new Map<string, DeviceFunction>();
  /** By the id of the allocation or the constant array. */
  readonly arrays = new Map<string, View>();
  /** The origin of the statements being made. */
  at: Origin;
  private block: Stmt[] = [];
  /** Counts the statements that may change what an expression made earlier would yield. */
  private effects = 0;
  private readonly unchanging = new Set<number>();

  constructor(program: Program, options: CoreOptions) {
    this.program = program;
    this.options = options;
    this.indexType = program.indexType.name === "int64" ? "int64" : "int32";
    this.at = program.kernel.at;
  }

  index(value: number): Expr {
    return constant(value, this.indexType);
  }

  /** For a statement that changes neither memory nor a variable that an earlier expression can read. */
  emit(...stmts: readonly Stmt[]): void {
    for (const stmt of stmts) this.block.push(stmt);
  }

  effect(stmt: Stmt): void {
    this.effects++;
    this.block.push(stmt);
  }

  collect<T>(build: () => T): { block: Stmt[]; value: T } {
    const outer = this.block;
    const block: Stmt[] = (this.block = []);
    const value = build();
    this.block = outer;
    return { block, value };
  }

  /** For the body of a function, which is no effect where it happens to be lowered. */
  collectApart<T>(build: () => T): { block: Stmt[]; value: T } {
    const { effects, at } = this;
    const collected = this.collect(build);
    Object.assign(this, { effects, at });
    return collected;
  }

  /** A variable that keeps its value once it has one. */
  fixed(name: string, type: ScalarName): Variable {
    const variable = this.ids.variable(name, type);
    this.unchanging.add(variable.id);
    return variable;
  }

  /** Makes an expression cheap to use several times. */
  share(expr: Expr, name = "value"): Expr {
    return expr.kind === "const" || expr.kind === "variable" || expr.kind === "position"
      ? expr
      : this.copy(expr, name);
  }

  /** Evaluates a value now, so that later statements do not change it. */
  pin(value: Value, name = "value"): Value {
    return mapLeaves(value, (leaf) =>
      leaf.kind === "variable" && !this.unchanging.has(leaf.id)
        ? this.copy(leaf, `old_${leaf.name}`)
        : this.share(leaf, name),
    );
  }

  private copy(expr: Expr, name: string): Variable {
    const variable = this.fixed(name, expr.type);
    this.emit(assign(variable, expr, this.at));
    return variable;
  }

  /** Lowers operands from left to right. */
  sequence<T>(items: readonly T[], lower: (item: T) => Value): Value[] {
    let values: Value[] = [];
    for (const item of items) {
      const before = this.effects;
      const { block, value } = this.collect(() => lower(item));
      if (this.effects !== before) values = values.map((earlier) => this.pin(earlier));
      this.emit(...block);
      values.push(value);
    }
    return values;
  }

  /** Variables for every part of a type. Its views name no buffer until `store` gives them one. */
  storage(type: Type, name: string, temporary = true): Value {
    const part = (text: string): Variable => this.ids.variable(text, this.indexType);
    return makeValue(type, name, {
      scalar: (text, leafType) => this.ids.variable(text, leafType, temporary),
      view: (text, { ndim }) => ({
        kind: "view",
        buffers: [],
        selector: this.ids.variable(`${text}_which`, "int32"),
        offset: part(`${text}_offset`),
        extents: Array.from({ length: ndim }, (_, axis) => part(extentName(text, axis, ndim))),
        strides: Array.from({ length: ndim }, (_, axis) => part(`${text}_stride${axis}`)),
      }),
    });
  }

  /** Assigns all parts at once. Gives the storage back, with views that may also name the value's buffers. */
  store(storage: Value, value: Value): Value {
    const targets = leavesOf(storage) as Variable[];
    const overwritten = new Set<number>();
    const sources = leavesOf(value).map((leaf, i) => {
      const target = required(targets[i]);
      const source = readsAny(leaf, overwritten) ? this.copy(leaf, `new_${target.name}`) : leaf;
      overwritten.add(target.id);
      return source;
    });
    targets.forEach((target, i) => this.effect(assign(target, required(sources[i]), this.at)));
    const stored = viewsOf(value);
    return mapViews(storage, (view) => ({
      ...view,
      buffers: [...new Set([...view.buffers, ...required(stored.shift()).buffers])],
    }));
  }

  /** Evaluates only the side that the test chooses. */
  choose(test: Expr, type: Type, then: () => Value, otherwise: () => Value): Value {
    if (test.kind === "const") return test.value ? then() : otherwise();
    const sides = [this.collect(then), this.collect(otherwise)] as const;
    const [yes, no] = sides;
    if (
      sides.every(
        ({ block, value }) => block.length === 0 && value.kind !== "aggregate" && value.kind !== "view",
      )
    ) {
      return select(test, scalar(yes.value), scalar(no.value));
    }
    let result = this.storage(type, "chosen");
    const { effects } = this;
    for (const { block, value } of sides) {
      const stored = this.collect(() => this.store(result, value));
      result = stored.value;
      block.push(...stored.block);
    }
    this.effects = effects;
    this.emit(when(test, yes.block, this.at, no.block));
    return result;
  }
}
