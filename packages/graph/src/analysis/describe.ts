import type { ast } from "@warploom/ir";
import { printExpression } from "@warploom/python";
import { builtinCatalog } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import {
  framesAround,
  functionOf,
  isWire,
  nodeOf,
  own,
  statementOf,
  statementPlaces,
} from "../document/queries.ts";
import type { GraphDocument, Id, InputRef } from "../document/types.ts";
import { rewrite } from "../formula/rewrite.ts";
import { globalNames, innerParameters, namesBound } from "../formula/scope.ts";
import { inlineReader } from "../lower/inline.ts";

const MAX_PREVIEWED_NODES = 16;

/** What flows into an input, in Python's syntax. What is missing, or too far upstream, is `…`. */
export function previewOf(
  document: GraphDocument,
  { node, input }: InputRef,
  catalog: Catalog = builtinCatalog,
): string {
  const fn = functionOf(document, node);
  const source = own(nodeOf(fn, node).inputs, input) ?? "";
  if (!isWire(source)) return source;
  let budget = MAX_PREVIEWED_NODES;
  const gap: ast.Expr = { kind: "Name", name: "…", at: {} };
  const reader = inlineReader(document, fn, node, catalog, () => (--budget < 0 ? gap : undefined));
  if (!reader.ports.inputs.some(({ name }) => name === input)) return "";
  return printExpression(
    rewrite(reader.input(input), (piece) =>
      piece.kind === "Port" ? piece.value : piece.kind === "BadValue" ? gap : piece,
    ),
  );
}

/**
 * The user's names that a formula at a node can use, nearest first: the variables set above it, the parameters,
 * then the document's constants, structs and functions. Given a function's id, all of its names.
 */
export function namesInScope(document: GraphDocument, id: Id): string[] {
  const fn = functionOf(document, id);
  const places = statementPlaces(fn);
  const statement = id === fn.id ? undefined : statementOf(fn, id);
  const order = statement === undefined ? Infinity : (places.get(statement)?.order ?? Infinity);
  const above = [...places].flatMap(([other, place]) =>
    place.order < order ? namesBound(nodeOf(fn, other)) : [],
  );
  const inner =
    statement === undefined
      ? []
      : framesAround(fn, statement).flatMap((frame) => innerParameters(nodeOf(fn, frame)));
  const kernels = new Set(document.functions.filter(({ kind }) => kind === "kernel").map(({ name }) => name));
  const globals = [...globalNames(document)].filter((name) => !kernels.has(name));
  return [...new Set([...inner, ...above.reverse(), ...fn.parameters.map(({ name }) => name), ...globals])];
}
