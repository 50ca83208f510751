import type { ReactNode } from "react";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { Tabs } from "../ui/layout.tsx";
import "./code.css";
import { GeneratedCode } from "./GeneratedCode.tsx";
import { targets } from "./targets.ts";
import { TextView } from "./TextView.tsx";

const tabs = [{ id: "text", title: "Text" }, ...targets];

export function CodePane(): ReactNode {
  const target = useWorkspace(({ codeTab }) => targets.find(({ id }) => id === codeTab));
  return (
    <Tabs
      label="Code"
      dense
      tabs={tabs}
      value={target?.id ?? "text"}
      onChange={(codeTab) => arrange({ codeTab })}
    >
      {target ? <GeneratedCode target={target} /> : <TextView />}
    </Tabs>
  );
}
