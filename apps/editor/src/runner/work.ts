import { writeDocument } from "@warploom/graph";
import type { RequestOf } from "@warploom/protocol";
import { currentDocument } from "../state/document.ts";
import { droppedFilesInUse, useFile } from "../state/file.ts";
import { useWorkspace } from "../state/workspace.ts";
import { useRunner } from "./connection.ts";

/** The open document, as the runner is sent it. */
export function currentWork(): Pick<RequestOf<"run">, "document" | "path" | "files"> {
  return {
    document: writeDocument(currentDocument()),
    path: useFile.getState().path,
    files: droppedFilesInUse(),
  };
}

export function chosenDevice(): string {
  const { devices, defaultDevice } = useRunner.getState();
  const { device } = useWorkspace.getState();
  return devices.find(({ id, available }) => available && id === device)?.id ?? defaultDevice;
}
