/** Files coming in: from the runner's folder, from this computer, or dropped on the page. */
import { dataFileExtensions, decodeText } from "@warploom/data";
import { followShape, launchesOf, setData } from "@warploom/graph";
import { importPython } from "../code/importPython.tsx";
import { ask, isConnected, useRunner } from "../runner/connection.ts";
import { shapeOfData } from "../state/data.ts";
import { argumentsOf } from "../state/setup.ts";
import { currentDocument, edit } from "../state/document.ts";
import { type FileState, titleOf, useFile } from "../state/file.ts";
import { closeOverlay, openOverlay } from "../state/view.ts";
import { arrange } from "../state/workspace.ts";
import { Picker, type PickerItem } from "../ui/Picker.tsx";
import { attempt, notify } from "../ui/toasts.tsx";
import { bytesOf, chooseFile } from "../ui/transfer.ts";
import { idleDrafts } from "./drafts.ts";
import { openDraft, openGraphText } from "./open.ts";

const isPython = (name: string): boolean => /\.(pyw?|ipynb)$/i.test(name);
const isKernelFile = (name: string): boolean => isPython(name) || /\.json$/i.test(name);

function openBytes(name: string, bytes: Uint8Array, from?: Pick<FileState, "path" | "revision">): void {
  if (isPython(name)) importPython(name, bytes);
  else openGraphText(name, decodeText(bytes), from);
}

async function openFromFolder(path: string): Promise<void> {
  const { bytes, revision } = await ask({ type: "read", path }, "file");
  openBytes(path, bytes, { path, revision });
}

export function chooseFromComputer(): void {
  chooseFile(".json,.py,.ipynb", (file) => takeFiles([file]));
}

const when = (ms: number): string =>
  new Date(ms).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

async function openableItems(): Promise<PickerItem[]> {
  const [drafts, listing] = await Promise.all([
    idleDrafts(),
    isConnected() ? ask({ type: "list" }, "files") : { files: [] },
  ]);
  return [
    ...listing.files
      .filter(({ path }) => isPython(path) || path.endsWith(".loom.json"))
      .sort((a, b) => b.modifiedMs - a.modifiedMs)
      .map(({ path, modifiedMs }) => ({
        id: path,
        title: path,
        detail: when(modifiedMs),
        run: () => attempt(openFromFolder(path)),
      })),
    ...drafts
      .filter(({ unsaved }) => unsaved)
      .map((draft) => ({
        id: draft.id,
        title: draft.path ?? titleOf(draft.document),
        detail: when(draft.changedAt),
        tag: "unsaved",
        run: () => openDraft(draft),
      })),
  ];
}

export function showOpenDialog(): void {
  const folder = useRunner.getState().folder?.split(/[/\\]/).at(-1);
  const other = {
    id: "computer",
    title: "From this computer…",
    detail: "A graph, a .py file or a notebook",
    run: chooseFromComputer,
  };
  attempt(
    openableItems().then((items) =>
      openOverlay(
        <Picker
          title={folder ? `Open from ${folder}` : "Open"}
          items={items}
          itemsFrom={() => [other]}
          onClose={closeOverlay}
        />,
      ),
    ),
  );
}

/** Makes a file the data of a name. */
export async function takeAsData(name: string, file: File): Promise<void> {
  const bytes = await bytesOf(file);
  const before = await shapeOfData(currentDocument(), name);
  useFile.setState(({ dropped }) => ({ dropped: new Map(dropped).set(file.name, bytes) }));
  const after = await shapeOfData(setData(currentDocument(), name, file.name), name);
  const taken = setData(currentDocument(), name, file.name);
  const resized = before && after ? followShape(taken, name, before, after) : taken;
  edit(() => resized);
  if (resized !== taken) notify("good", `The launch and its arrays now fit ${file.name}.`);
}

function askWhichParameter(file: File): void {
  const document = currentDocument();
  const parameters = launchesOf(document.run.steps).flatMap((launch) => argumentsOf(document, launch));
  const items = [...new Map(parameters.map((parameter) => [parameter.data, parameter.type]))].map(
    ([name, type]) => ({
      id: name,
      title: name,
      detail: type,
      run(): void {
        arrange({ leftOpen: true, leftTab: "launch" });
        attempt(takeAsData(name, file));
      },
    }),
  );
  if (items.length === 0)
    notify("warning", `Give the kernel a parameter first, then drop ${file.name} on it.`);
  else openOverlay(<Picker title={`Use ${file.name} as`} items={items} onClose={closeOverlay} />);
}

export function takeFiles(files: readonly File[]): void {
  const file = files.find(({ name }) => isKernelFile(name)) ?? files[0];
  if (!file) return;
  if (isKernelFile(file.name)) attempt(bytesOf(file).then((bytes) => openBytes(file.name, bytes)));
  else if (dataFileExtensions.some((extension) => file.name.toLowerCase().endsWith(`.${extension}`)))
    askWhichParameter(file);
  else
    notify(
      "error",
      `${file.name} is not a graph, a Python file, a notebook or a data file (${dataFileExtensions.join(", ")}).`,
    );
}
