import { writeDocument } from "@warploom/graph";
import { type ReactNode, useState } from "react";
import { ask, isConnected, RunnerError, useRunner } from "../runner/connection.ts";
import { currentDocument, useDocument } from "../state/document.ts";
import { besideDocument, droppedFilesInUse, useFile } from "../state/file.ts";
import { closeOverlay, openOverlay } from "../state/view.ts";
import { Button } from "../ui/Button.tsx";
import { Dialog } from "../ui/Dialog.tsx";
import { attempt, notify } from "../ui/toasts.tsx";
import { download } from "../ui/transfer.ts";

const extension = ".loom.json";

function suggestedPath(): string {
  return (
    useFile.getState().path ??
    `${currentDocument().functions.find(({ kind }) => kind === "kernel")?.name ?? "kernel"}${extension}`
  );
}

export function downloadDocument(): void {
  download(suggestedPath().replace(/.*\//, ""), writeDocument(currentDocument()));
}

/** Writes a file, and asks before it replaces one that this page has not seen. Gives nothing if the answer is no. */
async function writeFile(
  path: string,
  bytes: Uint8Array,
  replaces: string | null,
): Promise<string | undefined> {
  try {
    return (await ask({ type: "save", path, bytes, replaces }, "saved")).revision;
  } catch (error) {
    if (!(error instanceof RunnerError) || error.code !== "conflict") throw error;
  }
  const found = await ask({ type: "read", path }, "file").catch(() => undefined);
  if (!found) return (await ask({ type: "save", path, bytes, replaces: null }, "saved")).revision;
  if (found.bytes.length === bytes.length && found.bytes.every((byte, n) => byte === bytes[n]))
    return found.revision;
  const agreed = await new Promise<boolean>((answer) =>
    openOverlay(<ReplaceDialog path={path} isNew={replaces === null} onAnswer={answer} />),
  );
  closeOverlay();
  return agreed ? writeFile(path, bytes, found.revision) : undefined;
}

async function saveTo(path: string): Promise<void> {
  const { document, opened } = useDocument.getState();
  const file = useFile.getState();
  const data = droppedFilesInUse();
  const bytes = new TextEncoder().encode(writeDocument(document));
  const revision = await writeFile(path, bytes, path === file.path ? (file.revision ?? null) : null);
  if (revision === undefined) return;
  if (useDocument.getState().opened === opened) useFile.setState({ path, revision, clean: document });
  for (const { name, bytes: content } of data) await writeFile(besideDocument(name, path), content, null);
  notify("good", `Saved ${path}.`);
}

function canSave(): boolean {
  const message = "Saving needs the runner. Your work is kept in this browser until it is back.";
  if (!isConnected()) notify("warning", message, { title: "Download", run: downloadDocument });
  return isConnected();
}

export function saveAs(): void {
  if (canSave()) openOverlay(<SaveDialog />);
}

export function save(): void {
  const { path } = useFile.getState();
  if (path === undefined) saveAs();
  else if (canSave()) attempt(saveTo(path));
}

function SaveDialog(): ReactNode {
  const [name, setName] = useState(() => suggestedPath().replace(extension, ""));
  const folder = useRunner((runner) => runner.folder);
  return (
    <Dialog title="Save as" width={440} onClose={closeOverlay}>
      <form
        className="column"
        onSubmit={(event) => {
          event.preventDefault();
          closeOverlay();
          attempt(saveTo(name.trim().replace(/(\.loom)?(\.json)?$/, extension)));
        }}
      >
        <div className="row">
          <input
            className="input mono"
            aria-label="File name"
            autoFocus
            value={name}
            onFocus={({ target }) => target.select()}
            onChange={({ target }) => setName(target.value)}
          />
          <span className="mono soft">{extension}</span>
        </div>
        <div className="row">
          <span className="grow clip soft" title={folder}>
            In {folder}
          </span>
          <Button type="submit" look="primary" disabled={name.trim() === ""}>
            Save
          </Button>
        </div>
      </form>
    </Dialog>
  );
}

function ReplaceDialog({
  path,
  isNew,
  onAnswer,
}: {
  path: string;
  isNew: boolean;
  onAnswer: (replace: boolean) => void;
}): ReactNode {
  return (
    <Dialog title={`Replace ${path}?`} width={440} onClose={() => onAnswer(false)}>
      <p>
        {isNew
          ? "The folder already has a different file of this name."
          : "The file has changed on disk since you opened it."}{" "}
        Replacing it loses what it holds.
      </p>
      <div className="row end">
        <Button onClick={() => onAnswer(false)}>Keep it</Button>
        <Button look="primary" onClick={() => onAnswer(true)}>
          Replace
        </Button>
      </div>
    </Dialog>
  );
}
