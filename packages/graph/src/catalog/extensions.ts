import type { ast, ExtensionInfo } from "@warploom/ir";
import { allInputs, input, resultSetting, statement, value } from "./define.ts";
import type { CatalogEntry, NodeReader } from "./types.ts";

export function extensionType(name: string): string {
  return `user.${name}`;
}

/** A node of the library or of a plugin is a call by name, which inference resolves. */
export function extensionEntry({
  name,
  title = name,
  category = "Plugins",
  help,
  inputs,
  effects,
}: ExtensionInfo): CatalogEntry {
  const common = {
    type: extensionType(name),
    title,
    category,
    help,
    keywords: [name],
    inputs: inputs.map((port) => input(port, "any")),
  };
  const call = (node: NodeReader): ast.Call => ({
    kind: "Call",
    callee: { kind: "Name", name, at: node.at },
    args: allInputs(node),
    at: node.at,
  });
  if (!effects) return value({ ...common, lower: call });
  return statement({
    ...common,
    settings: [resultSetting],
    outputs: [{ name: "result", label: "", kind: "any" }],
    writes: "memory",
    lower: (node) => node.yields(call(node), "result"),
  });
}
