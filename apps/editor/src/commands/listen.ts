/** The keyboard, the clipboard and dropped files, for the whole window. */
import { importPython, looksLikePython } from "../code/importPython.tsx";
import { deleteSelection, pasteText, selectionAsText } from "../editing/selection.ts";
import { takeFiles } from "../files/browse.tsx";
import { selectedNodes, useView } from "../state/view.ts";
import { isEnabled, keysOf } from "./command.ts";
import { arrowCommands } from "./edit.tsx";
import { menus } from "./menus.tsx";

const commands = [...Object.values(menus).flat(2), ...arrowCommands];

function focusIsIn(selector: string): boolean {
  return !!document.activeElement?.closest(selector);
}

const isTyping = (): boolean => focusIsIn("input:not([type=range], [type=checkbox]), textarea, .cm-editor");

function leaveControl(): void {
  if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
}

function onKeyDown(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.isComposing || useView.getState().overlay || focusIsIn("[role=menu]"))
    return;
  const keys = keysOf(event);
  const inControl = document.activeElement !== document.body;
  if (keys === "Escape" && inControl) return leaveControl();
  const command = commands.find((each) => !each.native && each.keys?.includes(keys));
  if (!command) return;
  const isControlsKey = /Arrow|^Enter$/.test(keys)
    ? inControl
    : !keys.startsWith("Mod") && focusIsIn("select");
  if (!command.anywhere && (isTyping() || isControlsKey)) return;
  event.preventDefault();
  // Leaving a field commits it, so that the command sees what was typed.
  if (isTyping()) leaveControl();
  if (isEnabled(command)) command.run();
}

function onCopy(event: ClipboardEvent): void {
  if (isTyping() || selectedNodes().length === 0 || getSelection()?.toString()) return;
  event.preventDefault();
  event.clipboardData?.setData("text/plain", selectionAsText());
  if (event.type === "cut") deleteSelection();
}

function onPaste(event: ClipboardEvent): void {
  if (isTyping() || !event.clipboardData || useView.getState().overlay) return;
  event.preventDefault();
  const text = event.clipboardData.getData("text/plain");
  if (event.clipboardData.files.length > 0) takeFiles([...event.clipboardData.files]);
  else if (looksLikePython(text)) importPython("pasted.py", text);
  else pasteText(text);
}

export function listenToWindow(): void {
  addEventListener("keydown", onKeyDown);
  addEventListener("copy", onCopy);
  addEventListener("cut", onCopy);
  addEventListener("paste", onPaste);
  addEventListener(
    "dragover",
    (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault(),
  );
  addEventListener("drop", (event) => {
    if (event.defaultPrevented || !event.dataTransfer?.files.length) return;
    event.preventDefault();
    takeFiles([...event.dataTransfer.files]);
  });
  // A button that was clicked gives the keyboard back, so that Enter and the arrows go on working on the canvas.
  addEventListener(
    "click",
    ({ detail }) => detail > 0 && focusIsIn("#root button:not([aria-haspopup])") && leaveControl(),
  );
}
