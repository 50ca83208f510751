/** The run set-up's named data, as the page sees it. */
import { type DataValue, isHostArray, loadValue, typeOfValue, type ValueContext } from "@warploom/data";
import { type GraphDocument, type GraphParameter, type LaunchStep, launchesOf, own } from "@warploom/graph";
import { DiagnosticError, parseType, structType, type Type, typeOfArray } from "@warploom/ir";
import { create } from "zustand";
import { ask, useRunner } from "../runner/connection.ts";
import { messageOf } from "../ui/toasts.tsx";
import { besideDocument, useFile } from "./file.ts";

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

function factsOf(find: () => Type | undefined): DataFacts {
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

async function readFile(name: string): Promise<Uint8Array> {
  return (
    useFile.getState().dropped.get(name) ??
    (await ask({ type: "read", path: besideDocument(name) }, "file")).bytes
  );
}

function contextOf(document: GraphDocument, name: string): ValueContext {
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

/** Makes or reads the data of a name. Rejects with the reason if it cannot. */
export function loadData(document: GraphDocument, name: string): Promise<DataValue> {
  return loadValue(own(document.run.data, name) ?? "", contextOf(document, name));
}

/** What reading each file has shown. */
export const useFileFacts = create<ReadonlyMap<string, DataFacts>>(() => new Map());
const reading = new Set<string>();

export function dataFacts(document: GraphDocument, name: string): DataFacts {
  const text = own(document.run.data, name);
  if (text === undefined) return {};
  const context = contextOf(document, name);
  const facts = factsOf(() => typeOfValue(text, context));
  if (facts.type || facts.complaint) return facts;
  const key = JSON.stringify([text, context.rules, context.declared]);
  if (!reading.has(key)) {
    reading.add(key);
    void loadData(document, name)
      .then((value): DataFacts =>
        isHostArray(value) ? { type: typeOfArray(value), shape: value.shape } : value,
      )
      .catch((error: unknown) => ({ complaint: messageOf(error) }))
      .then((found) => useFileFacts.setState((all) => new Map(all).set(key, found), true));
  }
  return useFileFacts.getState().get(key) ?? {};
}

function forgetFiles(): void {
  if (reading.size === 0) return;
  reading.clear();
  useFileFacts.setState(new Map(), true);
}

useFile.subscribe(
  (now, before) => (now.dropped !== before.dropped || now.path !== before.path) && forgetFiles(),
);
useRunner.subscribe(
  (now, before) => now.status === "connected" && before.status !== "connected" && forgetFiles(),
);
