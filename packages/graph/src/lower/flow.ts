import { required } from "@warploom/ir";
import { portsOf } from "../catalog/catalog.ts";
import type { Catalog, Ports } from "../catalog/types.ts";
import {
  append,
  consumers,
  isWire,
  nodeOf,
  own,
  postOrder,
  statementPlaces,
  valueSources,
  wiresOf,
} from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id } from "../document/types.ts";
import type { Scope } from "../formula/read.ts";
import { scopeOf } from "../formula/scope.ts";
import { accessOf, type Access } from "./access.ts";

/** An expression this deep is cut by a temporary, so that no later pass needs a deep call stack. */
const MAX_INLINE_DEPTH = 24;
/** A constant this small is written out at each use, so that it stays a constant, and a literal stays untyped. */
const MAX_COPIED_CONSTANT = 32;
/** For reading, a shared value this small is written out at each use. */
const MAX_SPELLED_OUT = 24;
/** The nodes that read memory, but do nothing when they are evaluated twice. */
const REPEATABLE = new Set(["load", "view", "tuple", "field", "construct", "min", "max"]);

interface FlowOptions {
  readonly catalog: Catalog;
  /** Values that no statement uses, but that are lowered all the same. */
  readonly floating: readonly Id[];
  readonly spellOut: boolean;
  /** Statements whose values are of no interest. What they write still counts. */
  readonly skipped?: ReadonlySet<Id>;
}

interface ValueFacts {
  /** Its place in an order that has each value after its inputs. */
  readonly rank: number;
  /** It is evaluated into a temporary, because it is used more than once or ends a deep expression. */
  readonly kept: boolean;
  /** The last statement that can change its result; Infinity if anything can. */
  readonly lastChange: number;
  /** The values that are evaluated whenever it is. */
  readonly needs: readonly Id[];
  readonly depth: number;
  /** How many nodes its expression has, counting a kept value as one. */
  readonly size: number;
  /** Evaluating its expression twice in one statement does no more than evaluating it once. */
  readonly repeatable: boolean;
  /** How many nodes it has when written out, if it is a compile-time constant; else Infinity. */
  readonly constantSize: number;
}

/** What lowering must know of a function's data flow. It takes time linear in the function's size. */
export class Flow {
  readonly document: GraphDocument;
  readonly fn: GraphFunction;
  readonly catalog: Catalog;
  readonly scope: Scope;
  /** The values in use, each after its inputs. */
  readonly values = new Map<Id, ValueFacts>();
  /** For each variable, the numbers of the statements that assign to it, in order. */
  readonly assignments = new Map<string, number[]>();
  /** For each array, the numbers of the statements that store in it. */
  readonly stores = new Map<string, number[]>();
  private readonly ports = new Map<Id, Ports>();
  private readonly accesses = new Map<Id, Access>();
  private readonly uses = new Map<Id, number>();
  private readonly parameters: ReadonlySet<string>;
  private readonly spellOut: boolean;

  constructor(
    document: GraphDocument,
    fn: GraphFunction,
    { catalog, floating, spellOut, skipped }: FlowOptions,
  ) {
    this.spellOut = spellOut;
    this.document = document;
    this.fn = fn;
    this.catalog = catalog;
    this.scope = scopeOf(document, fn);
    this.parameters = new Set(fn.parameters.map(({ name }) => name));
    const places = statementPlaces(fn);
    for (const [id, { order }] of places) this.noteWrites(id, order);
    const seen = new Set<Id>();
    const order = [...places.keys(), ...floating]
      .filter((id) => !skipped?.has(id))
      .flatMap((root) => postOrder(root, (id) => valueSources(fn, id), seen));
    for (const id of order) this.countUses(id);
    for (const id of order) if (!places.has(id)) this.values.set(id, this.factsOf(id));
  }

  portsOf(id: Id): Ports {
    let ports = this.ports.get(id);
    if (!ports) this.ports.set(id, (ports = portsOf(this.document, nodeOf(this.fn, id), this.catalog)));
    return ports;
  }

  accessOf(id: Id): Access {
    let access = this.accesses.get(id);
    if (!access) this.accesses.set(id, (access = accessOf(this.document, this.fn, id, this.catalog)));
    return access;
  }

