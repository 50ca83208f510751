import { diagnostic, DiagnosticError, type Module, type Origin } from "@warploom/ir";
import { parseModule, printModule } from "@warploom/python";
import { builtinCatalog } from "../catalog/catalog.ts";
import { argumentNames } from "../catalog/functions.ts";
import type { Catalog } from "../catalog/types.ts";
import { idSource } from "../document/ids.ts";
import type { ReadResult } from "../document/read.ts";
import type { GraphDocument, GraphFunction } from "../document/types.ts";
import { changed } from "../document/update.ts";
import { mapValues } from "../edits/rename.ts";
import { mapLaunches } from "../edits/run.ts";
import { globalNames } from "../formula/scope.ts";
import { autoLayout } from "../layout/auto.ts";
import { lower } from "../lower/lower.ts";
import { declarationsOf, definitionsIn, functionRaiser, type Definition } from "../raise/raise.ts";
import { loweredFunction, mergeFunction, settleMerge } from "./merge.ts";

export interface DocumentText {
  readonly text: string;
  /** For each line, the places in the graph that it shows, the statement first. */
  readonly lines: readonly (readonly Origin[])[];
}

/** The document in Python's syntax, under its own rules. */
export function textOf(document: GraphDocument, catalog: Catalog = builtinCatalog): DocumentText {
  return printModule(readable(document, catalog));
}

/** Makes the graph follow an edited `textOf`. Nodes that the edit did not touch keep their ids, wires and places. */
export function updateFromText(
  document: GraphDocument,
  text: string,
  catalog: Catalog = builtinCatalog,
): ReadResult {
  const unknown = document.functions
    .flatMap(({ nodes }) => Object.values(nodes))
    .find(({ type }) => !catalog.has(type));
  if (unknown) {
    const message = `The text cannot show the unknown node ${unknown.type}, so editing it would lose that node.`;
    return { diagnostics: [diagnostic("error", "unknown-node", message)] };
  }
  const { module, diagnostics } = parseModule(text, { rules: document.rules });
  if (!module) return { diagnostics };
  if (module.functions.length === 0) {
    return {
      diagnostics: [
        diagnostic("error", "syntax", "A graph needs a function. Start one with def.", { line: 1 }),
      ],
    };
  }
  try {
    return { document: merge(document, module, catalog), diagnostics };
  } catch (error) {
    if (error instanceof DiagnosticError) return { diagnostics: error.diagnostics };
    throw error;
  }
}

function readable(document: GraphDocument, catalog: Catalog): Module {
  return lower(document, { catalog, spellOut: true }).module;
}

function merge(old: GraphDocument, fresh: Module, catalog: Catalog): GraphDocument {
  const lowered = readable(old, catalog);
  const raiseFunction = functionRaiser(fresh, catalog, idSource(old));
  const definitions = definitionsIn(fresh);
  const partners = pairFunctions(old.functions, definitions);
  const { constants, structs } = declarationsOf(fresh);
  const arities = new Map([
    ...fresh.functions.map(({ name, parameters }) => [name, parameters.length] as const),
    ...structs.map(({ name, fields }) => [name, fields.length] as const),
  ]);
  const reshaped = new Set(
    [...globalNames(old)].filter((name) => argumentNames(old, name)?.length !== arities.get(name)),
  );
  const functions = definitions.map((definition) => {
    const partner = partners.get(definition);
    if (partner)
      return mergeFunction(partner, loweredFunction(lowered, partner), definition, raiseFunction, reshaped);
    const fn = raiseFunction(definition);
    return { ...withoutLine(fn), nodes: mapValues(fn.nodes, withoutLine) };
  });
  const merged: GraphDocument = {
    ...old,
    constants: constants.map((constant) => {
      const { choices, line } = old.constants.find(({ name }) => name === constant.name) ?? {};
      return changed(constant, { choices, line });
    }),
    structs: structs.map((struct) =>
      changed(struct, { line: old.structs.find(({ name }) => name === struct.name)?.line }),
    ),
    functions,
  };
  const renamed = mapLaunches(merged, (launch) => {
    const [definition] = [...partners].find(([, partner]) => partner.name === launch.kernel) ?? [];
    return definition ? { ...launch, kernel: definition.fn.name } : launch;
  });
  const isOld = new Set(old.functions.map(({ id }) => id));
  return functions.reduce(
    (current, fn) =>
      isOld.has(fn.id) ? settleMerge(old, current, fn, catalog) : autoLayout(current, fn.id, catalog),
    renamed,
  );
}

/** A line of the text view is no line of a source file. */
function withoutLine<T extends { readonly line?: number }>({ line, ...rest }: T): T {
  return rest as T;
}

/** Functions pair up by name. One that has lost its name pairs with a new one of its kind: it was renamed. */
function pairFunctions(
  old: readonly GraphFunction[],
  fresh: readonly Definition[],
): Map<Definition, GraphFunction> {
  const pairs = new Map<Definition, GraphFunction>();
  const free = new Set(old);
  for (const byName of [true, false]) {
    for (const definition of fresh.filter((each) => !pairs.has(each))) {
      const { fn, methodOf } = definition;
      const partner = [...free].find(
        (other) => other.methodOf === methodOf && (byName ? other.name === fn.name : other.kind === fn.role),
      );
      if (partner && free.delete(partner)) pairs.set(definition, partner);
    }
  }
  return pairs;
}
