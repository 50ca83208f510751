import { Code, MessageSquareText, X } from "lucide-react";
import { memo, type ReactNode } from "react";
import { toggle } from "../commands/general.tsx";
import { InspectPanel } from "../inspect/InspectPanel.tsx";
import { OutputsNotice, OutputsPanel } from "../outputs/OutputsPanel.tsx";
import { DataForm } from "../panels/DataForm.tsx";
import { DocumentForm } from "../panels/DocumentForm.tsx";
import { FunctionForm } from "../panels/FunctionForm.tsx";
import { Palette } from "../panels/Palette.tsx";
import { PlanForm } from "../panels/PlanForm.tsx";
import { ProblemsPanel } from "../panels/ProblemsPanel.tsx";
import { useRuns } from "../runner/runs.ts";
import { useDocument } from "../state/document.ts";
import { useProblems } from "../state/problems.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { TimingsPanel } from "../timings/TimingsPanel.tsx";
import { IconButton } from "../ui/Button.tsx";
import { Empty, Tabs } from "../ui/layout.tsx";
import { Guard } from "./Guard.tsx";

function counted(title: string, count: number): ReactNode {
  return (
    <>
      {title}
      {count > 0 && <span className="chip">{count}</span>}
    </>
  );
}

export const BuildPanel = memo(function BuildPanel(): ReactNode {
  const tab = useWorkspace(({ leftTab }) => leftTab);
  const tabs = [
    { id: "nodes", title: "Nodes" },
    { id: "kernel", title: "Kernel" },
    { id: "launch", title: "Launch" },
  ] as const;
  return (
    <Tabs label="Building" tabs={tabs} value={tab} onChange={(leftTab) => arrange({ leftTab })}>
      <Guard key={tab}>
        {tab === "nodes" && <Palette />}
        {tab === "kernel" && (
          <div className="scroll">
            <FunctionForm />
            <DocumentForm />
          </div>
        )}
        {tab === "launch" && <LaunchForms />}
      </Guard>
    </Tabs>
  );
});

function LaunchForms(): ReactNode {
  const document = useDocument((history) => history.document);
  return (
    <div className="scroll">
      <DataForm document={document} />
      <PlanForm document={document} />
    </div>
  );
}

export const ResultsPanel = memo(function ResultsPanel(): ReactNode {
  const tab = useWorkspace(({ resultsTab }) => resultsTab);
  const codeOpen = useWorkspace((workspace) => workspace.codeOpen);
  const opened = useDocument((history) => history.opened);
  const printed = useRuns((runs) => runs.printed);
  const tabs = [
    { id: "outputs", title: "Outputs" },
    { id: "timings", title: "Timings" },
    { id: "console", title: counted("Printed", printed.length) },
  ] as const;
  const actions = (
    <>
      <OutputsNotice />
      <IconButton icon={Code} label="Code" aria-pressed={codeOpen} onClick={() => toggle("codeOpen")} />
    </>
  );
  return (
    <Tabs
      label="Results"
      tabs={tabs}
      value={tab}
      actions={actions}
      onChange={(resultsTab) => arrange({ resultsTab })}
    >
      <Guard key={opened}>
        <div className="fill" hidden={tab !== "outputs"}>
          <OutputsPanel />
        </div>
        {tab === "timings" && <TimingsPanel />}
        {tab === "console" && <Printed lines={printed} />}
      </Guard>
    </Tabs>
  );
});

function Printed({ lines }: { lines: readonly string[] }): ReactNode {
  if (lines.length === 0)
    return <Empty icon={MessageSquareText}>What a Print node prints appears here.</Empty>;
  return (
    <pre className="scroll padded" tabIndex={0}>
      {lines.join("\n")}
    </pre>
  );
}

export const Drawer = memo(function Drawer(): ReactNode {
  const tab = useWorkspace(({ drawerTab }) => drawerTab);
  const count = useProblems(({ all }) => all.length);
  const tabs = [
    { id: "problems", title: counted("Problems", count) },
    { id: "inspect", title: "Inspect" },
  ] as const;
  const close = <IconButton icon={X} label="Close the bottom panel" onClick={() => toggle("drawerOpen")} />;
  return (
    <Tabs
      label="Checking"
      tabs={tabs}
      value={tab}
      actions={close}
      onChange={(drawerTab) => arrange({ drawerTab })}
    >
      <Guard key={tab}>{tab === "problems" ? <ProblemsPanel /> : <InspectPanel />}</Guard>
    </Tabs>
  );
});
