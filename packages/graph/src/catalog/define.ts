import type { ast } from "@warploom/ir";
import { graphLimits } from "../document/limits.ts";
import { own } from "../document/queries.ts";
import type { GraphNode } from "../document/types.ts";
import type {
  InputSpec,
  NodeReader,
  PortKind,
  Ports,
  SettingSpec,
  StatementEntry,
  ValueEntry,
} from "./types.ts";

type Definition<Entry> = Omit<Entry, "role" | keyof Ports> & Partial<Ports>;

export function value(entry: Definition<ValueEntry> & { readonly gives?: PortKind }): ValueEntry {
  const { gives = "any", ...rest } = entry;
  const outputs = [{ name: "value", label: "", kind: gives }];
  return { role: "value", settings: [], inputs: [], outputs, ...rest };
}

export function statement(entry: Definition<StatementEntry>): StatementEntry {
  return { role: "statement", settings: [], inputs: [], outputs: [], ...entry };
}

export function input(name: string, kind: PortKind, more: Partial<InputSpec> = {}): InputSpec {
  return { name, label: name, kind, ...more };
}

export function setting(
  name: string,
  kind: Exclude<SettingSpec["kind"], "choice" | "count">,
  initial = "",
  placeholder = name,
): SettingSpec {
  return { name, label: name, kind, default: initial, placeholder };
}

export function choice(name: string, choices: readonly [string, ...string[]]): SettingSpec {
  return { name, label: name, kind: "choice", choices, default: choices[0] };
}

/** The optional variable in which a statement leaves its result. */
export const resultSetting: SettingSpec = {
  ...setting("result", "target", "", "variable"),
  label: "keep as",
};

export function countSetting(label: string, initial: number): SettingSpec {
  return { name: "count", label, kind: "count", default: initial };
}

export function countOf(node: GraphNode, initial: number): number {
  const count = Number(own(node.settings, "count") ?? initial);
  return Number.isInteger(count) ? Math.min(Math.max(count, 0), graphLimits.inputs) : initial;
}

/** `item0`, `item1` and so on. */
export function numberedInputs(prefix: string, count: number, labels: readonly string[] = []): InputSpec[] {
  return Array.from({ length: count }, (_, n) =>
    input(`${prefix}${n}`, "any", { label: labels[n] ?? `${n}` }),
  );
}

/** The parts of an entry that takes as many items as its `count` setting says. */
export function itemList(
  initial: number,
  settings: readonly SettingSpec[] = [],
): Pick<ValueEntry, "settings" | "inputs" | "refine"> {
  return {
    settings: [...settings, countSetting("items", initial)],
    inputs: numberedInputs("item", initial),
    refine: (node) => ({ inputs: numberedInputs("item", countOf(node, initial)) }),
  };
}

export function allInputs(node: NodeReader): ast.Expr[] {
  return node.ports.inputs.map(({ name }) => node.input(name));
}

/** `{ key: value }`, or nothing when there is no value, for spreading into plain data. */
export function ifSet<Key extends string, T>(key: Key, item: T | undefined | ""): Partial<Record<Key, T>> {
  return item === undefined || item === "" ? {} : ({ [key]: item } as Record<Key, T>);
}
