import { required } from "@warploom/ir";
import { idSource } from "../document/ids.ts";
import { functionOf, launchesOf, own } from "../document/queries.ts";
import {
  FORMAT_VERSION,
  type GraphDocument,
  type GraphFunction,
  type GraphNode,
  type GraphParameter,
  type Id,
} from "../document/types.ts";
import { changed, patched, withFunction, withInputs, withLayout, type Changes } from "../document/update.ts";
import { isIdentifier } from "../formula/read.ts";
import { globalNames, localNames, unusedName } from "../formula/scope.ts";
import type { Created } from "./nodes.ts";
import { mapValues, renameInFunction } from "./rename.ts";
import { mapLaunches, setData, setLaunch } from "./run.ts";

export type FunctionFields = Omit<GraphFunction, "id" | "body" | "nodes">;

/** A document with one kernel that does nothing yet, and its launch. */
export function emptyDocument(kernel = "kernel"): GraphDocument {
  const blank: GraphDocument = {
    format: "warploom",
    version: FORMAT_VERSION,
    rules: "gpu",
    constants: [],
    structs: [],
    functions: [],
    run: { data: {}, steps: [] },
    layout: {},
  };
  return setLaunch(addFunction(blank, { name: kernel, kind: "kernel" }).document, kernel, {});
}

export function updateDocument(
  document: GraphDocument,
  changes: Changes<Omit<GraphDocument, "format" | "version" | "functions" | "layout">>,
): GraphDocument {
  return changed<GraphDocument>(document, changes);
}

/** A name that is taken gets a number. */
export function addFunction(document: GraphDocument, fields: Partial<FunctionFields> = {}): Created {
  const kind = fields.kind ?? "device";
  const id = idSource(document)(kind === "kernel" ? kind : "function");
  const siblings = document.functions
    .filter(({ methodOf }) => methodOf === fields.methodOf)
    .map(({ name }) => name);
  const taken = fields.methodOf === undefined ? globalNames(document) : new Set(siblings);
  const name = unusedName(fields.name ?? (kind === "kernel" ? kind : "helper"), taken);
  const parameters = fields.methodOf === undefined ? [] : [{ name: "self" }];
  const fn: GraphFunction = { parameters, ...fields, id, name, kind, body: [], nodes: {} };
  return { document: { ...document, functions: [...document.functions, fn] }, id };
}

/** A new name is carried into the function's calls and launches. */
export function updateFunction(
  document: GraphDocument,
  id: Id,
  changes: Changes<FunctionFields>,
): GraphDocument {
  const old = functionOf(document, id);
  const fn = changed<GraphFunction>(old, changes);
  const edited = withFunction(document, fn);
  if (fn.name === old.name || fn.methodOf !== undefined || globalNames(document).has(fn.name)) return edited;
  const launched = mapLaunches(edited, (launch) =>
    launch.kernel === old.name ? { ...launch, kernel: fn.name } : launch,
  );
  if (!isIdentifier(fn.name)) return launched;
  const functions = launched.functions.map((other) =>
    localNames(other).has(old.name) ? other : renameInFunction(document, other, old.name, fn.name),
  );
  return { ...launched, functions };
}

export function removeFunction(document: GraphDocument, id: Id): GraphDocument {
  const fn = functionOf(document, id);
  const edited = withLayout(
    { ...document, functions: document.functions.filter((other) => other !== fn) },
    Object.fromEntries([id, ...Object.keys(fn.nodes)].map((key) => [key, undefined])),
  );
  return mapLaunches(edited, (launch) =>
    fn.kind === "kernel" && launch.kernel === fn.name ? undefined : launch,
  );
}

export function addParameter(
  document: GraphDocument,
  functionId: Id,
  parameter: GraphParameter,
): GraphDocument {
  const fn = functionOf(document, functionId);
  const name = unusedName(parameter.name, new Set(fn.parameters.map((other) => other.name)));
  return withFunction(document, { ...fn, parameters: [...fn.parameters, { ...parameter, name }] });
}

/** A new name is carried into the function's formulas and its sample data, unless that would merge two names. */
export function updateParameter(
  document: GraphDocument,
  functionId: Id,
  index: number,
  changes: Changes<GraphParameter>,
): GraphDocument {
  const fn = functionOf(document, functionId);
  const old = required(fn.parameters[index], `parameter ${index}`);
  const parameter = changed(old, changes.type === "" ? { ...changes, type: undefined } : changes);
  const edited = { ...fn, parameters: fn.parameters.with(index, parameter) };
  const { name } = parameter;
  if (localNames(fn).has(name) || !isIdentifier(name)) return withFunction(document, edited);
  const renamed = withFunction(document, renameInFunction(document, edited, old.name, name));
  return fn.kind === "kernel" ? renameArgument(renamed, fn.name, old.name, name) : renamed;
}

/** Data that serves only this parameter takes its new name. Other data is passed to it explicitly. */
function renameArgument(document: GraphDocument, kernel: string, from: string, to: string): GraphDocument {
  const { data, steps, expect = [], views } = document.run;
  const [launch, ...others] = launchesOf(steps);
  const plain =
    others.length === 0 && steps.length <= 1 && steps[0]?.kind !== "repeat" && launch?.args === undefined;
  const kernels = document.functions.filter(({ kind }) => kind === "kernel");
  if (plain && kernels.length === 1 && expect.length === 0 && own(data, to) === undefined) {
    const moved = setData(setData(document, to, own(data, from)), from, undefined);
    if (!views) return moved;
    return {
      ...moved,
      run: { ...moved.run, views: patched(views, { [from]: undefined, [to]: own(views, from) }) },
    };
  }
  return mapLaunches(document, (step) => {
    if (step.kernel !== kernel) return step;
    const source = own(step.args, from) ?? (own(data, from) === undefined ? undefined : from);
    return { ...step, args: patched(step.args, { [from]: undefined, [to]: source }) };
  });
}

export function removeParameter(document: GraphDocument, functionId: Id, index: number): GraphDocument {
  const fn = functionOf(document, functionId);
  const { name } = required(fn.parameters[index], `parameter ${index}`);
  const edited = reorderParameters(document, fn, [...fn.parameters.keys()].toSpliced(index, 1));
  return mapLaunches(edited, (launch) =>
    launch.kernel === fn.name && launch.args
      ? { ...launch, args: patched(launch.args, { [name]: undefined }) }
      : launch,
  );
}

export function moveParameter(
  document: GraphDocument,
  functionId: Id,
  from: number,
  to: number,
): GraphDocument {
  const fn = functionOf(document, functionId);
  return reorderParameters(
    document,
    fn,
    [...fn.parameters.keys()].toSpliced(from, 1).toSpliced(Math.max(0, to), 0, from),
  );
}

/** `order` lists the old positions that stay. The arguments of call nodes follow their parameters. */
function reorderParameters(
  document: GraphDocument,
  fn: GraphFunction,
  order: readonly number[],
): GraphDocument {
  const follow = (node: GraphNode): GraphNode => {
    if (fn.methodOf !== undefined || own(node.inputs, "function") !== fn.name) return node;
    const moved = fn.parameters.map(
      (_, n) => [`argument${n}`, own(node.inputs, `argument${order[n]}`)] as const,
    );
    return withInputs(node, Object.fromEntries(moved));
  };
  const parameters = order.map((n) => required(fn.parameters[n], `parameter ${n}`));
  const functions = withFunction(document, { ...fn, parameters }).functions.map((other) => {
    const nodes = mapValues(other.nodes, follow);
    return nodes === other.nodes ? other : { ...other, nodes };
  });
  return { ...document, functions };
}
