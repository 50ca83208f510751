import type { Extensions } from "@warploom/ir";
import { useLanguage } from "../state/language.ts";
import { importPlugin, languageWith } from "../state/plugins.ts";
import { messageOf, notify } from "../ui/toasts.tsx";
import { useRunner } from "./connection.ts";

async function load({
  name,
  url,
}: {
  name: string;
  url: string;
}): Promise<{ source: string; plugin: Extensions }[]> {
  try {
    const source = await (await fetch(url)).text();
    return [{ source, plugin: await importPlugin(source) }];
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
    const loaded = (await Promise.all(plugins.map(load))).flat();
    useLanguage.setState({
      ...languageWith(loaded.map(({ plugin }) => plugin)),
      pluginSources: loaded.map(({ source }) => source),
    });
  });
}
