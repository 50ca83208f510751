/** Reads a document's run set-up. It uses no store, so that a worker can use it too. */
import type { ValueContext } from "@warploom/data";
import { type GraphDocument, type GraphParameter, type LaunchStep, launchesOf, own } from "@warploom/graph";
import { DiagnosticError, parseType, structType, type Type } from "@warploom/ir";

/** What is known of a piece of data. While its file is being read, nothing is. */
export interface DataFacts {
  readonly type?: Type;
  readonly shape?: readonly number[];
  readonly complaint?: string;
}

function structNamed(
  document: GraphDocument,
  name: string,
  within: readonly string[] = [],
): Type | undefined {
  const struct = document.structs.find((each) => each.name === name);
  if (!struct || within.includes(name)) return undefined;
  const resolve = (inner: string): Type | undefined => structNamed(document, inner, [...within, name]);
  return structType(
    name,
    struct.fields.map((field) => ({ name: field.name, type: parseType(field.type, { resolve }) })),
  );
}

/** Reads a type as the user writes it, or says why it cannot. */
export function readType(document: GraphDocument, text: string): DataFacts {
  return factsOf(() => parseType(text, { resolve: (name) => structNamed(document, name) }));
}

export function factsOf(find: () => Type | undefined): DataFacts {
  try {
    return { type: find() };
  } catch (error) {
    if (error instanceof DiagnosticError) return { complaint: error.message };
    throw error;
  }
}

/** Each parameter of a launch's kernel, with the name of the data that it takes. */
export function argumentsOf(
  document: GraphDocument,
  launch: Pick<LaunchStep, "kernel" | "args">,
): (GraphParameter & { data: string })[] {
  const kernel = document.functions.find(({ name, kind }) => kind === "kernel" && name === launch.kernel);
  return (kernel?.parameters ?? []).map((parameter) => ({
    ...parameter,
    data: own(launch.args, parameter.name) ?? parameter.name,
  }));
}

export function contextOf(
  document: GraphDocument,
  name: string,
  readFile: ValueContext["readFile"],
): ValueContext {
  const takers = launchesOf(document.run.steps).flatMap((launch) => argumentsOf(document, launch));
  const declared = takers.find(({ data, type }) => data === name && type)?.type;
  return {
    name,
    rules: document.rules,
    declared: declared === undefined ? undefined : readType(document, declared).type,
    resolveType: (struct) => structNamed(document, struct),
    readFile,
  };
}
