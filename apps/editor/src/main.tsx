import "@fontsource-variable/inter/wght.css";
import "@fontsource-variable/jetbrains-mono/wght.css";
import "@xyflow/react/dist/base.css";
import "./ui/tokens.css";
import "./ui/controls.css";
import "./ui/overlays.css";
import "./shell/shell.css";
import "./panels/panels.css";
import "./outputs/outputs.css";
import "./timings/timings.css";
import "./inspect/inspect.css";
import "./canvas/canvas.css";
import "./canvas/nodes.css";
import { required } from "@warploom/ir";
import { createRoot } from "react-dom/client";
import { listenToWindow } from "./commands/listen.ts";
import { idleDrafts, startAutosave } from "./files/drafts.ts";
import { openDocument, openDraft } from "./files/open.ts";
import { firstExample } from "./gallery/examples.ts";
import { startInspector } from "./inspect/start.ts";
import { connect } from "./runner/connection.ts";
import { followPlugins } from "./runner/plugins.ts";
import { App } from "./shell/App.tsx";
import { followTheme } from "./state/workspace.ts";

async function start(): Promise<void> {
  followTheme();
  const [draft] = await idleDrafts();
  if (!draft || !openDraft(draft)) openDocument(firstExample());
  startAutosave();
  followPlugins();
  connect();
  listenToWindow();
  startInspector();
  createRoot(required(document.getElementById("root"))).render(<App />);
}

void start();
