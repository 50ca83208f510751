import type { ReactNode } from "react";
import { CostList } from "./CostList.tsx";
import { ProbeView } from "./ProbeView.tsx";
import { ThreadForm } from "./ThreadForm.tsx";

export function InspectPanel(): ReactNode {
  return (
    <div className="inspect">
      <ThreadForm />
      <ProbeView />
      <CostList />
    </div>
  );
}
