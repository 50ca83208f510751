import type { ReactNode } from "react";
import type { Command } from "../commands/command.ts";

/** They join the Run menu, the command palette and the list of shortcuts. */
export const inspectCommands: readonly Command[] = [];

/** Called once, when the first document is open. */
export function startInspector(): void {}

/** The Inspect tab of the bottom panel. */
export function InspectPanel(): ReactNode {
  return null;
}

/** In the status bar, after the count of problems. */
export function CheckerStatus(): ReactNode {
  return null;
}
