import type { MenuItem } from "../ui/Menu.tsx";

/** One thing that the editor can do. Menus, the command palette and the keyboard all work from these. */
export interface Command {
  readonly title: string;
  /** Such as `Mod+Shift+Z`, where Mod is Ctrl or ⌘. Menus show the first. */
  readonly keys?: readonly string[];
  /** The browser turns these keys into clipboard events, so they are listed but not bound. */
  readonly native?: boolean;
  /** Its keys work even while a field has the keyboard. */
  readonly anywhere?: boolean;
  readonly enabled?: () => boolean;
  readonly run: () => void;
}

/** A rule separates the groups of a menu. */
export type CommandGroups = readonly (readonly Command[])[];

const onMac = /Mac|iPad/.test(navigator.userAgent);
const keyNames: Readonly<Record<string, string>> = {
  Mod: onMac ? "⌘" : "Ctrl",
  Alt: onMac ? "⌥" : "Alt",
  ArrowUp: "↑",
  ArrowDown: "↓",
  ArrowLeft: "←",
  ArrowRight: "→",
  Escape: "Esc",
};

export function printKeys(keys: string): string {
  return keys
    .split(/\+(?!$)/)
    .map((key) => keyNames[key] ?? key)
    .join(onMac ? " " : "+");
}

/** A key press, spelled as in `Command.keys`. Shift is left out where it only picks the symbol, as for `?`. */
export function keysOf({ key, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  const isSymbol = /^[^a-z]$/i.test(key);
  const name = key.length === 1 ? key.toUpperCase() : key;
  return [(ctrlKey || metaKey) && "Mod", altKey && "Alt", shiftKey && !isSymbol && "Shift", name]
    .filter(Boolean)
    .join("+");
}

export function isEnabled(command: Command): boolean {
  return command.enabled?.() ?? true;
}

export function menuOf(groups: CommandGroups): MenuItem[][] {
  return groups.map((commands) =>
    commands.map((command) => ({
      title: command.title,
      keys: command.keys?.[0] && printKeys(command.keys[0]),
      disabled: !isEnabled(command),
      run: command.run,
    })),
  );
}
