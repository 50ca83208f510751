import { create } from "zustand";
import { persist } from "zustand/middleware";

export type LeftTab = "nodes" | "kernel" | "launch";
type ResultsTab = "outputs" | "timings" | "console";
type DrawerTab = "problems" | "inspect";

/** How this person likes the window arranged. The browser remembers it; no document holds it. */
interface Workspace {
  readonly theme: "light" | "dark";
  readonly leftOpen: boolean;
  readonly leftWidth: number;
  readonly leftTab: LeftTab;
  readonly rightOpen: boolean;
  readonly rightWidth: number;
  readonly resultsTab: ResultsTab;
  readonly codeOpen: boolean;
  readonly codeHeight: number;
  readonly codeTab: string;
  readonly drawerOpen: boolean;
  readonly drawerHeight: number;
  readonly drawerTab: DrawerTab;
  readonly minimap: boolean;
  readonly tourSeen: boolean;
  readonly device?: string;
  readonly repeats: number;
}

export const useWorkspace = create<Workspace>()(
  persist(
    (): Workspace => ({
      theme: matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light",
      leftOpen: true,
      leftWidth: 248,
      leftTab: "nodes",
      rightOpen: true,
      rightWidth: Math.max(340, Math.round(innerWidth * 0.25)),
      resultsTab: "outputs",
      codeOpen: true,
      codeHeight: Math.round(innerHeight * 0.42),
      codeTab: "text",
      drawerOpen: false,
      drawerHeight: 210,
      drawerTab: "problems",
      minimap: false,
      tourSeen: false,
      repeats: 5,
    }),
    { name: "warploom-workspace" },
  ),
);

export const arrange: (change: Partial<Workspace>) => void = useWorkspace.setState;

export function followTheme(): void {
  const apply = ({ theme }: Workspace): void => {
    if (document.documentElement.dataset.theme !== theme) document.documentElement.dataset.theme = theme;
  };
  apply(useWorkspace.getState());
  useWorkspace.subscribe(apply);
}
