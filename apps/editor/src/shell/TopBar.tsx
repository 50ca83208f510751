import { PanelBottom, PanelLeft, PanelRight, Play, Redo2, Search, Square, Undo2, Zap } from "lucide-react";
import { type ReactNode, useEffect } from "react";
import { menuOf, printKeys } from "../commands/command.ts";
import { toggle } from "../commands/general.tsx";
import { commandPalette, menus } from "../commands/menus.tsx";
import { Gallery } from "../gallery/Gallery.tsx";
import { useRunner } from "../runner/connection.ts";
import { setLive, startRun, stopAll, useRuns } from "../runner/runs.ts";
import { useStudies } from "../runner/studies.ts";
import { redo, undo, useDocument } from "../state/document.ts";
import { titleOf, useFile, useIsUnsaved } from "../state/file.ts";
import { openOverlay } from "../state/view.ts";
import { useWorkspace } from "../state/workspace.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { Menu } from "../ui/Menu.tsx";
import { DevicePicker } from "./DevicePicker.tsx";

export function TopBar(): ReactNode {
  return (
    <header className="top-bar">
      <h1 className="row">
        <img src="logo.svg" alt="" width={20} height={20} />
        Warploom
      </h1>
      <nav className="row menus" aria-label="Menus">
        {Object.entries(menus).map(([name, groups]) => (
          <Menu key={name} groups={() => menuOf(groups)}>
            <Button look="quiet" aria-label={`${name} menu`}>
              {name}
            </Button>
          </Menu>
        ))}
        <Button look="quiet" data-tour="examples" onClick={() => openOverlay(<Gallery />)}>
          Examples
        </Button>
      </nav>
      <History />
      <Title />
      <IconButton
        icon={Search}
        label={`Search commands (${printKeys("Mod+K")})`}
        onClick={commandPalette.run}
      />
      <PanelToggles />
      <RunControls />
    </header>
  );
}

function History(): ReactNode {
  const canUndo = useDocument(({ past }) => past.length > 0);
  const canRedo = useDocument(({ future }) => future.length > 0);
  return (
    <div className="row cluster">
      <IconButton icon={Undo2} label="Undo" disabled={!canUndo} onClick={undo} />
      <IconButton icon={Redo2} label="Redo" disabled={!canRedo} onClick={redo} />
    </div>
  );
}

function Title(): ReactNode {
  const title = useDocument(({ document }) => titleOf(document));
  const path = useFile((file) => file.path);
  const unsaved = useIsUnsaved();
  useEffect(() => {
    document.title = `${unsaved ? "• " : ""}${title} – Warploom`;
  }, [title, unsaved]);
  return (
    <div className="row grow document-title">
      <b className="clip">{title}</b>
      {path && <span className="clip soft">{path}</span>}
      {unsaved && (
        <span className="chip" title="Autosaved in this browser, but not yet in a file">
          Unsaved
        </span>
      )}
    </div>
  );
}

function PanelToggles(): ReactNode {
  const { leftOpen, drawerOpen, rightOpen } = useWorkspace();
  return (
    <div className="row cluster toggles">
      <IconButton
        icon={PanelLeft}
        label="Left panel"
        aria-pressed={leftOpen}
        onClick={() => toggle("leftOpen")}
      />
      <IconButton
        icon={PanelBottom}
        label="Bottom panel"
        aria-pressed={drawerOpen}
        onClick={() => toggle("drawerOpen")}
      />
      <IconButton
        icon={PanelRight}
        label="Right panel"
        aria-pressed={rightOpen}
        onClick={() => toggle("rightOpen")}
      />
    </div>
  );
}

function RunControls(): ReactNode {
  const connected = useRunner(({ status }) => status === "connected");
  const live = useRuns((runs) => runs.live);
  const running = useRuns(({ phase }) => phase !== "idle");
  const studying = useStudies(({ busy }) => busy !== undefined);
  return (
    <div className="row run-controls" data-tour="run">
      <DevicePicker />
      <Button
        icon={Zap}
        aria-pressed={live}
        disabled={!connected}
        title="Run again after every change"
        onClick={() => setLive(!live)}
      >
        Live
      </Button>
      <Button
        icon={Square}
        disabled={!running && !studying && !live}
        title={printKeys("Mod+.")}
        onClick={stopAll}
      >
        Stop
      </Button>
      <Button
        look="primary"
        icon={Play}
        disabled={!connected}
        title={printKeys("Mod+Enter")}
        onClick={startRun}
      >
        Run
      </Button>
    </div>
  );
}