  facts(id: Id): ValueFacts {
    return required(this.values.get(id), id);
  }

  /** Whether any value in use feeds more than one input. */
  get sharesValues(): boolean {
    return [...this.uses].some(([id, count]) => count > 1 && this.values.has(id));
  }

  isWired(id: Id): boolean {
    return consumers(this.fn).has(id);
  }

  isParameter(name: string): boolean {
    return this.parameters.has(name);
  }

  /** The values wired to a node's eager inputs, or to its lazy ones. A wire that closes a cycle is left out. */
  sources(id: Id, lazy: boolean): Id[] {
    const { inputs } = nodeOf(this.fn, id);
    const rank = this.values.get(id)?.rank ?? Infinity;
    const found: Id[] = [];
    for (const port of this.portsOf(id).inputs) {
      const source = (port.lazy ?? false) === lazy ? own(inputs, port.name) : undefined;
      if (isWire(source) && (this.values.get(source.from)?.rank ?? Infinity) < rank) found.push(source.from);
    }
    return found;
  }

  private noteWrites(id: Id, order: number): void {
    const { assigns, stores } = this.accessOf(id);
    for (const name of assigns) append(this.assignments, name, order);
    for (const name of stores) append(this.stores, name, order);
  }

  private countUses(id: Id): void {
    for (const port of this.portsOf(id).inputs) {
      const source = own(nodeOf(this.fn, id).inputs, port.name);
      if (isWire(source))
        this.uses.set(source.from, (this.uses.get(source.from) ?? 0) + (port.reused ? 2 : 1));
    }
  }

  private factsOf(id: Id): ValueFacts {
    const { reads, volatile } = this.accessOf(id);
    const node = nodeOf(this.fn, id);
    const eager = this.sources(id, false);
    const lazy = this.sources(id, true);
    const inputs = [...eager, ...lazy].map((source) => this.facts(source));
    const statements = wiresOf(node).filter(([, { from }]) => !this.values.has(from));
    const names = [
      ...reads,
      ...statements.flatMap(([, { from }]) => (own(this.fn.nodes, from) ? this.accessOf(from).assigns : [])),
    ];

    const isPosition = this.catalog.get(node.type)?.category === "Position";
    const atRunTime =
      isPosition ||
      (volatile && node.type !== "tuple") ||
      statements.length > 0 ||
      reads.some((name) => this.parameters.has(name) || this.assignments.has(name));
    const constantSize = atRunTime ? Infinity : inputs.reduce((sum, input) => sum + input.constantSize, 1);
    const size = inputs.reduce((sum, input) => sum + (input.kept ? 1 : input.size), 1);
    const repeatable =
      (!volatile || REPEATABLE.has(node.type)) && inputs.every((input) => input.kept || input.repeatable);
    const copied =
      constantSize <= MAX_COPIED_CONSTANT ||
      isPosition ||
      (node.type === "variable" && !volatile) ||
      (this.spellOut && repeatable && size <= MAX_SPELLED_OUT);
    const depth = 1 + Math.max(0, ...inputs.map((input) => (input.kept ? 0 : input.depth)));
    return {
      rank: this.values.size,
      kept: !copied && ((this.uses.get(id) ?? 0) > 1 || depth >= MAX_INLINE_DEPTH),
      lastChange: volatile
        ? Infinity
        : Math.max(
            -1,
            ...inputs.map((input) => input.lastChange),
            ...names.map((name) => this.lastWrite(name)),
          ),
      needs: node.type === "select" ? [...eager, ...this.commonNeeds(lazy)] : eager,
      depth,
      size,
      repeatable,
      constantSize,
    };
  }

  private lastWrite(name: string): number {
    return this.assignments.get(name)?.at(-1) ?? -1;
  }

  /** What both sides of a Select need is evaluated once, ahead of it. Else a chain of them would double at each. */
  private commonNeeds(sides: readonly Id[]): Id[] {
    const [first, second] = sides.map((side) =>
      postOrder(side, (id) => (this.facts(id).kept ? [] : this.facts(id).needs)).filter(
        (id) => this.facts(id).kept,
      ),
    );
    const others = new Set(second);
    return first?.filter((id) => others.has(id)) ?? [];
  }
}
