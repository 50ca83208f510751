import { hostArray, valuesOf } from "@warploom/data";
import { type Catalog, createCatalog, pythonNode, standardLibrary } from "@warploom/graph";
import { annotate, DiagnosticError, type Extensions, query, types } from "@warploom/ir";

/** The part of the library that needs no runner. */
const library = { annotate, DiagnosticError, hostArray, pythonNode, query, types, valuesOf };
const imported = new Map<string, Promise<Extensions>>();

const moduleUrl = (source: string): string =>
  URL.createObjectURL(new Blob([source], { type: "text/javascript" }));

async function evaluate(source: string): Promise<Extensions> {
  // A worker has no import maps, so the library's name is replaced with the address of a module that hands it over.
  Object.assign(globalThis, { warploomLibrary: library });
  const handOver = moduleUrl(`export const { ${Object.keys(library).join()} } = globalThis.warploomLibrary;`);
  const url = moduleUrl(source.replace(/(\bfrom\s*)(["'])warploom\2/g, `$1"${handOver}"`));
  return ((await import(/* @vite-ignore */ url)) as { default: Extensions }).default;
}

/** Runs a plugin's module, once. */
export function importPlugin(source: string): Promise<Extensions> {
  const plugin = imported.get(source) ?? evaluate(source);
  imported.set(source, plugin);
  return plugin;
}

/** The built-in language, with what these plugins add. */
export function languageWith(plugins: readonly Extensions[]): { catalog: Catalog; extensions: Extensions } {
  const all = [standardLibrary, ...plugins];
  return {
    catalog: createCatalog({ nodes: plugins.flatMap(({ nodes }) => nodes ?? []) }),
    extensions: {
      nodes: all.flatMap(({ nodes }) => nodes ?? []),
      rewrites: all.flatMap(({ rewrites }) => rewrites ?? []),
    },
  };
}
