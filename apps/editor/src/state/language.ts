import { builtinCatalog, type Catalog, standardLibrary } from "@warploom/graph";
import type { Extensions } from "@warploom/ir";
import { create } from "zustand";

/** The nodes on offer: the built-in ones, and those of the runner's plugins. */
interface Language {
  readonly catalog: Catalog;
  readonly extensions: Extensions;
  /** The text of the plugins' modules, for a worker that needs its own copies. */
  readonly pluginSources: readonly string[];
}

export const useLanguage = create<Language>(() => ({
  catalog: builtinCatalog,
  extensions: standardLibrary,
  pluginSources: [],
}));

export function currentCatalog(): Catalog {
  return useLanguage.getState().catalog;
}
