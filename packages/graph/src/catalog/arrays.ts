import type { ast } from "@warploom/ir";
import { assignment, operatorSetting } from "./assignment.ts";
import { input, setting, statement, value } from "./define.ts";
import type { CatalogEntry, NodeReader, StatementEntry } from "./types.ts";

export const arrayInput = input("array", "array", { placeholder: "array" });
export const indexInput = input("index", "index", { label: "at", placeholder: "i, or row, col" });

function element(node: NodeReader): ast.Subscript {
  return { kind: "Subscript", value: node.input("array"), indices: node.indices("index"), at: node.at };
}

function attribute(node: NodeReader, name: string): ast.Attribute {
  return { kind: "Attribute", value: node.input("array"), name, at: node.at };
}

function allocation(space: "shared" | "local", title: string, help: string): StatementEntry {
  return statement({
    type: space,
    title,
    category: "Arrays",
    help,
    keywords: [`cuda.${space}.array`, "memory", "allocate"],
    header: [{ setting: "name" }, `= ${space}`, { setting: "dtype" }, { input: "shape" }],
    settings: [setting("name", "target"), setting("dtype", "type", "float32")],
    inputs: [input("shape", "index", { placeholder: "shape" })],
    outputs: [{ name: "array", label: "", kind: "array" }],
    lower(node) {
      node.identifier("name");
      const dtype = node.setting("dtype");
      return node.yields(
        { kind: "ArrayNewEmpty", space, shape: node.input("shape"), dtype, at: node.at },
        "name",
      );
    },
  });
}

export const arrayEntries: readonly CatalogEntry[] = [
  value({
    type: "load",
    title: "Load",
    category: "Arrays",
    help: "An element of an array or an item of a tuple, read when the statement that it feeds runs. A negative index wraps once.",
    keywords: ["read", "element", "item", "subscript", "[]"],
    header: ["Load", { input: "array" }],
    inputs: [arrayInput, indexInput],
    lower: element,
  }),
  statement({
    type: "store",
    title: "Store",
    category: "Statements",
    help: "Writes a value into an array, converted to its element type. A slice is filled or copied into. += is not atomic.",
    keywords: ["write", "array", "element"],
    header: ["store in", { input: "array" }],
    settings: [operatorSetting],
    inputs: [arrayInput, indexInput, input("value", "any", { labelSetting: "operator" })],
    writes: "array",
    lower: (node) => assignment(node, element(node), node.input("value")),
  }),
  value({
    type: "view",
    title: "View",
    category: "Arrays",
    help: "Part of an array, sharing its memory: a row such as i, or slices such as 1:-1, ::2. Slices clamp to the array.",
    keywords: ["slice", "row", "column"],
    header: ["View", { input: "array" }],
    inputs: [arrayInput, { ...indexInput, placeholder: "1:n, :" }],
    gives: "array",
    lower: element,
  }),
  value({
    type: "size",
    title: "Size",
    category: "Arrays",
    help: "How many elements an array has in all.",
    keywords: ["length", "count"],
    pure: true,
    header: ["Size of", { input: "array" }],
    inputs: [arrayInput],
    gives: "integer",
    lower: (node) => attribute(node, "size"),
  }),
  value({
    type: "shape",
    title: "Shape",
    category: "Arrays",
    help: "The extent of one axis of an array. With no axis, the tuple of all its extents.",
    keywords: ["dimension", "rows", "columns", "width", "height"],
    pure: true,
    header: ["Shape of", { input: "array" }],
    inputs: [arrayInput, input("axis", "integer", { optional: true, placeholder: "all" })],
    gives: "integer",
    lower(node) {
      const shape = attribute(node, "shape");
      const axis = node.optional("axis");
      return axis ? { kind: "Subscript", value: shape, indices: [axis], at: node.at } : shape;
    },
  }),
  allocation(
    "shared",
    "Shared array",
    "An array that the threads of one block share. It starts uninitialised. Its shape is a constant; shape 0 takes its length from the launch's shared bytes.",
  ),
  allocation(
    "local",
    "Local array",
    "An array of this thread's own. It starts uninitialised, and its shape is a constant.",
  ),
  value({
    type: "constantArray",
    title: "Constant array",
    category: "Arrays",
    help: "A read-only table that is compiled into the kernel, written as np.array([1, 2, 1], dtype=float32).",
    keywords: ["table", "lookup", "cuda.const.array_like"],
    pure: true,
    settings: [{ ...setting("values", "formula", "np.array([1, 2, 1], dtype=float32)"), label: "" }],
    gives: "array",
    lower: (node) => node.formula("values"),
  }),
];
