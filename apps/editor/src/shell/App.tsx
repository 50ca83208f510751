import type { ReactNode } from "react";
import { Canvas } from "../canvas/Canvas.tsx";
import { CodePane } from "../code/CodePane.tsx";
import { useView } from "../state/view.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { Splitter } from "../ui/Splitter.tsx";
import { Toasts } from "../ui/toasts.tsx";
import { Guard } from "./Guard.tsx";
import { BuildPanel, Drawer, ResultsPanel } from "./panels.tsx";
import { StatusBar } from "./StatusBar.tsx";
import { TopBar } from "./TopBar.tsx";
import { Tour } from "./Tour.tsx";

export function App(): ReactNode {
  return (
    <div className="app">
      <TopBar />
      <Panels
        canvas={
          <Guard>
            <Canvas />
            <Tour />
          </Guard>
        }
        code={
          <Guard>
            <CodePane />
          </Guard>
        }
      />
      <StatusBar />
      <Overlay />
      <Toasts />
    </div>
  );
}

function Overlay(): ReactNode {
  return useView(({ overlay }) => overlay);
}

/** The canvas and the code come as props, so that dragging a splitter does not render them. */
function Panels({ canvas, code }: { canvas: ReactNode; code: ReactNode }): ReactNode {
  const { leftOpen, leftWidth, rightOpen, rightWidth, codeOpen, codeHeight, drawerOpen, drawerHeight } =
    useWorkspace();
  return (
    <div className="panels">
      {leftOpen && (
        <aside className="side left" aria-label="Building" style={{ width: leftWidth }}>
          <BuildPanel />
          <Splitter
            label="Width of the left panel"
            side="left"
            size={leftWidth}
            min={220}
            max={520}
            onResize={(size) => arrange({ leftWidth: size })}
          />
        </aside>
      )}
      <main className="fill">
        <div className="fill stage">{canvas}</div>
        {drawerOpen && (
          <section className="lower" aria-label="Checking" style={{ height: drawerHeight }}>
            <Splitter
              label="Height of the bottom panel"
              side="bottom"
              size={drawerHeight}
              min={110}
              max={innerHeight * 0.7}
              onResize={(size) => arrange({ drawerHeight: size })}
            />
            <Drawer />
          </section>
        )}
      </main>
      {rightOpen && (
        <aside className="side right" aria-label="Results and code" style={{ width: rightWidth }}>
          <Splitter
            label="Width of the right panel"
            side="right"
            size={rightWidth}
            min={320}
            max={innerWidth * 0.6}
            onResize={(size) => arrange({ rightWidth: size })}
          />
          <div className="fill">
            <ResultsPanel />
            {codeOpen && (
              <section className="lower" aria-label="Code" style={{ height: codeHeight }}>
                <Splitter
                  label="Height of the code"
                  side="bottom"
                  size={codeHeight}
                  min={110}
                  max={innerHeight - 110}
                  onResize={(size) => arrange({ codeHeight: size })}
                />
                {code}
              </section>
            )}
          </div>
        </aside>
      )}
    </div>
  );
}
