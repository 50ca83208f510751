import {
  DiagnosticError,
  familyOf,
  isInteger,
  parseType,
  printType,
  sizeOf,
  types,
  volume,
  type ast,
  type Module,
  type Type,
} from "@warploom/ir";
import { builtinCatalog } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import type { GraphDocument } from "../document/types.ts";
import { findAll, withoutPorts } from "../formula/rewrite.ts";
import { lower } from "../lower/lower.ts";
import { usagesIn, type Usage } from "./usage.ts";

/** By the number of axes that a kernel uses. */
const BLOCK_EDGES = [64, 16, 8];
const BLOCKS_PER_AXIS = 2;
const MAX_THREADS = 1024;
/** Longer axes would make an array of four or more too large. */
const INNER_EXTENT = 4;
const BYTES_PER_THREAD = 16;

/**
 * Gives the first kernel a launch and sample data, guessed from how it uses its parameters, so that an imported kernel
 * can be checked at once. Every array spans the grid exactly.
 */
export function withSampleRun(document: GraphDocument, catalog: Catalog = builtinCatalog): GraphDocument {
  const { module } = lower(document, { catalog, spellOut: true });
  const kernel = module.functions.find(({ role }) => role === "kernel");
  if (!kernel) return document;
  const code = module.functions.flatMap(({ body }) => body.map(withoutPorts));
  const positions = findAll(code, ({ kind }) => kind === "ThreadPosition") as ast.ThreadPosition[];
  const axes = positions.reduce((most, { axis }) => Math.max(most, axis + 1), 1);
  const shared = (findAll(code, ({ kind }) => kind === "ArrayNewEmpty") as ast.ArrayNewEmpty[])
    .filter(({ space }) => space === "shared")
    .map(({ shape }) =>
      (shape.kind === "Tuple" ? shape.items : [shape]).map((item) => integerValue(item, module)),
    );
  const tile = shared
    .filter((shape) => shape.length === axes)
    .map((shape) => Math.min(...shape.filter((extent) => !Number.isNaN(extent))));
  const edge =
    tile.find((extent) => extent > 2 && extent ** axes <= MAX_THREADS) ?? BLOCK_EDGES[axes - 1] ?? 1;
  const block = new Array<number>(axes).fill(edge);
  const usages = usagesIn(module, kernel);
  // Floats rise from one parameter to the next, so that a pair such as `low, high` spans something.
  let floats = 0;
  const nextFloat = (): number => ++floats / 2;
  const data = kernel.parameters.flatMap(({ name, type }) => {
    const sample = sampleFor(usages.get(name), type, edge * BLOCKS_PER_AXIS, axes, nextFloat);
    return sample === undefined ? [] : [[name, sample] as const];
  });
  const dynamic = shared.some(([extent]) => extent === 0) && {
    sharedBytes: volume(block) * BYTES_PER_THREAD,
  };
  const launch = {
    kind: "launch" as const,
    kernel: kernel.name,
    grid: block.map(() => BLOCKS_PER_AXIS),
    block,
    ...dynamic,
  };
  return { ...document, run: { data: Object.fromEntries(data), steps: [launch] } };
}

/** NaN unless it is a literal, or a constant that holds one. */
function integerValue(expression: ast.Expr, { constants }: Module): number {
  const value =
    expression.kind === "Name" ? constants.find(({ name }) => name === expression.name)?.value : expression;
  return value?.kind === "Const" ? Number(value.value) : NaN;
}

function declaredType(text: string | undefined): Type | undefined {
  try {
    return text === undefined ? undefined : parseType(text);
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

function sampleFor(
  usage: Usage | undefined,
  declaration: string | undefined,
  extent: number,
  gridAxes: number,
  nextFloat: () => number,
): string | undefined {
  if (usage?.randomStates) return `rng_states(${extent ** gridAxes},seed=1)`;
  const declared = declaredType(declaration);
  if (declaration !== undefined && !declared) return undefined;
  const element =
    (declared?.kind === "array" ? declared.element : declared) ??
    (usage?.unsigned ? types.uint32 : usage?.integer ? types.int32 : types.float32);
  if (element.kind !== "number") return undefined;
  const name = printType(element);
  const axes = declared ? (declared.kind === "array" ? declared.ndim : 0) : (usage?.axes ?? 0);
  if (axes === 0)
    return `${name}:${familyOf(element) === "bool" ? "True" : isInteger(element) ? (sizeOf(element) > 1 ? extent : 1) : nextFloat()}`;
  const shape =
    axes === 1
      ? [extent ** gridAxes]
      : Array.from({ length: axes }, (_, axis) => (axis < 3 ? extent : INNER_EXTENT));
  const order = declared?.kind === "array" && declared.layout === "F" ? ",order=F" : "";
  if (usage?.written && !usage.read) return `zeros(${name},${shape.join()}${order})`;
  return `random(${name},${shape.join()}${isInteger(element) ? `,high=${Math.min(extent, 100)}` : ""}${order})`;
}
