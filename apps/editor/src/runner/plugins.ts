import { createCatalog, standardLibrary } from "@warploom/graph";
import type { Extensions } from "@warploom/ir";
import { useLanguage } from "../state/language.ts";
import { messageOf, notify } from "../ui/toasts.tsx";
import { useRunner } from "./connection.ts";

async function importPlugin({ name, url }: { name: string; url: string }): Promise<Extensions[]> {
  try {
    return [((await import(/* @vite-ignore */ url)) as { default: Extensions }).default];
  } catch (error) {
    notify(
      "warning",
      `The plugin ${name} cannot be loaded in a browser, so its nodes are missing: ${messageOf(error)}`,
    );
    return [];
  }
}

/** Adds the nodes of the runner's plugins to the language, whenever a runner connects. */
export function followPlugins(): void {
  useRunner.subscribe(async ({ plugins }, before) => {
    if (plugins === before.plugins || plugins.length + before.plugins.length === 0) return;
    const loaded = (await Promise.all(plugins.map(importPlugin))).flat();
    const all = [standardLibrary, ...loaded];
    useLanguage.setState({
      catalog: createCatalog({ nodes: loaded.flatMap(({ nodes }) => nodes ?? []) }),
      extensions: {
        nodes: all.flatMap(({ nodes }) => nodes ?? []),
        rewrites: all.flatMap(({ rewrites }) => rewrites ?? []),
      },
      pluginUrls: plugins.map(({ url }) => new URL(url, location.href).href),
    });
  });
}
