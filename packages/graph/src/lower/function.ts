import {
  annotate,
  diagnostic,
  refuse,
  type ast,
  type Diagnostic,
  type NodeBase,
  type Origin,
} from "@warploom/ir";
import { ifSet } from "../catalog/define.ts";
import type { CatalogEntry, InputSpec, NodeReader, StatementReader } from "../catalog/types.ts";
import { graphLimits } from "../document/limits.ts";
import { nodeOf, own, postOrder, stackOf, statementPlaces } from "../document/queries.ts";
import type { Id, Wire } from "../document/types.ts";
import { checkNode } from "./check.ts";
import type { Flow } from "./flow.ts";
import { readerOf } from "./reader.ts";
import type { Reuse } from "./reuse.ts";

/** How often a node may be lowered on average, before the function is refused as too tangled. */
const MAX_COPIES = 50;
const FREE_COPIES = 20_000;

export function withNote<N extends NodeBase>(node: N, note: string | undefined): N {
  return note ? annotate(node, "comment", note) : node;
}

/**
 * Lowers one function. A statement evaluates its inputs when it runs: first the values that are kept in
 * temporaries, then itself. A later statement reuses a temporary only if nothing can have changed its value.
 */
export class FunctionLowering {
  private readonly flow: Flow;
  private readonly report: (diagnostic: Diagnostic) => void;
  /** The outputs that can be read at this point without evaluating anything. */
  private visible = new Map<Id, ast.Name | ast.TempLoad>();
  /** The keys of `visible`, oldest first, so that a scope can drop its own. */
  private added: Id[] = [];
  private readonly tempIds = new Set<string>();
  private line: number | undefined;
  private depth = 0;
  private reported = 0;
  private budget: number;

  constructor(flow: Flow, report: (diagnostic: Diagnostic) => void) {
    this.flow = flow;
    this.report = (problem) => {
      this.reported++;
      report(problem);
    };
    this.budget = FREE_COPIES + MAX_COPIES * Object.keys(flow.fn.nodes).length;
  }

  /** `floating` values are evaluated at the end, so that inference gives them types. */
  body(floating: readonly Id[], reuse?: Reuse): ast.Stmt[] {
    const body = this.flow.fn.body.flatMap((id) => reuse?.lowered.get(id) ?? this.outermost(id, reuse));
    this.line = undefined;
    const extra = floating.flatMap((id): ast.Stmt[] => [
      ...this.prepare([id]),
      { kind: "MaybeUnused", value: this.value(id), at: { node: id } },
    ]);
    const end = body.at(-1)?.kind === "Return" ? body.length - 1 : body.length;
    return [...body.slice(0, end), ...extra, ...body.slice(end)];
  }

  private outermost(id: Id, reuse?: Reuse): ast.Stmt[] {
    const before = this.reported + this.tempIds.size;
    const lowered = this.statement(id);
    if (this.reported + this.tempIds.size === before) reuse?.remember(id, lowered);
    return lowered;
  }

  private statement(id: Id): ast.Stmt[] {
    const { flow } = this;
    const node = nodeOf(flow.fn, id);
    this.line = node.line;
    const entry = this.entryOf(id);
    if (entry?.role !== "statement") {
      if (entry)
        this.fail(
          "invalid-node",
          `${entry.title} is not a statement. Take it out of the stack.`,
          this.originOf(id),
        );
      return [];
    }
    const mark = this.added.length;
    const prelude = this.prepare(flow.sources(id, false));
    let handedOver = false;
    const base = this.reader(id);
    // A frame's inputs are read before its stacks are lowered, so its changeable values can be dropped then.
    const reader: StatementReader = {
      ...base,
      stack: (name) => {
        this.dropChangeable(mark, id);
        if (entry.frame === "loop" && entry.outputs.length > 0) this.show(id, this.targetOf(id, base));
        return this.stack(stackOf(flow.fn, id, name), entry.frame === "function");
      },
      yields: (result, setting) => {
        const { at } = base;
        const value = { ...result, at: { ...result.at, ...ifSet("output", entry.outputs[0]?.name) } };
        if (base.setting(setting) !== "")
          return [{ kind: "Assign", target: base.formula(setting), value, at }];
        handedOver = true;
        return [flow.isWired(id) ? this.keep(id, value) : { kind: "MaybeUnused", value, at }];
      },
    };
    const lowered = [entry.lower(reader)].flat();
    this.dropChangeable(mark, id);
    if (entry.frame) this.visible.delete(id);
    if (!handedOver && !entry.frame && entry.outputs.length > 0 && flow.isWired(id)) {
      lowered.push(...this.handOver(id, base));
    }
    const [first, ...rest] = [...prelude, ...lowered];
    return first ? [withNote(first, node.note), ...rest] : [];
  }

  /** Wires carry the value that a statement assigned, even if the variable changes afterwards. */
  private handOver(id: Id, reader: NodeReader): ast.Stmt[] {
    const target = this.targetOf(id, reader);
    const settled =
      target.kind === "Name" &&
      this.flow.assignments.get(target.name)?.length === 1 &&
      !this.flow.isParameter(target.name);
    const isArray = this.flow.portsOf(id).outputs[0]?.kind === "array";
    if (!settled && !isArray) return [this.keep(id, target)];
    this.show(id, target);
    return [];
  }

  private targetOf(id: Id, reader: NodeReader): ast.Expr {
    const target = this.flow.portsOf(id).settings.find(({ kind }) => kind === "target");
    return reader.formula(target?.name ?? "name");
  }

