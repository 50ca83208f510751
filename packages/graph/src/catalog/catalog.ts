import type { ExtensionInfo } from "@warploom/ir";
import { own, stacksOf } from "../document/queries.ts";
import type { GraphDocument, GraphNode, Setting } from "../document/types.ts";
import { standardLibrary } from "../library/index.ts";
import { arrayEntries } from "./arrays.ts";
import { cooperationEntries } from "./cooperation.ts";
import { input, setting } from "./define.ts";
import { extensionEntry } from "./extensions.ts";
import { functionEntries } from "./functions.ts";
import { operationEntries } from "./operations.ts";
import { positionEntries } from "./position.ts";
import { statementEntries } from "./statements.ts";
import { categories, type Catalog, type CatalogEntry, type Ports, type SettingSpec } from "./types.ts";
import { valueEntries } from "./values.ts";

/** The language's nodes, the library's, and those of the given plugins. */
export function createCatalog(extensions?: { readonly nodes: readonly ExtensionInfo[] }): Catalog {
  const rank = ({ category }: CatalogEntry): number => categories.findIndex((name) => name === category);
  const language = [
    ...statementEntries,
    ...positionEntries,
    ...valueEntries,
    ...arrayEntries,
    ...operationEntries,
    ...functionEntries,
    ...cooperationEntries,
  ].sort((a, b) => rank(a) - rank(b));
  const added = [...standardLibrary.nodes, ...(extensions?.nodes ?? [])].map(extensionEntry);
  return new Map([...language, ...added].map((entry) => [entry.type, entry]));
}

export const builtinCatalog: Catalog = createCatalog();

/** The ports that one node has. A node of an unknown type shows whatever it holds. */
export function portsOf(document: GraphDocument, node: GraphNode, catalog: Catalog = builtinCatalog): Ports {
  const entry = catalog.get(node.type);
  if (entry) return entry.refine ? { ...entry, ...entry.refine(node, document) } : entry;
  return {
    settings: Object.keys(node.settings ?? {}).map((name) => setting(name, "text")),
    inputs: Object.keys(node.inputs ?? {}).map((name) => input(name, "any")),
    outputs: [{ name: "value", label: "", kind: "any" }],
  };
}

export function settingOf(node: GraphNode, spec: SettingSpec): Setting {
  return own(node.settings, spec.name) ?? spec.default;
}

/** The stacks that a frame is drawn with: those of its entry, and any other that it holds. */
export function stackSpecsOf(node: GraphNode, catalog: Catalog): { name: string; label?: string }[] {
  const entry = catalog.get(node.type);
  const known = (entry?.role === "statement" && entry.stacks) || [];
  const others = stacksOf(node).filter(([name]) => !known.some((stack) => stack.name === name));
  return [...known, ...others.map(([name]) => ({ name, label: name }))];
}
