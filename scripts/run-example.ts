import { readDocument, type GraphDocument } from "@warploom/graph";
import { DiagnosticError, hasErrors, type HostArray } from "@warploom/ir";
import { KernelStore, openDevice, runJob, type Job } from "@warploom/runtime";
import { readdirSync, readFileSync } from "node:fs";

export const examplesFolder = new URL("../examples/", import.meta.url);

export const exampleNames = readdirSync(examplesFolder).flatMap(
  (file) => /^(.*)\.loom\.json$/.exec(file)?.[1] ?? [],
);

export function readExample(name: string): GraphDocument {
  const { document, diagnostics } = readDocument(
    readFileSync(new URL(`${name}.loom.json`, examplesFolder), "utf8"),
  );
  if (!document) throw new DiagnosticError(diagnostics);
  return document;
}

export function jobOf(document: GraphDocument): Job {
  return {
    document,
    kernels: new KernelStore(),
    readFile: (path) => readFileSync(new URL(path, examplesFolder)),
  };
}

/** Gives the arrays that its run set-up writes. Throws for any error, such as a result that it does not expect. */
export async function runExample(document: GraphDocument, device?: string): Promise<Map<string, HostArray>> {
  const written = new Map<string, HostArray>();
  const { diagnostics } = await runJob(
    jobOf(document),
    { device: await openDevice(device) },
    { results: (arrays) => arrays.forEach(({ name, array }) => written.set(name, array)) },
  );
  if (hasErrors(diagnostics)) throw new DiagnosticError(diagnostics);
  return written;
}
