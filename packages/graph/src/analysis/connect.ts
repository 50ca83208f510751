import { familyOf, isInteger, printType, type Type } from "@warploom/ir";
import { builtinCatalog, portsOf } from "../catalog/catalog.ts";
import type { Catalog, CatalogEntry, InputSpec, PortKind } from "../catalog/types.ts";
import {
  consumers,
  findFunction,
  framesAround,
  functionOf,
  nodeOf,
  own,
  postOrder,
  statementPlaces,
  wiresOf,
} from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id, InputRef, Wire } from "../document/types.ts";
import type { Analysis } from "./analyse.ts";

/** What an output gives: its type where inference found one, else what its entry promises. */
type Offer = Type | PortKind;

const isIndex = (type: Type): boolean => isInteger(type) || familyOf(type) === "bool";

const portKinds: Readonly<
  Record<PortKind, { noun: string; takes(type: Type): boolean; refuses: readonly PortKind[] }>
> = {
  any: { noun: "a value", takes: ({ kind }) => kind !== "void", refuses: [] },
  number: { noun: "a number", takes: ({ kind }) => kind === "number", refuses: ["array", "function"] },
  integer: { noun: "an integer", takes: isIndex, refuses: ["array", "function"] },
  index: {
    noun: "an integer or a tuple of integers",
    takes: (type) => isIndex(type) || (type.kind === "tuple" && type.items.every(isIndex)),
    refuses: ["array", "function"],
  },
  array: {
    noun: "an array",
    takes: ({ kind }) => kind === "array" || kind === "tuple",
    refuses: ["number", "integer", "function"],
  },
  function: {
    noun: "a function",
    takes: ({ kind }) => kind === "function" || kind === "closure",
    refuses: ["number", "integer", "array"],
  },
};

function fits(offer: Offer, kind: PortKind): boolean {
  return typeof offer === "string" ? !portKinds[kind].refuses.includes(offer) : portKinds[kind].takes(offer);
}

function offerOf(
  document: GraphDocument,
  wire: Wire,
  analysis: Analysis | undefined,
  catalog: Catalog,
): Offer {
  const { outputs } = portsOf(document, nodeOf(functionOf(document, wire.from), wire.from), catalog);
  return (
    analysis?.typeOf(wire.from, wire.output, "output") ??
    outputs.find(({ name }) => name === wire.output)?.kind ??
    "any"
  );
}

function inputOf(
  document: GraphDocument,
  { node, input }: InputRef,
  catalog: Catalog,
): InputSpec | undefined {
  return portsOf(document, nodeOf(functionOf(document, node), node), catalog).inputs.find(
    ({ name }) => name === input,
  );
}

/** The reason why a wire cannot be made, as a sentence for the user; nothing if it can. */
export function whyCannotConnect(
  document: GraphDocument,
  wire: Wire,
  to: InputRef,
  analysis?: Analysis,
  catalog: Catalog = builtinCatalog,
): string | undefined {
  const fn = findFunction(document, to.node);
  if (!fn || !own(fn.nodes, wire.from))
    return "A wire stays within one function. Pass the value as a parameter.";
  const input = inputOf(document, to, catalog);
  if (!input) return `This node has no input named ${to.input}.`;

  const places = statementPlaces(fn);
  const upstream = postOrder(wire.from, (id) =>
    places.has(id)
      ? []
      : wiresOf(nodeOf(fn, id)).flatMap(([, { from }]) => (own(fn.nodes, from) ? [from] : [])),
  );
  if (upstream.includes(to.node)) return "The value would depend on itself. Carry it in a variable instead.";
  const downstream = postOrder(to.node, (id) =>
    places.has(id) ? [] : (consumers(fn).get(id) ?? []).map(({ node }) => node),
  );
  const users = downstream.filter((id) => places.has(id));
  for (const source of upstream.filter((id) => places.has(id))) {
    const reason = users.map((user) => whyInvisible(fn, source, user)).find(Boolean);
    if (reason) return reason;
  }

  const offer = offerOf(document, wire, analysis, catalog);
  if (fits(offer, input.kind)) return undefined;
  const given = typeof offer === "string" ? portKinds[offer].noun : printType(offer);
  return `The input ${input.name} takes ${portKinds[input.kind].noun}, but this wire carries ${given}.${adviceFor(offer, input.kind)}`;
}

function adviceFor(offer: Offer, kind: PortKind): string {
  const given = typeof offer === "string" ? offer : offer.kind;
  if (given === "array" && kind !== "function") return " Take an element out with Load.";
  if (given === "struct") return " Take a field out with Field.";
  if (given === "tuple" && kind !== "index") return " Take an item out with Load.";
  return given === "number" && (kind === "integer" || kind === "index") ? " Convert it with Cast." : "";
}

/** A statement's output is visible below it in its stack, and in the frames there. */
function whyInvisible(fn: GraphFunction, source: Id, user: Id): string | undefined {
  const places = statementPlaces(fn);
  const from = places.get(source);
  if (!from || from.order >= (places.get(user)?.order ?? 0)) {
    return "A statement's output is visible only below it. Move that statement up first.";
  }
  const inSameStack = [user, ...framesAround(fn, user)].some((id) => {
    const place = places.get(id);
    return place?.parent === from.parent && place.stack === from.stack;
  });
  return inSameStack
    ? undefined
    : "A value leaves a frame only through a variable. Set one inside, and read it here.";
}

/** An entry, and the port of it at which a wire would end. */
interface Fit {
  readonly entry: CatalogEntry;
  readonly port: string;
}

/** The nodes that could take a wire dragged from an output, or feed one dragged from an input. */
export function entriesThatFit(
  document: GraphDocument,
  end: Wire | InputRef,
  analysis?: Analysis,
  catalog: Catalog = builtinCatalog,
): Fit[] {
  const entries = [...catalog.values()];
  if ("from" in end) {
    const offer = offerOf(document, end, analysis, catalog);
    return entries.flatMap((entry) => {
      const port = bestInput(entry.inputs, offer);
      return port ? [{ entry, port: port.name }] : [];
    });
  }
  const kind = inputOf(document, end, catalog)?.kind ?? "any";
  return entries.flatMap((entry) =>
    entry.role === "value"
      ? entry.outputs.filter((port) => fits(port.kind, kind)).map(({ name }) => ({ entry, port: name }))
      : [],
  );
}

function bestInput(inputs: readonly InputSpec[], offer: Offer): InputSpec | undefined {
  // With no type to go by, a wire more likely carries a number than an array or a function.
  const likely = inputs.filter(({ kind }) => offer !== "any" || (kind !== "array" && kind !== "function"));
  const candidates = [...likely, ...inputs].filter(({ kind }) => fits(offer, kind));
  return candidates.find(({ optional }) => !optional) ?? candidates[0];
}

/** The input of a node at which a wire would best end, among those that it may be connected to. */
export function inputFor(
  document: GraphDocument,
  wire: Wire,
  id: Id,
  analysis: Analysis | undefined,
  catalog: Catalog,
): InputSpec | undefined {
  const node = nodeOf(functionOf(document, id), id);
  const { inputs } = portsOf(document, node, catalog);
  const free = inputs.filter(({ name }) => own(node.inputs, name) === undefined);
  return bestInput(free, offerOf(document, wire, analysis, catalog));
}
