import { type GraphDocument, loadDocuments, type Loaded, withSampleRun } from "@warploom/graph";
import type { Diagnostic } from "@warploom/ir";
import type { ReactNode } from "react";
import { openDocument } from "../files/open.ts";
import { ask, isConnected } from "../runner/connection.ts";
import { useLanguage } from "../state/language.ts";
import { closeOverlay, openOverlay } from "../state/view.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import { attempt, notify } from "../ui/toasts.tsx";

/** How long a chain of modules that import each other is followed. */
const importDepth = 6;

export function looksLikePython(text: string): boolean {
  return /^\s*def\s+\S+\s*\(/m.test(text);
}

/** Opens the one kernel of a module or notebook, or lists them all to choose from. */
export function importPython(fileName: string, content: string | Uint8Array): void {
  const show = (loaded: Loaded): void => {
    const [only, other] = loaded.kernels;
    const remarks = [...loaded.diagnostics, ...(only?.diagnostics ?? [])];
    if (only?.document && !other && remarks.length === 0) openKernel(only.name, only.document);
    else openOverlay(<KernelList fileName={fileName} loaded={loaded} />);
  };
  attempt(loadWithNeighbours(fileName, content).then(show));
}

/** The importer cannot wait for the runner, so it runs again for as long as it asks for files that the folder has. */
async function loadWithNeighbours(fileName: string, content: string | Uint8Array): Promise<Loaded> {
  const { extensions } = useLanguage.getState();
  const files = new Map<string, Uint8Array | undefined>();
  for (let round = 0; ; round++) {
    const asked = new Set<string>();
    const readNeighbour = (path: string): Uint8Array | undefined => {
      if (!files.has(path)) asked.add(path);
      return files.get(path);
    };
    const loaded = loadDocuments(fileName, content, { extensions, readNeighbour });
    if (asked.size === 0 || round === importDepth || !isConnected()) return loaded;
    for (const path of asked) {
      const reply = await ask({ type: "read", path: fileName.replace(/[^/]*$/, "") + path }, "file").catch(
        () => undefined,
      );
      files.set(path, reply?.bytes);
    }
    if (![...asked].some((path) => files.get(path))) return loaded;
  }
}

function openKernel(name: string, document: GraphDocument): void {
  closeOverlay();
  openDocument(withSampleRun(document, useLanguage.getState().catalog));
  notify(
    "hint",
    `Imported ${name}. Its sample data and launch shape are guesses: set your own under Launch.`,
  );
}

function KernelList({
  fileName,
  loaded: { kernels, diagnostics },
}: {
  fileName: string;
  loaded: Loaded;
}): ReactNode {
  return (
    <Dialog title={`Import from ${fileName}`} width={600} onClose={closeOverlay}>
      <Remarks diagnostics={diagnostics} />
      {kernels.length === 0 && diagnostics.length === 0 && <p>No function here is marked with @cuda.jit.</p>}
      <ul>
        {kernels.map(({ name, document, diagnostics: remarks }) => (
          <li key={name} className="import-kernel row">
            <div className="column grow">
              <code>{signatureOf(name, document)}</code>
              <Remarks diagnostics={remarks} />
            </div>
            {document && (
              <Button aria-label={`Open ${name}`} onClick={() => openKernel(name, document)}>
                Open
              </Button>
            )}
          </li>
        ))}
      </ul>
    </Dialog>
  );
}

function signatureOf(name: string, document: GraphDocument | undefined): string {
  const kernel = document?.functions.find(({ kind }) => kind === "kernel");
  return kernel ? `${name}(${kernel.parameters.map((parameter) => parameter.name).join(", ")})` : name;
}

function Remarks({ diagnostics }: { diagnostics: readonly Diagnostic[] }): ReactNode {
  return diagnostics.map(({ severity, message, line, file }, index) => (
    <p key={index} className="code-reason row">
      <SeverityIcon severity={severity} />
      <span className="grow">
        {line !== undefined && `${file === undefined ? "Line" : `${file}, line`} ${line}: `}
        {message}
      </span>
    </p>
  ));
}
