import { own } from "../document/queries.ts";
import { namesRead, parseCached } from "../formula/read.ts";
import { allInputs, input, itemList, setting, value } from "./define.ts";
import type { CatalogEntry, InputSpec, ValueEntry } from "./types.ts";

/** The items of a comma-separated setting. */
function listed(text: unknown): string[] {
  return [...new Set(String(text ?? "").split(/[\s,]+/))].filter((name) => name !== "");
}

function castEntry(type: string, title: string, word: string, help: string): ValueEntry {
  return value({
    type,
    title,
    category: "Values",
    help,
    keywords: ["convert", "type", "float32", "int32"],
    pure: true,
    header: [{ input: "value" }, word, { setting: "type" }],
    settings: [setting("type", "type", "float32")],
    inputs: [input("value", "number")],
    gives: "number",
    lower: (node) => ({
      kind: "Cast",
      type: node.setting("type"),
      value: node.input("value"),
      ...(type === "reinterpret" && { reinterpret: true }),
      at: node.at,
    }),
  });
}

export const valueEntries: readonly CatalogEntry[] = [
  value({
    type: "variable",
    title: "Variable",
    category: "Values",
    help: "The value that a parameter, variable or constant has when the statement runs. Any input also takes the name itself.",
    keywords: ["get", "parameter", "argument", "name"],
    pure: true,
    header: [{ setting: "name" }],
    settings: [setting("name", "formula")],
    lower: (node) => node.formula("name"),
  }),
  value({
    type: "number",
    title: "Number",
    category: "Values",
    help: "A literal such as 3, 2.5, 1j or True. Under the gpu rules it takes the type of what it is combined with.",
    keywords: ["constant", "literal", "bool"],
    pure: true,
    header: [{ setting: "value" }],
    settings: [setting("value", "formula", "0")],
    gives: "number",
    lower: (node) => node.formula("value"),
  }),
  value({
    type: "formula",
    title: "Formula",
    category: "Values",
    help: "An expression in Python's syntax, such as a * x[i] + 1. Each name listed after “with” becomes an input.",
    keywords: ["expression", "python"],
    pure: true,
    header: ["Formula with", { setting: "inputs" }],
    settings: [setting("inputs", "text"), { ...setting("text", "formula", "", "formula"), label: "" }],
    refine(node) {
      const names = listed(own(node.settings, "inputs"));
      const { expression } = parseCached(String(own(node.settings, "text") ?? ""), new Set(names));
      const reads = expression ? namesRead(expression) : undefined;
      const inputs = names.map((name): InputSpec => {
        const read = reads?.get(name);
        return input(name, "any", { lazy: !read?.always, reused: (read?.times ?? 0) > 1 });
      });
      return { inputs };
    },
    lower: (node) =>
      node.formula(
        "text",
        node.ports.inputs.map(({ name }) => name),
      ),
  }),
  castEntry(
    "cast",
    "Cast",
    "as",
    "Converts to another type. A float becomes an integer by truncating and saturating, with NaN as 0.",
  ),
  castEntry(
    "reinterpret",
    "Reinterpret bits",
    "bits as",
    "The same bits, read as another type of the same size.",
  ),
  value({
    type: "tuple",
    title: "Tuple",
    category: "Values",
    help: "Several values as one: an index with several axes, a small vector, or several results. Load takes an item out.",
    keywords: ["pack", "vector", "pair"],
    header: ["Tuple", { setting: "count" }],
    ...itemList(2),
    lower: (node) => ({ kind: "Tuple", items: allInputs(node), at: node.at }),
  }),
  {
    role: "note",
    type: "note",
    title: "Note",
    category: "Debugging",
    help: "Text on the canvas, for the reader. It does nothing.",
    keywords: ["comment", "text"],
    settings: [],
    inputs: [],
    outputs: [],
  },
];
