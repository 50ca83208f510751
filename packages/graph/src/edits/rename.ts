import { builtinCatalog, portsOf } from "../catalog/catalog.ts";
import { isWire } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, GraphNode } from "../document/types.ts";
import { WORD } from "../formula/read.ts";

/** Strings, numbers and attributes are matched only so that the words in them are passed over. */
const TOKEN = new RegExp(
  String.raw`"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\d[\w.]*|\.\s*${WORD.source}|${WORD.source}`,
  "gu",
);

/** Renames in a formula or a type, and keeps the rest of the text as it was typed. */
export function renameInText(text: string, from: string, to: string): string {
  return text.replace(TOKEN, (token) => (token === from ? to : token));
}

export function renameInFunction(
  document: GraphDocument,
  fn: GraphFunction,
  from: string,
  to: string,
): GraphFunction {
  const rename = (node: GraphNode): GraphNode => {
    const ports = portsOf(document, node, builtinCatalog);
    const hidden = node.type === "formula" && ports.inputs.some(({ name }) => name === from);
    const code = ports.settings.filter(
      ({ kind, name }) => (["formula", "target", "type"].includes(kind) || name === "parameters") && !hidden,
    );
    const inputs = mapValues(node.inputs, (source) =>
      isWire(source) ? source : renameInText(source, from, to),
    );
    const settings = mapValues(node.settings, (value, name) =>
      typeof value === "string" && code.some((spec) => spec.name === name)
        ? renameInText(value, from, to)
        : value,
    );
    if (inputs === node.inputs && settings === node.settings) return node;
    return { ...node, ...(inputs && { inputs }), ...(settings && { settings }) };
  };
  const nodes = mapValues(fn.nodes, rename);
  return nodes === fn.nodes ? fn : { ...fn, nodes };
}

/** Gives the record itself if no value changes. */
export function mapValues<T, R extends Readonly<Record<string, T>> | undefined>(
  record: R & (Readonly<Record<string, T>> | undefined),
  map: (value: T, key: string) => T,
): R {
  const entries = Object.entries<T>(record ?? {});
  const mapped = entries.map(([key, value]) => [key, map(value, key)] as const);
  return mapped.every(([, value], n) => value === entries[n]?.[1])
    ? record
    : (Object.fromEntries(mapped) as R);
}
