import { hasErrors } from "@warploom/ir";
import type { Analysis } from "../analysis/analyse.ts";
import { builtinCatalog } from "../catalog/catalog.ts";
import { ifSet } from "../catalog/define.ts";
import type { Catalog } from "../catalog/types.ts";
import { idSource } from "../document/ids.ts";
import { findFunction } from "../document/queries.ts";
import type { GraphDocument, GraphFunction } from "../document/types.ts";
import { withFunction } from "../document/update.ts";
import { withoutPorts } from "../formula/rewrite.ts";
import { scopeOf, unusedName } from "../formula/scope.ts";
import { lower } from "../lower/lower.ts";
import { functionRaiser } from "../raise/raise.ts";
import { loweredFunction, mergeFunction, settleMerge } from "../text/merge.ts";
import { makeAtomic } from "./atomic.ts";
import { addBarrier } from "./barrier.ts";
import { keepFloat32 } from "./float32.ts";
import { addGuard } from "./guard.ts";
import { pinValue } from "./pin.ts";
import type { Fix, Problem, Repair } from "./types.ts";

interface FixOptions {
  /** Gives the parameters' types, without which some fixes are not offered. */
  readonly analysis?: Analysis | undefined;
  readonly catalog?: Catalog | undefined;
}

/** By a problem's code, and for a race its remedy. */
const repairs = new Map<string, readonly [title: string, repair: Repair]>([
  ["out-of-bounds", ["Add the bounds guard", addGuard]],
  ["negative-index", ["Add the bounds guard", addGuard]],
  ["race barrier", ["Insert the barrier", addBarrier]],
  ["race loop-barrier", ["Insert the barrier", addBarrier]],
  ["race atomic", ["Make it atomic", makeAtomic]],
  ["float64-promotion", ["Keep float32", keepFloat32]],
]);

/** The edits that would mend a problem, the likeliest first. Most problems have none. */
export function fixesFor(document: GraphDocument, problem: Problem, options: FixOptions = {}): Fix[] {
  const { catalog = builtinCatalog } = options;
  const fn = findFunction(document, problem.node ?? "");
  if (!fn || problem.node === undefined) return [];
  if (problem.code === "changeable-read") {
    const pinned = pinValue(document, fn, problem.node, catalog);
    return pinned ? [{ title: "Pin the value", apply: () => pinned }] : [];
  }
  const [title, repair] = repairs.get([problem.code, problem.detail?.remedy ?? []].flat().join(" ")) ?? [];
  const apply = repair && prepare(document, fn, problem, repair, options.analysis, catalog);
  const fixes: Fix[] = title && apply ? [{ title, apply }] : [];
  if (problem.code === "float64-promotion" && document.rules === "numba") {
    fixes.push({ title: "Switch to the gpu rules", apply: () => ({ ...document, rules: "gpu" }) });
  }
  return fixes;
}

/** A repair works on the AST, and the graph follows it as it follows an edit of its text. */
function prepare(
  document: GraphDocument,
  fn: GraphFunction,
  problem: Problem,
  repair: Repair,
  analysis: Analysis | undefined,
  catalog: Catalog,
): Fix["apply"] | undefined {
  const { module, diagnostics } = lower(document, { catalog, spellOut: true });
  if (hasErrors(diagnostics.filter(({ node }) => findFunction(document, node ?? "") === fn)))
    return undefined;
  const lowered = loweredFunction(module, fn);
  const scope = scopeOf(document, fn);
  const added = new Set<string>();
  const body = repair({
    problem,
    fn: { ...lowered, body: lowered.body.map(withoutPorts) },
    typeOfParameter: (name) => analysis?.typeOf(fn.id, name, "output"),
    unusedName(base) {
      const name = unusedName(base, { has: (other) => scope.has(other) || added.has(other) });
      added.add(name);
      return name;
    },
  });
  if (!body) return undefined;
  return () => {
    const definition = { fn: { ...lowered, body }, ...ifSet("methodOf", fn.methodOf) };
    const merged = mergeFunction(
      fn,
      lowered,
      definition,
      functionRaiser(module, catalog, idSource(document)),
    );
    return settleMerge(document, withFunction(document, merged), merged, catalog);
  };
}
