/** The run set-up's named data, as the page sees it. */
import { type DataValue, isHostArray, loadValue, typeOfValue } from "@warploom/data";
import { type GraphDocument, own } from "@warploom/graph";
import { typeOfArray } from "@warploom/ir";
import { create } from "zustand";
import { ask, useRunner } from "../runner/connection.ts";
import { messageOf } from "../ui/toasts.tsx";
import { besideDocument, useFile } from "./file.ts";
import { contextOf, type DataFacts, factsOf } from "./setup.ts";

export async function readFile(name: string): Promise<Uint8Array> {
  return (
    useFile.getState().dropped.get(name) ??
    (await ask({ type: "read", path: besideDocument(name) }, "file")).bytes
  );
}

/** Makes or reads the data of a name. Rejects with the reason if it cannot. */
function loadData(document: GraphDocument, name: string): Promise<DataValue> {
  return loadValue(own(document.run.data, name) ?? "", contextOf(document, name, readFile));
}

/** Undefined for a scalar, and for data that cannot be read, whose card says why. */
export async function shapeOfData(
  document: GraphDocument,
  name: string,
): Promise<readonly number[] | undefined> {
  const value = await loadData(document, name).catch(() => undefined);
  return isHostArray(value) ? value.shape : undefined;
}

/** What reading each file has shown. */
export const useFileFacts = create<ReadonlyMap<string, DataFacts>>(() => new Map());
const reading = new Set<string>();

export function dataFacts(document: GraphDocument, name: string): DataFacts {
  const text = own(document.run.data, name);
  if (text === undefined) return {};
  const context = contextOf(document, name, readFile);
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
