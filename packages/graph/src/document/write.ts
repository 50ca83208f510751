import { nodeOf, postOrder, statementPlaces, valueSources } from "./queries.ts";
import type { GraphDocument, GraphFunction, GraphNode, Id } from "./types.ts";

/** Where each key stands among its siblings. Names chosen by users are sorted instead. */
const KEY_ORDER = [
  ...["format", "version", "title", "description", "broken", "rules", "constants", "structs", "functions"],
  ...["run", "layout", "id", "name", "kind", "methodOf", "type", "array", "value", "choices"],
  ...[
    "fields",
    "parameters",
    "returns",
    "overloads",
    "fastmath",
    "settings",
    "inputs",
    "stacks",
    "note",
    "file",
    "line",
    "body",
  ],
  ...["nodes", "from", "output", "data", "kernel", "grid", "block", "sharedBytes", "args", "arrays", "times"],
  ...["frameEvery", "steps", "expect", "tolerance", "views", "x", "y", "gap", "collapsed"],
];
const KEYED_BY_USERS = new Set(["settings", "inputs", "stacks", "layout", "data", "args", "views"]);

/** Collections that get one line for each item, so that an edit changes few lines. */
const ONE_PER_LINE = new Set("constants structs functions nodes run data steps expect layout".split(" "));

/** The text of a document's file. Equal documents give equal text. */
export function writeDocument(document: GraphDocument): string {
  const functions = document.functions.map((fn) => ({ ...fn, nodes: nodesInReadingOrder(fn) }));
  return `${print({ ...document, functions }, "", "", true)}\n`;
}

/** Each statement follows the values that feed it. Floating nodes come last. */
function nodesInReadingOrder(fn: GraphFunction): Record<Id, GraphNode> {
  const seen = new Set<Id>();
  const roots = [...statementPlaces(fn).keys(), ...Object.keys(fn.nodes).sort()];
  const ids = roots.flatMap((root) => postOrder(root, (id) => valueSources(fn, id).sort(), seen));
  return Object.fromEntries(ids.map((id) => [id, nodeOf(fn, id)]));
}

function print(value: unknown, key: string, indent: string, multiline: boolean): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const inner = multiline ? `${indent}  ` : indent;
  const usersKeys = KEYED_BY_USERS.has(key) || key === "nodes";
  const items = Array.isArray(value)
    ? value.map((item: object) => print(item, "", inner, key === "functions" || isRepeat(item)))
    : sortedEntries(value, key).map(([name, item]) => {
        const text = usersKeys
          ? print(item, "", inner, false)
          : print(item, name, inner, multiline && ONE_PER_LINE.has(name));
        return `${JSON.stringify(name)}: ${text}`;
      });
  const [open, close] = Array.isArray(value) ? "[]" : "{}";
  if (items.length === 0) return `${open}${close}`;
  if (multiline) return `${open}\n${inner}${items.join(`,\n${inner}`)}\n${indent}${close}`;
  return Array.isArray(value) ? `[${items.join(", ")}]` : `{ ${items.join(", ")} }`;
}

function isRepeat(item: unknown): boolean {
  return typeof item === "object" && item !== null && "steps" in item;
}

function sortedEntries(value: object, key: string): [string, unknown][] {
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  if (key === "nodes") return entries;
  if (KEYED_BY_USERS.has(key)) return entries.sort(([a], [b]) => (a < b ? -1 : 1));
  return entries.sort(([a], [b]) => KEY_ORDER.indexOf(a) - KEY_ORDER.indexOf(b));
}
