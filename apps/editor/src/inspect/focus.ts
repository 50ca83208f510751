/** What is being inspected. None of it is saved. */
import type { Id, Wire } from "@warploom/graph";
import { clamp } from "../ui/numbers.ts";
import type { Cell, NodeCounts, ThreadId } from "@warploom/simulator";
import { create } from "zustand";
import { currentDocument } from "../state/document.ts";
import { arrange } from "../state/workspace.ts";
import { launchesToSimulate, mapAxes } from "./launches.ts";

interface Focus {
  /** A place in `launchesToSimulate`. */
  readonly launch: number;
  readonly thread?: ThreadId;
  /** By loop. A loop that is not listed shows its first iteration. */
  readonly iterations: ReadonlyMap<Id, number>;
  readonly probed?: Wire;
  /** Which of each thread's evaluations the probe shows. Left out, its last. */
  readonly occurrence?: number;
  /** The output cell whose writer is, or is to be, the thread. */
  readonly cell?: Cell;
  readonly overlay?: NodeCounts["kind"];
}

export const useFocus = create<Focus>(() => ({ launch: 0, iterations: new Map() }));

export const firstThread: ThreadId = { block: [0, 0, 0], thread: [0, 0, 0] };

export function showInspector(): void {
  arrange({ drawerOpen: true, drawerTab: "inspect" });
}

export function followThread(thread: ThreadId | undefined, launch = useFocus.getState().launch): void {
  useFocus.setState({ thread, launch, cell: undefined });
}

/** Keeps the thread inside a launch that an edit or a choice has made smaller. */
export function fitFocus(): void {
  const launches = launchesToSimulate(currentDocument());
  const { launch: wanted, thread } = useFocus.getState();
  const launch = Math.max(0, Math.min(wanted, launches.length - 1));
  const shape = launches[launch]?.shape;
  const fitted = thread &&
    shape && {
      block: mapAxes((axis) => clamp(thread.block[axis], 0, Math.max(0, shape.grid[axis] - 1))),
      thread: mapAxes((axis) => clamp(thread.thread[axis], 0, Math.max(0, shape.block[axis] - 1))),
    };
  if (launch !== wanted || JSON.stringify(fitted) !== JSON.stringify(thread))
    useFocus.setState({ launch, thread: fitted });
}
