import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { refuse, type Extensions } from "@warploom/ir";

/** What each kind of node must have, besides a name, help and inputs. Any one of a list's sets will do. */
const needs: Readonly<Record<string, readonly (readonly string[])[]>> = {
  user: [
    ["inferType", "specialize"],
    ["inferType", "codegen", "evaluate"],
  ],
  intrinsic: [["signature", "symbol", "evaluate"]],
  external: [["signature", "symbol", "evaluate"]],
  macro: [["signature", "llvm", "evaluate"]],
};

function faultOf(node: Readonly<Record<string, unknown>> | null): string | undefined {
  if (typeof node?.name !== "string" || typeof node.help !== "string" || !Array.isArray(node.inputs)) {
    return "each node needs a name, help and a list of inputs";
  }
  const sets =
    typeof node.kind === "string" && Object.hasOwn(needs, node.kind) ? needs[node.kind] : undefined;
  if (!sets) return `the kind of ${node.name} must be one of ${Object.keys(needs).join(", ")}`;
  const isComplete = sets.some((fields) => fields.every((field) => node[field] !== undefined));
  return isComplete
    ? undefined
    : `${node.name} needs ${sets.map((fields) => fields.join(", ")).join("; or ")}`;
}

/** A plugin is a module whose default export is `{ nodes, rewrites }`. Importing it runs it. */
async function loadPlugin(path: string): Promise<Extensions> {
  const fail = (reason: string): never =>
    refuse("unreadable-file", `The plugin ${path} cannot be used: ${reason}.`);
  const module = (await import(pathToFileURL(resolve(path)).href).catch((error: unknown) =>
    fail(error instanceof Error ? error.message.replace(/ imported from .*/s, "") : String(error)),
  )) as { default?: Partial<Extensions> };
  const { nodes = [], rewrites = [] } = module.default ?? {};
  if (!Array.isArray(nodes) || !Array.isArray(rewrites) || nodes.length + rewrites.length === 0) {
    fail("its default export must be an object with a list of nodes or of rewrites");
  }
  const fault = nodes.map((node) => faultOf({ ...node })).find(Boolean);
  return fault ? fail(fault) : { nodes, rewrites };
}

export function loadPlugins(paths: readonly string[] = []): Promise<Extensions[]> {
  return Promise.all(paths.map(loadPlugin));
}
