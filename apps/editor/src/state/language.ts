import { builtinCatalog, type Catalog, standardLibrary } from "@warploom/graph";
import type { Extensions } from "@warploom/ir";
import { create } from "zustand";

/** The nodes on offer: the built-in ones, and those of the runner's plugins. */
interface Language {
  readonly catalog: Catalog;
  readonly extensions: Extensions;
  /** Where the plugins' modules are, for a worker that needs its own copies. */
  readonly pluginUrls: readonly string[];
}

export const useLanguage = create<Language>(() => ({
  catalog: builtinCatalog,
  extensions: standardLibrary,
  pluginUrls: [],
}));

export function currentCatalog(): Catalog {
  return useLanguage.getState().catalog;
}
