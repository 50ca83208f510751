import type { CatalogEntry, PortKind } from "@warploom/graph";
import type { ReactNode } from "react";
import { useLanguage } from "../state/language.ts";
import { closeOverlay } from "../state/view.ts";
import { Dialog } from "../ui/Dialog.tsx";

const kinds: Readonly<Record<PortKind, string>> = {
  any: "any value",
  number: "a number",
  integer: "an integer",
  index: "an integer, or one for each axis",
  array: "an array",
  function: "a function",
};

const roles: Readonly<Record<CatalogEntry["role"], string>> = {
  statement: "A statement: it stands in a stack and runs in its turn.",
  value: "A value: it floats on the canvas, and is evaluated when the statement that it feeds runs.",
  note: "It has no part in the kernel.",
};

export function NodeHelpDialog({ type }: { type: string }): ReactNode {
  const entry = useLanguage(({ catalog }) => catalog.get(type));
  const rows = [
    ...(entry?.inputs ?? []).map(({ name, kind, optional }) => [
      "Input",
      name,
      `${kinds[kind]}${optional ? "; may be left empty" : ""}`,
    ]),
    ...(entry?.settings ?? []).map((spec) => [
      "Setting",
      spec.name,
      spec.kind === "choice" ? spec.choices.join(" | ") : spec.kind,
    ]),
    ...(entry?.outputs ?? []).map(({ name, kind }) => ["Output", name, kinds[kind]]),
  ];
  return (
    <Dialog title={entry?.title ?? type} width={480} onClose={closeOverlay}>
      <p>
        {entry?.help ?? "This node comes from a plugin that the runner has not loaded. It is kept as it is."}
      </p>
      {entry && <p className="soft">{roles[entry.role]}</p>}
      <table className="grid-table">
        <tbody>
          {rows.map(([side, name, takes]) => (
            <tr key={`${side} ${name}`}>
              <td className="soft">{side}</td>
              <td className="mono">{name}</td>
              <td>{takes}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Dialog>
  );
}
