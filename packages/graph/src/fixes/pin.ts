import type { Catalog } from "../catalog/types.ts";
import { idSource } from "../document/ids.ts";
import { commonStack, consumers, postOrder, stackOf, statementPlaces } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id } from "../document/types.ts";
import { spliceStack, withFunction, withNodes } from "../document/update.ts";
import { redirect } from "../edits/rewire.ts";
import { scopeOf, unusedName } from "../formula/scope.ts";
import { keepBeside } from "../layout/follow.ts";
import { accessOf } from "../lower/access.ts";

/** Reads a value once, into a variable ahead of the first statement that it feeds, and wires that to its users. */
export function pinValue(
  document: GraphDocument,
  fn: GraphFunction,
  id: Id,
  catalog: Catalog,
): GraphDocument | undefined {
  const places = statementPlaces(fn);
  const downstream = postOrder(id, (at) =>
    places.has(at) ? [] : (consumers(fn).get(at) ?? []).map(({ node }) => node),
  );
  const users = downstream.filter((at) => places.has(at));
  if (places.has(id) || users.length === 0) return undefined;
  const slot = commonStack(fn, users);
  // A load that only frames use may owe its safety to their conditions.
  const unguarded = stackOf(fn, slot.parent, slot.stack).some((statement) => users.includes(statement));
  if (!unguarded && accessOf(document, fn, id, catalog).volatile) return undefined;
  const pin = idSource(document)("set");
  const node = {
    type: "set",
    settings: { name: unusedName("pinned", scopeOf(document, fn)) },
    inputs: { value: { from: id, output: "value" } },
  };
  const rewired = withNodes(redirect(fn, id, { from: pin, output: "value" }), { [pin]: node });
  return keepBeside(document, withFunction(document, spliceStack(rewired, slot, 0, [pin])), fn.id, catalog);
}
