import type { Completion } from "@codemirror/autocomplete";
import { namesInScope } from "@warploom/graph";
import { mathFunctions, numberNames } from "@warploom/ir";
import { settingSpecOf } from "../editing/fields.ts";
import { currentDocument } from "../state/document.ts";
import { useLanguage } from "../state/language.ts";
import type { FieldRef } from "../state/view.ts";

const positions = ["threadIdx", "blockIdx", "blockDim", "gridDim"].flatMap((name) =>
  ["x", "y", "z"].map((axis) => `cuda.${name}.${axis}`),
);
const builtIn = [...positions, "cuda.grid", "cuda.gridsize", "cuda.laneid", "cuda.warpsize", "True", "False"];

/** What may be typed in a field, the user's own names first. */
export function completionsFor(field: FieldRef): Completion[] {
  const document = currentDocument();
  const kind = field.kind === "input" ? "formula" : settingSpecOf(document, field)?.kind;
  const types = [...numberNames, ...document.structs.map(({ name }) => name)].map((label) => ({
    label,
    detail: "type",
  }));
  if (kind === "type") return types;
  if (kind !== "formula" && kind !== "target") return [];
  const names = namesInScope(document, field.node).map((label) => ({ label, boost: 50 }));
  if (kind === "target") return names;
  return [
    ...names,
    ...types,
    ...builtIn.map((label) => ({ label })),
    ...Object.values(mathFunctions).map(({ python, inputs }) => ({
      label: python,
      detail: `(${inputs.join(", ")})`,
    })),
    ...useLanguage
      .getState()
      .extensions.nodes.map(({ name, inputs }) => ({ label: name, detail: `(${inputs.join(", ")})` })),
  ];
}

/** What may follow the dot after one of the user's names. */
export function memberCompletions(): Completion[] {
  const { structs, functions } = currentDocument();
  const members = [
    ...structs.flatMap(({ fields }) => fields),
    ...functions.filter(({ methodOf }) => methodOf),
  ].map(({ name }) => name);
  return [...new Set([...members, "size", "shape", "ndim", "real", "imag"])].map((label) => ({ label }));
}
