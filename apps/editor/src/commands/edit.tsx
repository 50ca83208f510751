import { findNode, type Point } from "@warploom/graph";
import { boxOf, useScene } from "../canvas/scene.ts";
import { addAndFill, offers, searchNodes } from "../editing/adding.tsx";
import { fieldsOf, openField } from "../editing/fields.ts";
import { findNodes, moveSelection, wireSelection } from "../editing/navigation.tsx";
import * as selection from "../editing/selection.ts";
import { selectedStatements, shiftStatements } from "../editing/statements.ts";
import { NodeHelpDialog } from "../panels/NodeHelp.tsx";
import { currentDocument, redo, undo, useDocument } from "../state/document.ts";
import { usePicks } from "../state/marks.ts";
import {
  closeOverlay,
  onlySelected,
  openOverlay,
  select,
  selectedNodes,
  stepOut,
  useView,
} from "../state/view.ts";
import { Menu } from "../ui/Menu.tsx";
import { attempt } from "../ui/toasts.tsx";
import { type Command, type CommandGroups, isEnabled, menuOf } from "./command.ts";

const someNodes = (): boolean => selectedNodes().length > 0;
const oneNode = (): boolean => onlySelected() !== undefined;
const anOutput = (): boolean => selection.selectedOutput() !== undefined;
const copy = (): Promise<void> => navigator.clipboard.writeText(selection.selectionAsText());

const history: Command[] = [
  { title: "Undo", keys: ["Mod+Z"], enabled: () => useDocument.getState().past.length > 0, run: undo },
  {
    title: "Redo",
    keys: ["Mod+Shift+Z", "Mod+Y"],
    enabled: () => useDocument.getState().future.length > 0,
    run: redo,
  },
];

const clipboard: Command[] = [
  {
    title: "Cut",
    keys: ["Mod+X"],
    native: true,
    enabled: someNodes,
    run: () => attempt(copy().then(selection.deleteSelection)),
  },
  { title: "Copy", keys: ["Mod+C"], native: true, enabled: someNodes, run: () => attempt(copy()) },
  {
    title: "Paste",
    keys: ["Mod+V"],
    native: true,
    run: () => attempt(navigator.clipboard.readText().then(selection.pasteText)),
  },
  { title: "Duplicate", keys: ["Mod+D", "Shift+D"], enabled: someNodes, run: selection.duplicateSelection },
  {
    title: "Delete",
    keys: ["Delete", "Backspace"],
    enabled: () => someNodes() || selection.selectedWires().length > 0,
    run: selection.deleteSelection,
  },
];

const add: Command = { title: "Add a node…", keys: ["A", "Shift+A"], run: () => searchNodes() };
const addNote: Command = {
  title: "Add a note",
  keys: ["N"],
  run: () =>
    offers()
      .filter(({ id }) => id === "note")
      .forEach((offer) => addAndFill(offer)),
};
const tidy: Command = { title: "Tidy the layout", keys: ["L"], run: selection.tidyUp };

const onNodes: Command[] = [
  {
    title: "Edit the fields",
    keys: ["Enter", "F2"],
    enabled: oneNode,
    run: () => openField(fieldsOf(onlySelected() ?? "")[0]),
  },
  { title: "Wire the output to…", keys: ["W"], enabled: anOutput, run: wireSelection },
  {
    title: "Probe over all threads",
    keys: ["P"],
    enabled: anOutput,
    run: () => usePicks.setState({ probed: selection.selectedOutput() }),
  },
  { title: "Comment", keys: ["Shift+N"], enabled: oneNode, run: selection.commentOnSelection },
  {
    title: "Move the statement up",
    keys: ["Alt+ArrowUp"],
    enabled: () => selectedStatements().length > 0,
    run: () => shiftStatements(-1),
  },
  {
    title: "Move the statement down",
    keys: ["Alt+ArrowDown"],
    enabled: () => selectedStatements().length > 0,
    run: () => shiftStatements(1),
  },
  {
    title: "Collapse or expand the frame",
    keys: ["H"],
    enabled: () => selection.selectedFrames().length > 0,
    run: selection.toggleFrames,
  },
];

const reshaping: Command[] = [
  {
    title: "Collapse to a formula",
    keys: ["C"],
    enabled: () => selectedNodes().some((id) => boxOf(id)?.role === "value"),
    run: selection.collapseSelection,
  },
  { title: "Expand the formula into nodes", keys: ["E"], enabled: oneNode, run: selection.expandSelection },
  { title: "Make a device function", keys: ["Mod+G"], enabled: someNodes, run: selection.extractSelection },
  {
    title: "Step into the function",
    keys: ["I"],
    enabled: () => selection.functionCalledBy(onlySelected()) !== undefined,
    run: () => selection.stepInto(onlySelected()),
  },
  { title: "Step out", keys: ["O"], enabled: () => useView.getState().trail.length > 1, run: stepOut },
];

const help: Command = {
  title: "Help on this node",
  keys: ["F1"],
  enabled: oneNode,
  run: () =>
    openOverlay(<NodeHelpDialog type={findNode(currentDocument(), onlySelected() ?? "")?.type ?? ""} />),
};

export const editCommands: CommandGroups = [
  history,
  clipboard,
  [
    { title: "Select all", keys: ["Mod+A"], run: () => select(useScene.getState().geometry.boxes.keys()) },
    { title: "Select nothing", keys: ["Escape"], run: () => select([]) },
    { title: "Find…", keys: ["Mod+F", "/"], run: findNodes },
  ],
];

export const nodeCommands: CommandGroups = [[add, addNote, tidy], onNodes, reshaping, [help]];

const directions = {
  Up: { x: 0, y: -1 },
  Down: { x: 0, y: 1 },
  Left: { x: -1, y: 0 },
  Right: { x: 1, y: 0 },
};
const nudgeStep = 10;

/** These are in no menu. */
export const arrowCommands: readonly Command[] = Object.entries(directions).flatMap(([name, { x, y }]) => [
  { title: `Select ${name}`, keys: [`Arrow${name}`], run: () => moveSelection({ x, y }) },
  {
    title: `Nudge ${name}`,
    keys: [`Shift+Arrow${name}`],
    run: () => selection.nudgeValues({ x: x * nudgeStep, y: y * nudgeStep }),
  },
]);

/** Only what applies to the selection. */
export function openCanvasMenu(at: Point): void {
  const general = someNodes() ? [] : [{ ...add, run: () => searchNodes(at) }, addNote, tidy];
  const groups = [general, onNodes, reshaping, clipboard, [help]].map((commands) =>
    commands.filter(isEnabled),
  );
  openOverlay(
    <Menu key={`${at.x} ${at.y}`} groups={() => menuOf(groups)} onClose={closeOverlay}>
      <button type="button" className="menu-anchor" aria-label="Actions" style={{ left: at.x, top: at.y }} />
    </Menu>,
  );
}
