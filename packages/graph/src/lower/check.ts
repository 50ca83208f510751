import { diagnostic, type Diagnostic } from "@warploom/ir";
import type { CatalogEntry, Ports } from "../catalog/types.ts";
import { stacksOf } from "../document/queries.ts";
import type { GraphNode } from "../document/types.ts";

/** For each node, the ports that it was last found to fit. An edit leaves nearly every node as it was. */
const fitting = new WeakMap<GraphNode, Ports>();

/** Finds what a node holds that its entry would pass over in silence. */
export function checkNode(node: GraphNode, entry: CatalogEntry | undefined, ports: Ports): Diagnostic[] {
  if (fitting.get(node) === ports) return [];
  if (!entry) {
    const advice = node.type.startsWith("user.")
      ? "Load the plugin that adds it, with --plugin"
      : "Update Warploom";
    return [
      diagnostic(
        "error",
        "unknown-node",
        `There is no node of type ${node.type}. ${advice}, or delete the node.`,
      ),
    ];
  }
  const strays = (what: string, names: string[], known: readonly { name: string }[]): Diagnostic[] =>
    names
      .filter((name) => !known.some((spec) => spec.name === name))
      .map((name) =>
        diagnostic("error", "invalid-node", `${entry.title} has no ${what} named ${name}. Remove it.`),
      );
  const stacks = (entry.role === "statement" && entry.stacks) || [];
  const problems = [
    ...strays("input", Object.keys(node.inputs ?? {}), ports.inputs),
    ...strays("setting", Object.keys(node.settings ?? {}), ports.settings),
    ...strays(
      "stack",
      stacksOf(node).map(([name]) => name),
      stacks,
    ),
  ];
  if (problems.length === 0) fitting.set(node, ports);
  return problems;
}
