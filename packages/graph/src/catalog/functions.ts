import type { ast } from "@warploom/ir";
import { own } from "../document/queries.ts";
import type { GraphDocument, GraphNode } from "../document/types.ts";
import { parseParameters } from "../formula/parameters.ts";
import {
  allInputs,
  countOf,
  countSetting,
  ifSet,
  input,
  itemList,
  numberedInputs,
  resultSetting,
  setting,
  statement,
  value,
} from "./define.ts";
import type { CatalogEntry, NodeReader, Ports, SettingSpec, ValueEntry } from "./types.ts";

const category = "Functions and structs";
const callee = input("function", "function", { placeholder: "name" });
const argumentCount = countSetting("arguments", 0);

/** The names of the arguments that a function or a struct's constructor takes. */
export function argumentNames(document: GraphDocument, name: unknown): string[] | undefined {
  const parts =
    document.functions.find((fn) => fn.name === name && fn.methodOf === undefined)?.parameters ??
    document.structs.find((struct) => struct.name === name)?.fields;
  return parts?.map((part) => part.name);
}

/** A call follows the function that it names. Otherwise its `count` setting says how many arguments it has. */
function callPorts(settings: readonly SettingSpec[]): Pick<ValueEntry, "settings" | "inputs" | "refine"> {
  return {
    settings: [argumentCount, ...settings],
    inputs: [callee],
    refine(node: GraphNode, document: GraphDocument): Partial<Ports> {
      const names = argumentNames(document, own(node.inputs, "function"));
      const inputs = [callee, ...numberedInputs("argument", countOf(node, names?.length ?? 0), names)];
      return names && own(node.settings, "count") === undefined ? { inputs, settings } : { inputs };
    },
  };
}

function call(node: NodeReader): ast.Call {
  const args = node.ports.inputs.slice(1).map(({ name }) => node.input(name));
  return { kind: "Call", callee: node.input("function"), args, at: node.at };
}

export const functionEntries: readonly CatalogEntry[] = [
  value({
    type: "call",
    title: "Function result",
    category,
    help: "The result of a device function, an inner function, a method such as p.norm, or a function picked from a list. For one that writes memory, use the Call statement.",
    keywords: ["call", "device function", "method", "apply"],
    header: ["Call", { input: "function" }],
    ...callPorts([]),
    lower: call,
  }),
  statement({
    type: "callStatement",
    title: "Call",
    category,
    help: "Runs a device function, an inner function or a method at this point.",
    keywords: ["device function", "method"],
    header: ["call", { input: "function" }],
    ...callPorts([resultSetting]),
    outputs: [{ name: "result", label: "", kind: "any" }],
    writes: "memory",
    lower: (node) => node.yields(call(node), "result"),
  }),
  statement({
    type: "closure",
    title: "Inner function",
    category,
    help: "Defines a function that can read the variables around it. Parameters are listed as in a, b: float32.",
    keywords: ["closure", "def", "lambda"],
    header: ["def", { setting: "name" }, { setting: "parameters" }, "->", { setting: "returns" }],
    settings: [
      { ...setting("name", "target"), initial: "inner" },
      setting("parameters", "text"),
      setting("returns", "type", "", "any"),
    ],
    stacks: [{ name: "body" }],
    frame: "function",
    lower(node) {
      const { at } = node;
      const parameters = parseParameters(node.setting("parameters"));
      if (!parameters) node.refuse("List the parameters as in a, b: float32.", "parameters");
      const definition: ast.FunctionDef = {
        name: node.identifier("name"),
        role: "device",
        parameters: (parameters ?? []).map((parameter) => ({ ...parameter, at })),
        ...ifSet("result", node.setting("returns")),
        body: node.stack("body"),
        at,
      };
      return { kind: "Closure", function: definition, at };
    },
  }),
  value({
    type: "functionList",
    title: "Function list",
    category,
    help: "Device functions of one signature, such as float64(Pair). Pick one with Load and a run-time index, then call it.",
    keywords: ["table", "pointer", "dispatch"],
    header: ["Function list", { setting: "count" }],
    ...itemList(2, [setting("signature", "type", "float32(float32)")]),
    lower: (node) => ({
      kind: "FunctionList",
      signature: node.setting("signature"),
      items: allInputs(node),
      at: node.at,
    }),
  }),
  value({
    type: "construct",
    title: "Make struct",
    category,
    help: "A struct, from a value for each field. Each is converted to its field's type.",
    keywords: ["record", "constructor", "new"],
    header: ["Make", { input: "function" }],
    ...callPorts([]),
    lower: call,
  }),
  value({
    type: "field",
    title: "Field",
    category,
    help: "A field of a struct; real or imag of a complex number; or ndim, strides, itemsize or nbytes of an array.",
    keywords: ["attribute", "member", "real", "imag", "record"],
    header: [{ input: "value" }, ".", { setting: "name" }],
    settings: [setting("name", "text", "", "field")],
    inputs: [input("value", "any", { placeholder: "struct" })],
    lower: (node) => ({
      kind: "Attribute",
      value: node.input("value"),
      name: node.identifier("name"),
      at: node.at,
    }),
  }),
];
