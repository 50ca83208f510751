import { query, type ast, type NodeBase } from "@warploom/ir";
import { ifSet } from "../catalog/define.ts";
import type { Catalog } from "../catalog/types.ts";
import type { IdSource } from "../document/ids.ts";
import type { GraphNode, Id, Input, Setting, Wire } from "../document/types.ts";
import { patched, tidied } from "../document/update.ts";
import type { Scope } from "../formula/read.ts";

type Loose<T> = Readonly<Record<string, T | undefined>>;

/** A node in the making. Settings at their defaults and empty inputs are left out of the result. */
export interface Draft {
  readonly type: string;
  readonly settings?: Loose<Setting> | undefined;
  readonly inputs?: Loose<Input> | undefined;
  readonly stacks?: GraphNode["stacks"];
  readonly note?: string;
}

/** What raising a function needs to know of the module around it. */
export interface Surroundings {
  readonly catalog: Catalog;
  readonly nextId: IdSource;
  /** The user's names, in the function and outside it. */
  readonly scope: Scope;
  /** How many arguments the module's function or struct of this name takes, unless a variable hides it. */
  arity(name: string): number | undefined;
  isStruct(name: string): boolean;
  /** Whether calling the name may do more than give a value. */
  hasEffects(name: string): boolean;
}

/** What is left of an earlier version of the function, to be used in place of new nodes. */
export interface Reuse {
  /** The id for a statement, and its old node if it says the same as before. */
  statement(statement: ast.Stmt): { readonly id: Id; readonly unchanged?: GraphNode } | undefined;
  /** Takes the old value that computes exactly this. */
  take(expression: ast.Expr): Wire | undefined;
  /** Whether there is an old value for some part of this. */
  hasPartOf(expression: ast.Expr): boolean;
}

export function noteOf(node: NodeBase): string {
  return String(query(node, "comment") ?? "");
}

/** Collects the nodes of one function. */
export class Builder {
  readonly nodes: Record<Id, GraphNode> = {};
  readonly around: Surroundings;
  readonly reuse: Reuse | undefined;
  /** The line of the statement being raised. A value stores its own only if that differs. */
  line: number | undefined;

  constructor(around: Surroundings, reuse?: Reuse) {
    this.reuse = reuse;
    this.around = around;
  }

  add(
    { type, settings, inputs, stacks, note }: Draft,
    line: NodeBase["at"]["line"],
    id = this.around.nextId(type),
  ): Id {
    const specs = this.around.catalog.get(type)?.settings ?? [];
    const defaults = specs.filter((spec) => spec.kind !== "count" && settings?.[spec.name] === spec.default);
    this.nodes[id] = tidied({
      type,
      settings: patched(
        {},
        { ...settings, ...Object.fromEntries(defaults.map(({ name }) => [name, undefined])) },
      ),
      inputs: patched({}, inputs ?? {}),
      ...ifSet("stacks", stacks),
      ...ifSet("note", note),
      ...ifSet("line", line),
    });
    return id;
  }
}
