import { Moon, Sun } from "lucide-react";
import type { ReactNode } from "react";
import { useShallow } from "zustand/react/shallow";
import { toggleTheme } from "../commands/general.tsx";
import { CheckerStatus } from "../inspect/CheckerStatus.tsx";
import { useRunner } from "../runner/connection.ts";
import { useRuns } from "../runner/runs.ts";
import { useStudies } from "../runner/studies.ts";
import { useDocument } from "../state/document.ts";
import { useProblems } from "../state/problems.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { plural } from "../ui/numbers.ts";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";

export function StatusBar(): ReactNode {
  const rules = useDocument(({ document }) => document.rules);
  const theme = useWorkspace((workspace) => workspace.theme);
  return (
    <footer className="status-bar">
      <ProblemCounts />
      <CheckerStatus />
      <span className="grow" />
      <Progress />
      <button
        type="button"
        title="The typing rules of this document"
        onClick={() => arrange({ leftOpen: true, leftTab: "kernel" })}
      >
        {rules} rules
      </button>
      <Connection />
      <button
        type="button"
        aria-label={theme === "dark" ? "Light theme" : "Dark theme"}
        onClick={toggleTheme}
      >
        {theme === "dark" ? <Sun /> : <Moon />}
      </button>
    </footer>
  );
}

const severities = ["error", "warning", "hint"] as const;

function ProblemCounts(): ReactNode {
  const counts = useProblems(
    useShallow(({ all }) =>
      severities.map((severity) => all.filter((problem) => problem.severity === severity).length),
    ),
  );
  const showing = useWorkspace(({ drawerOpen, drawerTab }) => drawerOpen && drawerTab === "problems");
  return (
    <button
      type="button"
      data-tour="problems"
      title="Show the problems"
      onClick={() => arrange({ drawerOpen: !showing, drawerTab: "problems" })}
    >
      {severities.map((severity, n) =>
        counts[n] ? (
          <span key={severity} className="row tight">
            <SeverityIcon severity={severity} />
            {plural(counts[n], severity)}
          </span>
        ) : null,
      )}
      {counts.every((count) => count === 0) && (
        <span className="row tight">
          <SeverityIcon severity="good" />
          No problems
        </span>
      )}
    </button>
  );
}

const phases = { compiling: "Compiling", running: "Running", timing: "Timing" };

function Progress(): ReactNode {
  const { phase, progress } = useRuns();
  const busy =
    useStudies((studies) => studies.busy) ??
    (phase === "idle" ? undefined : { title: phases[phase], progress });
  return (
    <span className="row" role="status" aria-label="Progress">
      {busy && `${busy.title}…`}
      {busy && <progress aria-label={busy.title} value={busy.progress} />}
    </span>
  );
}

function Connection(): ReactNode {
  const { status, folder, refusal } = useRunner();
  const gone =
    "Editing, checking and source export go on. Start warploom serve again, or open the URL that it prints.";
  const [tone, text, help] = {
    connecting: ["hint", "Connecting…", undefined],
    connected: ["good", "Runner connected", folder],
    gone: ["error", refusal ?? "Runner gone, reconnecting…", gone],
  }[status];
  return (
    <span className="row tight" role="status" aria-label="Runner" title={help}>
      <span className="dot" data-severity={tone} />
      {text}
    </span>
  );
}
