import {
  infer,
  type Diagnostic,
  type Extensions,
  type Inference,
  type InferOptions,
  type Module,
  type PortTypes,
  type Program,
  type Type,
} from "@warploom/ir";
import { builtinCatalog } from "../catalog/catalog.ts";
import type { Catalog } from "../catalog/types.ts";
import { findNode, floatingNodes, launchesOf, own } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, Id } from "../document/types.ts";
import { standardLibrary } from "../library/index.ts";
import { distinct, floatingRoots, lower } from "../lower/lower.ts";

interface AnalyseOptions {
  readonly catalog?: Catalog;
  /** By default, the standard library. */
  readonly extensions?: Extensions;
  /** By kernel, the types of its arguments in the run set-up. */
  readonly signatures?: Readonly<Record<string, readonly (Type | undefined)[]>>;
  readonly constants?: InferOptions["constants"];
}

export interface Analysis {
  readonly module: Module;
  /** By name, the kernels that have no error. */
  readonly programs: ReadonlyMap<string, Program>;
  /** A mistake among values that feed no statement stops nothing, so it is at most a warning. */
  readonly diagnostics: readonly Diagnostic[];
  /** The type at a port, if it is known. A parameter's is at its function's id, under its own name. */
  typeOf(node: Id, port: string, side?: "input" | "output"): Type | undefined;
}

/** Lowers and types a document that may be half built. */
export function analyse(document: GraphDocument, options: AnalyseOptions = {}): Analysis {
  const { catalog = builtinCatalog } = options;
  const main = inferAll(document, options, false);
  const hasFloating = document.functions.some((fn) => floatingRoots(fn, catalog).length > 0);
  const whole = hasFloating ? inferAll(document, options, true) : undefined;
  const floating = new Set(hasFloating ? document.functions.flatMap(floatingNodes) : []);
  const mild = (whole?.diagnostics ?? [])
    .filter(({ node }) => node !== undefined && floating.has(node))
    .map((problem): Diagnostic => {
      if (problem.severity !== "error") return problem;
      return { ...problem, severity: problem.code === "missing-input" ? "hint" : "warning" };
    });
  const { portTypes } = whole ?? main;
  return {
    module: main.module,
    programs: main.programs,
    diagnostics: distinct([...main.diagnostics, ...mild]),
    typeOf(node, port, side) {
      const types = portTypes.get(node);
      // Inference has no expression for what a Set gives. It is what an update assigns, or else what the Set takes.
      const isSet = findNode(document, node)?.type === "set";
      const input = side === "output" && !isSet ? undefined : own(types?.inputs, port);
      const output = isSet && port === "value" ? "assigned" : port;
      return (side === "input" ? undefined : own(types?.outputs, output)) ?? input;
    },
  };
}

type Inferred = Omit<Analysis, "typeOf"> & { readonly portTypes: ReadonlyMap<Id, PortTypes> };

function inferAll(document: GraphDocument, options: AnalyseOptions, floating: boolean): Inferred {
  const { module, diagnostics: lowering } = lower(document, { ...options, floating });
  const diagnostics = [...lowering];
  const programs = new Map<string, Program>();
  const portTypes = new Map<Id, PortTypes>();
  const inferFrom = ({ name }: GraphFunction): Inference => {
    const [x = 1, y = 1, z = 1] =
      launchesOf(document.run.steps).find(({ kernel }) => kernel === name)?.block ?? [];
    const inference = infer(module, {
      kernel: name,
      argumentTypes: own(options.signatures, name) ?? [],
      constants: options.constants ?? {},
      block: [x, y, z],
      extensions: options.extensions ?? standardLibrary,
    });
    diagnostics.push(...inference.diagnostics);
    for (const [id, types] of inference.portTypes) portTypes.set(id, types);
    return inference;
  };
  const lowered = !lowering.some(({ severity }) => severity === "error");
  for (const fn of document.functions.filter(({ kind }) => kind === "kernel")) {
    const { program } = inferFrom(fn);
    if (program && lowered) programs.set(fn.name, program);
  }
  // A device function that no kernel calls yet can still be typed, if it declares its parameters.
  for (const fn of document.functions) {
    const reached = fn.kind === "kernel" || [fn.id, ...Object.keys(fn.nodes)].some((id) => portTypes.has(id));
    if (!reached && fn.methodOf === undefined && fn.parameters.every(({ type }) => type)) inferFrom(fn);
  }
  return { module, programs, diagnostics, portTypes };
}
