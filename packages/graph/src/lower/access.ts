import type { ast } from "@warploom/ir";
import { portsOf, settingOf } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import { isWire, nodeOf, own, statementPlaces } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, GraphNode, Id } from "../document/types.ts";
import {
  namesInTarget,
  namesRead,
  parseCached,
  parseIndex,
  touchesMemory,
  type Scope,
} from "../formula/read.ts";
import { namesBound, scopeKey, scopeOf, targetText } from "../formula/scope.ts";

/** What one node reads and writes by itself, leaving aside what is wired to it. */
export interface Access {
  readonly reads: readonly string[];
  /** It reads memory, talks to other threads or calls a function. */
  readonly volatile: boolean;
  /** Variables that it defines or assigns. */
  readonly assigns: readonly string[];
  /** The array that it stores in, if that is known by name. */
  readonly stores: readonly string[];
}

type FormulaAccess = Pick<Access, "reads" | "volatile">;

/** An edit leaves nearly every node, and the names around it, as they were. */
const known = new WeakMap<
  GraphNode,
  { names: string; catalog: Catalog; placed: boolean; access: FormulaAccess }
>();

export function accessOf(document: GraphDocument, fn: GraphFunction, id: Id, catalog: Catalog): Access {
  const node = nodeOf(fn, id);
  const [names, placed] = [scopeKey(document)(fn), statementPlaces(fn).has(id)];
  let cached = known.get(node);
  if (cached?.names !== names || cached.catalog !== catalog || cached.placed !== placed)
    known.set(node, (cached = { names, catalog, placed, access: formulaAccess(document, fn, id, catalog) }));
  const entry = catalog.get(node.type);
  const array = entry?.role === "statement" && entry.writes === "array" ? arrayNameOf(fn, node) : undefined;
  const { reads, volatile } = cached.access;
  return {
    reads,
    volatile,
    assigns: placed ? namesBound(node) : [],
    stores: array === undefined ? [] : [array],
  };
}

function formulaAccess(document: GraphDocument, fn: GraphFunction, id: Id, catalog: Catalog): FormulaAccess {
  const node = nodeOf(fn, id);
  const entry = catalog.get(node.type);
  const ports = portsOf(document, node, catalog);
  const scope = scopeOf(document, fn);
  const standIns = node.type === "formula" ? ports.inputs.map(({ name }) => name) : [];
  const inner: Scope = { has: (name) => standIns.includes(name) || scope.has(name) };
  const settings = ports.settings
    .filter(({ kind }) => kind === "formula")
    .flatMap((spec) => parseCached(String(settingOf(node, spec)), inner).expression ?? []);
  const inputs = inputFormulas(node, scope);
  const namesIn = (formulas: ast.Expr[]): string[] =>
    formulas.flatMap((formula) => [...namesRead(formula).keys()]);
  const target = statementPlaces(fn).has(id) ? parseCached(targetText(node), scope).expression : undefined;
  const updated = target ? readParts(target, (own(node.settings, "operator") ?? "=") !== "=") : [];
  return {
    reads: [
      ...namesIn(settings).filter((name) => !standIns.includes(name)),
      ...namesIn([...inputs, ...updated]),
    ],
    volatile: !(entry?.role === "value" && entry.pure) || [...inputs, ...settings].some(touchesMemory),
  };
}

/** The variable behind a node's `array` input, whether it is typed in or wired from a node that names it. */
export function arrayNameOf(fn: GraphFunction, node: GraphNode): string | undefined {
  const source = own(node.inputs, "array");
  const text = isWire(source) ? own(own(fn.nodes, source.from)?.settings, "name") : source;
  return text ? namesInTarget(String(text))[0] : undefined;
}

/** What an assignment reads of its own target: all of it in `x += 1` or `p.x = 1`, none in `x = 1`. */
function readParts(target: ast.Expr, updates: boolean): ast.Expr[] {
  if (target.kind === "Tuple") return target.items.flatMap((item) => readParts(item, updates));
  return target.kind === "Name" && !updates ? [] : [target];
}

function inputFormulas(node: GraphNode, scope: Scope): ast.Expr[] {
  return Object.entries(node.inputs ?? {}).flatMap(([name, source]): ast.Expr[] => {
    if (isWire(source)) return [];
    const subscript = name === "index" ? parseIndex(source, scope).subscript : undefined;
    if (!subscript) return [parseCached(source, scope).expression ?? []].flat();
    return subscript.indices.flatMap((index) =>
      index.kind === "Slice" ? [index.start ?? [], index.stop ?? [], index.step ?? []].flat() : [index],
    );
  });
}
