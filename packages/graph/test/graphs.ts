import { loadValue } from "@warploom/data";
import {
  hasErrors,
  readValue,
  sizeOf,
  typeOfArray,
  volume,
  type Dim3,
  type HostArray,
  type Rules,
} from "@warploom/ir";
import { simulate } from "@warploom/simulator";
import { expect } from "vitest";
import {
  analyse,
  emptyDocument,
  geometryOf,
  standardLibrary,
  textOf,
  updateFromText,
  type Attempt,
  type GraphDocument,
  type GraphNode,
  type Rect,
} from "../src/index.ts";

export function wire(from: string, output = "value") {
  return { from, output };
}

/** One kernel, `kernel(x, out)` on float32 arrays, with the given nodes. */
export function graph(body: string[], nodes: Record<string, GraphNode>): GraphDocument {
  const parameters = ["x", "out"].map((name) => ({ name, type: "float32[::1]" }));
  return {
    ...emptyDocument(),
    functions: [{ id: "kernel1", name: "kernel", kind: "kernel", parameters, body, nodes }],
  };
}

export function store(index: string, value: string | ReturnType<typeof wire>, array = "out"): GraphNode {
  return { type: "store", inputs: { array, index, value } };
}

export function fromText(text: string, rules: Rules = "gpu"): GraphDocument {
  const indent = /^\n?( *)/.exec(text)![1]!;
  const source = text.replace(new RegExp(`^${indent}`, "gm"), "");
  const { document, diagnostics } = updateFromText({ ...emptyDocument(), functions: [], rules }, source);
  expect(diagnostics).toEqual([]);
  return document!;
}

/** The lines of the first function's body, as the text view shows them. */
export function bodyText(document: GraphDocument): string[] {
  const lines = textOf(document).text.split("\n");
  const rest = lines.slice(
    lines.findIndex((line) => line.startsWith(`def ${document.functions[0]!.name}(`)) + 1,
  );
  const end = rest.findIndex((line) => /^\S/.test(line));
  return rest
    .slice(0, end < 0 ? undefined : end)
    .flatMap((line) => (line.trim() === "" ? [] : line.slice(4)));
}

export function idsOf(document: GraphDocument, type: string): string[] {
  return document.functions.flatMap(({ nodes }) =>
    Object.keys(nodes).filter((id) => nodes[id]!.type === type),
  );
}

export function done<T extends object>(attempt: Attempt<T>): T {
  expect(attempt).not.toHaveProperty("refused");
  return attempt as T;
}

/** Runs the first kernel in the simulator, with all checks on. */
export async function run(document: GraphDocument, data: Record<string, string>, block = 1, grid = 1) {
  const kernel = document.functions.find(({ kind }) => kind === "kernel")!;
  const { rules } = document;
  const args = await Promise.all(
    kernel.parameters.map(({ name }) => loadValue(data[name]!, { name, rules })),
  );
  const types = args.map((arg) => ("shape" in arg ? typeOfArray(arg) : arg.type));
  const steps = [{ kind: "launch" as const, kernel: kernel.name, grid: [grid], block: [block] }];
  const analysis = analyse({ ...document, run: { data, steps } }, { signatures: { [kernel.name]: types } });
  if (hasErrors(analysis.diagnostics)) throw new Error(JSON.stringify(analysis.diagnostics, null, 1));
  const shape = { grid: [grid, 1, 1] as Dim3, block: [block, 1, 1] as Dim3, sharedBytes: 0 };
  const simulation = simulate(analysis.programs.get(kernel.name)!, args, shape, {
    extensions: standardLibrary,
  });
  const arrays = kernel.parameters.flatMap(({ name }, n) =>
    "shape" in args[n]! ? [[name, numbersOf(args[n])]] : [],
  );
  return {
    analysis,
    printed: simulation.printed,
    findings: [...analysis.diagnostics, ...simulation.diagnostics].filter(
      ({ severity }) => severity !== "hint",
    ),
    arrays: Object.fromEntries(arrays) as Record<string, number[]>,
  };
}

function numbersOf({ buffer, byteOffset, dtype, shape }: HostArray): number[] {
  const view = new DataView(buffer, byteOffset);
  return Array.from({ length: volume(shape) }, (_, n) => Number(readValue(view, n * sizeOf(dtype), dtype)));
}

/** The pairs of values, notes and function bodies that cover each other. */
export function overlaps(document: GraphDocument): string[] {
  return document.functions.flatMap((fn) => {
    const { body, boxes } = geometryOf(document, fn.id);
    const rects: [string, Rect][] = [
      [fn.id, body],
      ...[...boxes].filter(([, { role }]) => role !== "statement"),
    ];
    return rects.flatMap(([id, a], n) =>
      rects
        .slice(0, n)
        .filter(
          ([, b]) =>
            a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height,
        )
        .map(([other]) => `${id} over ${other}`),
    );
  });
}
