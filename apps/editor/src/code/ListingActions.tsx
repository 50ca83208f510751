import { Copy, Download } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "../ui/Button.tsx";
import { attempt, notify } from "../ui/toasts.tsx";
import { download } from "../ui/transfer.ts";

export function ListingActions({ text, fileName }: { text: string; fileName: string }): ReactNode {
  const copy = async (): Promise<void> => {
    await navigator.clipboard.writeText(text);
    notify("good", `Copied ${fileName}.`);
  };
  return (
    <div className="code-actions row tight">
      <IconButton icon={Copy} label="Copy the code" onClick={() => attempt(copy())} />
      <IconButton icon={Download} label={`Download ${fileName}`} onClick={() => download(fileName, text)} />
    </div>
  );
}
