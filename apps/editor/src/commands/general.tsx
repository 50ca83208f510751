import { emptyDocument } from "@warploom/graph";
import { zoomBy, zoomToFit } from "../canvas/camera.ts";
import { chooseFromComputer, showOpenDialog } from "../files/browse.tsx";
import { openDocument } from "../files/open.ts";
import { downloadDocument, save, saveAs } from "../files/save.tsx";
import { Gallery } from "../gallery/Gallery.tsx";
import { isConnected } from "../runner/connection.ts";
import { isBusy, setLive, startRun, stopAll, useRuns } from "../runner/runs.ts";
import { compareDevices, tune } from "../runner/studies.ts";
import { openOverlay, selectedNodes } from "../state/view.ts";
import { arrange, type LeftTab, useWorkspace } from "../state/workspace.ts";
import type { CommandGroups } from "./command.ts";

export const fileCommands: CommandGroups = [
  [
    { title: "New kernel", run: () => openDocument(emptyDocument()) },
    { title: "Open…", keys: ["Mod+O"], anywhere: true, run: showOpenDialog },
    { title: "Open or import from this computer…", run: chooseFromComputer },
    { title: "Examples…", run: () => openOverlay(<Gallery />) },
  ],
  [
    { title: "Save", keys: ["Mod+S"], anywhere: true, run: save },
    { title: "Save as…", keys: ["Mod+Shift+S"], anywhere: true, run: saveAs },
    { title: "Download the graph", run: downloadDocument },
  ],
];

export const runCommands: CommandGroups = [
  [
    { title: "Run", keys: ["Mod+Enter"], anywhere: true, enabled: isConnected, run: startRun },
    { title: "Stop", keys: ["Mod+."], anywhere: true, enabled: isBusy, run: stopAll },
    { title: "Turn live mode on or off", keys: ["Shift+L"], run: () => setLive(!useRuns.getState().live) },
  ],
  [
    { title: "Compare all devices", enabled: isConnected, run: compareDevices },
    { title: "Tune the launch", enabled: isConnected, run: tune },
  ],
];

export function toggleTheme(): void {
  arrange({ theme: useWorkspace.getState().theme === "dark" ? "light" : "dark" });
}

export function toggle(part: "leftOpen" | "rightOpen" | "codeOpen" | "drawerOpen" | "minimap"): void {
  arrange({ [part]: !useWorkspace.getState()[part] });
}

/** Takes the keyboard there too, so that Tab goes on through the panel. */
function goToTab(leftTab: LeftTab): void {
  arrange({ leftOpen: true, leftTab });
  requestAnimationFrame(() =>
    document.querySelector<HTMLElement>(".side.left [role=tab][aria-selected=true]")?.focus(),
  );
}

export const viewCommands: CommandGroups = [
  [
    { title: "Zoom to fit", keys: ["F"], run: () => zoomToFit() },
    {
      title: "Zoom to the selection",
      keys: ["Shift+F"],
      enabled: () => selectedNodes().length > 0,
      run: () => zoomToFit(selectedNodes()),
    },
    { title: "Zoom in", keys: ["+", "="], run: () => zoomBy(1.25) },
    { title: "Zoom out", keys: ["-"], run: () => zoomBy(0.8) },
  ],
  [
    { title: "Go to the nodes", keys: ["1"], run: () => goToTab("nodes") },
    { title: "Go to the parameters and types", keys: ["2"], run: () => goToTab("kernel") },
    { title: "Go to the data and launch", keys: ["3"], run: () => goToTab("launch") },
  ],
  [
    { title: "Show or hide the left panel", keys: ["["], run: () => toggle("leftOpen") },
    { title: "Show or hide the right panel", keys: ["]"], run: () => toggle("rightOpen") },
    { title: "Show or hide the code", run: () => toggle("codeOpen") },
    { title: "Show or hide the problems", keys: ["Mod+J"], anywhere: true, run: () => toggle("drawerOpen") },
    { title: "Show or hide the minimap", keys: ["M"], run: () => toggle("minimap") },
    { title: "Switch between light and dark", run: toggleTheme },
  ],
];
