import type { Command } from "../commands/command.ts";
import { type CostKind, costKinds } from "./costs.ts";
import { firstThread, followThread, showInspector, useFocus } from "./focus.ts";

function toggleThread(): void {
  const following = useFocus.getState().thread !== undefined;
  followThread(following ? undefined : firstThread);
  if (!following) showInspector();
}

function toggleOverlay(kind: CostKind): void {
  useFocus.setState(({ overlay }) => ({ overlay: overlay === kind ? undefined : kind }));
}

export const inspectCommands: readonly Command[] = [
  { title: "Follow a thread", keys: ["T"], run: toggleThread },
  ...Object.entries(costKinds).map(([kind, { title }]) => ({
    title: `${title} overlay`,
    run: () => toggleOverlay(kind as CostKind),
  })),
];
