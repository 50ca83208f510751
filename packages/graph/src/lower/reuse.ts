/** An edit leaves most statements as they were. One that shares no wire with the others lowers as it did before. */
import type { ast } from "@warploom/ir";
import { portsOf } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import {
  consumers,
  nodeOf,
  own,
  postOrder,
  stacksOf,
  statementPlaces,
  wiresOf,
} from "../document/queries.ts";
import type { GraphDocument, GraphFunction, GraphNode, Id } from "../document/types.ts";
import { scopeKey } from "../formula/scope.ts";

/** A node in a statement, or one that feeds it. */
interface Member {
  readonly id: Id;
  readonly node: GraphNode;
  readonly placed: boolean;
  /** As text, where they can change with the rest of the document. */
  readonly ports: string | undefined;
}

interface Remembered {
  readonly id: Id;
  readonly context: string;
  readonly catalog: Catalog;
  readonly members: readonly Member[];
  readonly lowered: readonly ast.Stmt[];
}

const remembered = new WeakMap<GraphNode, Remembered>();

/** The statements of a function's body that need no lowering. */
export class Reuse {
  readonly lowered = new Map<Id, readonly ast.Stmt[]>();
  /** Those statements, and the ones inside them. */
  readonly covered = new Set<Id>();
  private readonly document: GraphDocument;
  private readonly fn: GraphFunction;
  private readonly catalog: Catalog;
  private readonly context: string;

  constructor(document: GraphDocument, fn: GraphFunction, catalog: Catalog) {
    this.document = document;
    this.fn = fn;
    this.catalog = catalog;
    this.context = `${scopeKey(document)(fn)} ${fn.file ?? ""}`;
    for (const id of fn.body) {
      const known = remembered.get(nodeOf(fn, id));
      if (known?.id !== id || known.context !== this.context || known.catalog !== catalog) continue;
      if (!this.holds(known.members)) continue;
      this.lowered.set(id, known.lowered);
      for (const member of known.members) if (member.placed) this.covered.add(member.id);
    }
  }

  /** For a statement that lowered with no diagnostic and no temporary. */
  remember(id: Id, lowered: readonly ast.Stmt[]): void {
    const { fn, context, catalog } = this;
    const places = statementPlaces(fn);
    const parts = (at: Id): Id[] => [
      ...stacksOf(nodeOf(fn, at)).flatMap(([, ids]) => ids),
      ...wiresOf(nodeOf(fn, at)).map(([, { from }]) => from),
    ];
    // A wire from another statement rules it out, and following those could cross the whole function.
    const isInside = (at: Id): boolean => Object.hasOwn(fn.nodes, at) && this.standsAlone(at, places.has(at));
    const ids = postOrder(id, (at) => (isInside(at) ? parts(at) : []));
    if (!ids.every(isInside)) return;
    const members = ids.map((at): Member => {
      const node = nodeOf(fn, at);
      const ports = catalog.get(node.type)?.refine && this.portsText(node);
      return { id: at, node, placed: places.has(at), ports };
    });
    remembered.set(nodeOf(fn, id), { id, context, catalog, members, lowered });
  }

  private holds(members: readonly Member[]): boolean {
    const places = statementPlaces(this.fn);
    return members.every(
      ({ id, node, placed, ports }) =>
        own(this.fn.nodes, id) === node &&
        places.has(id) === placed &&
        this.standsAlone(id, placed) &&
        (ports === undefined || ports === this.portsText(node)),
    );
  }

  /** A value feeds one input, and a statement none. */
  private standsAlone(id: Id, placed: boolean): boolean {
    return (consumers(this.fn).get(id)?.length ?? 0) === (placed ? 0 : 1);
  }

  private portsText(node: GraphNode): string {
    const { settings, inputs, outputs } = portsOf(this.document, node, this.catalog);
    return JSON.stringify([settings, inputs, outputs]);
  }
}