  private stack(ids: readonly Id[], isFunction: boolean): ast.Stmt[] {
    const { visible, added, line } = this;
    const mark = added.length;
    if (isFunction) {
      this.visible = new Map([...visible].filter(([, read]) => read.kind === "Name"));
      this.added = [];
    }
    const statements = ids.flatMap((id) => this.statement(id));
    this.visible = visible;
    this.added = added;
    this.line = line;
    this.drop(mark, () => true);
    return statements;
  }

  /** Evaluates into temporaries the kept values that `roots` always need. */
  private prepare(roots: readonly Id[]): ast.Stmt[] {
    const { flow } = this;
    const seen = new Set<Id>();
    const needs = (id: Id): readonly Id[] => (this.visible.has(id) ? [] : flow.facts(id).needs);
    return roots
      .flatMap((root) => postOrder(root, needs, seen))
      .filter((id) => flow.facts(id).kept && !this.visible.has(id))
      .sort((a, b) => flow.facts(a).rank - flow.facts(b).rank)
      .map((id) => this.keep(id, this.value(id)));
  }

  private keep(id: Id, value: ast.Expr): ast.TempStore {
    let name = id;
    while (this.tempIds.has(name)) name = `${name}_${this.tempIds.size}`;
    this.tempIds.add(name);
    const temp: ast.Temp = { kind: "Temp", id: name };
    const at = this.originOf(id);
    this.show(id, { kind: "TempLoad", temp, at });
    return { kind: "TempStore", temp, value, at };
  }

  private show(id: Id, read: ast.Expr): void {
    if (read.kind !== "Name" && read.kind !== "TempLoad") return;
    this.visible.set(id, read);
    this.added.push(id);
  }

  /** A value outlives its statement only if every write to what it reads stands above that statement. */
  private dropChangeable(mark: number, statement: Id): void {
    const order = statementPlaces(this.flow.fn).get(statement)?.order ?? 0;
    this.drop(mark, (id) => (this.flow.values.get(id)?.lastChange ?? -1) >= order);
  }

  private drop(mark: number, leaves: (id: Id) => boolean): void {
    for (const id of this.added.splice(mark)) {
      if (leaves(id)) this.visible.delete(id);
      else this.added.push(id);
    }
  }

  private value(id: Id): ast.Expr {
    const known = this.visible.get(id);
    if (known) return known;
    const at = this.originOf(id);
    const entry = this.entryOf(id);
    if (entry?.role !== "value") {
      if (entry)
        this.fail("invalid-node", `${entry.title} gives a value only from a place in the stack.`, at);
      return { kind: "BadValue", at };
    }
    if (--this.budget < 0 || this.depth >= graphLimits.valueDepth) {
      refuse(
        "graph-limit",
        "Too many values here are evaluated only on a condition. Set a variable to some of them first.",
        at,
      );
    }
    this.depth++;
    const value = entry.lower(this.reader(id));
    this.depth--;
    return { ...value, at: { ...value.at, output: "value" } };
  }

  private follow(consumer: Id, wire: Wire, input: InputSpec, at: Origin): ast.Expr {
    const { flow } = this;
    const source = own(flow.fn.nodes, wire.from);
    if (!source)
      return this.fail(
        "invalid-wire",
        `This wire comes from ${wire.from}, which is not in this function.`,
        at,
      );
    if (
      flow.catalog.has(source.type) &&
      !flow.portsOf(wire.from).outputs.some(({ name }) => name === wire.output)
    ) {
      return this.fail(
        "invalid-wire",
        `This wire comes from an output ${wire.output}, which ${wire.from} lacks.`,
        at,
      );
    }
    if (statementPlaces(flow.fn).has(wire.from)) {
      const read = this.visible.get(wire.from);
      if (read) return { ...read, at };
      const message = `The output of ${wire.from} is visible only below it, in its own frame. Pass the value through a variable.`;
      return this.fail("out-of-scope", message, at);
    }
    if (flow.facts(wire.from).rank >= (flow.values.get(consumer)?.rank ?? Infinity)) {
      return this.fail(
        "cycle",
        "This value depends on itself. Remove a wire, or carry the value in a variable.",
        at,
      );
    }
    return input.lazy ? this.lazily(wire.from, at) : this.value(wire.from);
  }

  private lazily(id: Id, at: Origin): ast.Expr {
    const mark = this.added.length;
    const body = this.prepare([id]);
    const value = this.value(id);
    this.drop(mark, () => true);
    return body.length === 0 ? value : { kind: "Expression", body, value, at };
  }

  private reader(id: Id): NodeReader {
    return readerOf(nodeOf(this.flow.fn, id), this.flow.portsOf(id), this.originOf(id), {
      scope: this.flow.scope,
      follow: (wire, input, at) => this.follow(id, wire, input, at),
      report: this.report,
    });
  }

  private entryOf(id: Id): CatalogEntry | undefined {
    const node = nodeOf(this.flow.fn, id);
    const entry = this.flow.catalog.get(node.type);
    for (const problem of checkNode(node, entry, this.flow.portsOf(id)))
      this.report({ ...problem, ...this.originOf(id) });
    return entry;
  }

  private originOf(id: Id): Origin {
    const { fn } = this.flow;
    const line = nodeOf(fn, id).line ?? this.line;
    const at: Origin = line === undefined ? { node: id } : { node: id, line };
    return fn.file ? { ...at, file: fn.file } : at;
  }

  private fail(code: string, message: string, at: Origin): ast.BadValue {
    this.report(diagnostic("error", code, message, at));
    return { kind: "BadValue", at };
  }
}
