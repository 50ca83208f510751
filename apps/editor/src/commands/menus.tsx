import type { ReactNode } from "react";
import { inspectCommands } from "../inspect/commands.ts";
import { startTour } from "../shell/Tour.tsx";
import { closeOverlay, openOverlay } from "../state/view.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { Picker } from "../ui/Picker.tsx";
import { type Command, type CommandGroups, isEnabled, printKeys } from "./command.ts";
import { editCommands, nodeCommands } from "./edit.tsx";
import { fileCommands, runCommands, viewCommands } from "./general.tsx";

export const commandPalette: Command = {
  title: "Search commands…",
  keys: ["Mod+K", "Mod+Shift+P"],
  anywhere: true,
  run: openCommandPalette,
};

export const menus: Readonly<Record<string, CommandGroups>> = {
  File: fileCommands,
  Edit: editCommands,
  Node: nodeCommands,
  View: viewCommands,
  Run: [...runCommands, inspectCommands],
  Help: [
    [
      commandPalette,
      { title: "Keyboard shortcuts", keys: ["?"], run: () => openOverlay(<Shortcuts />) },
      { title: "Take the tour", run: startTour },
    ],
  ],
};

function openCommandPalette(): void {
  const items = Object.entries(menus).flatMap(([menu, groups]) =>
    groups
      .flat()
      .filter((command) => command !== commandPalette && isEnabled(command))
      .map(({ title, keys, run }) => ({
        id: title,
        title,
        detail: menu,
        tag: keys?.[0] && printKeys(keys[0]),
        run,
      })),
  );
  openOverlay(<Picker title="Search commands" items={items} onClose={closeOverlay} />);
}

type Shortcut = readonly [title: string, keys: string];

const gestures: Readonly<Record<string, readonly Shortcut[]>> = {
  Canvas: [
    ["Select the next node", "↑ ↓ ← →"],
    ["Nudge values", "Shift+↑ ↓ ← →"],
    ["Select with a box", "Shift+drag"],
    ["Add to the selection", "Shift+click"],
    ["Add a node here", "Double-click"],
    ["Return to the canvas", "Escape"],
  ],
  "In a field": [
    ["Keep the text", "Enter"],
    ["Next field", "Tab"],
    ["Give up the change", "Escape"],
    ["Choose a completion", "ArrowDown"],
    ["Wire a new node in", "Mod+Enter"],
  ],
};

function Shortcuts(): ReactNode {
  const ofMenus = Object.entries(menus).map(
    ([menu, groups]) =>
      [
        menu,
        groups.flat().flatMap(({ title, keys }): Shortcut[] => (keys?.[0] ? [[title, keys[0]]] : [])),
      ] as const,
  );
  return (
    <Dialog title="Keyboard shortcuts" width={1180} onClose={closeOverlay}>
      <div className="shortcuts">
        {[...Object.entries(gestures), ...ofMenus].map(([heading, shortcuts]) => (
          <section key={heading}>
            <h3 className="caption">{heading}</h3>
            {shortcuts.map(([title, keys]) => (
              <p key={title} className="row">
                <span className="grow">{title.replace("…", "")}</span>
                <kbd>{printKeys(keys)}</kbd>
              </p>
            ))}
          </section>
        ))}
      </div>
    </Dialog>
  );
}
