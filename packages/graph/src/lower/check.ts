import { diagnostic, type Diagnostic, type Origin } from "@warploom/ir";
import type { CatalogEntry, Ports } from "../catalog/types.ts";
import { stacksOf } from "../document/queries.ts";
import type { GraphNode } from "../document/types.ts";

/** Finds what a node holds that its entry would pass over in silence. */
export function checkNode(
  node: GraphNode,
  entry: CatalogEntry | undefined,
  ports: Ports,
  at: Origin,
): Diagnostic[] {
  if (!entry) {
    const advice = node.type.startsWith("user.")
      ? "Load the plugin that adds it, with --plugin"
      : "Update Warploom";
    return [
      diagnostic(
        "error",
        "unknown-node",
        `There is no node of type ${node.type}. ${advice}, or delete the node.`,
        at,
      ),
    ];
  }
  const strays = (what: string, names: string[], known: readonly { name: string }[]): Diagnostic[] =>
    names
      .filter((name) => !known.some((spec) => spec.name === name))
      .map((name) =>
        diagnostic("error", "invalid-node", `${entry.title} has no ${what} named ${name}. Remove it.`, at),
      );
  const stacks = (entry.role === "statement" && entry.stacks) || [];
  return [
    ...strays("input", Object.keys(node.inputs ?? {}), ports.inputs),
    ...strays("setting", Object.keys(node.settings ?? {}), ports.settings),
    ...strays(
      "stack",
      stacksOf(node).map(([name]) => name),
      stacks,
    ),
  ];
}
