import { Bug } from "lucide-react";
import { type ReactNode, useState } from "react";
import { closeOverlay } from "../state/view.ts";
import { Dialog } from "../ui/Dialog.tsx";
import { attempt } from "../ui/toasts.tsx";
import { allExamples, type Example, openExample } from "./examples.ts";
import "./gallery.css";

export function Gallery(): ReactNode {
  const [examples] = useState(allExamples);
  return (
    <Dialog title="Examples" width={1000} onClose={closeOverlay}>
      <Shelf examples={examples.filter(({ document }) => !document.broken)} />
      <h3 className="caption gallery-heading">Find the bug</h3>
      <Shelf examples={examples.filter(({ document }) => document.broken)} />
    </Dialog>
  );
}

function Shelf({ examples }: { examples: readonly Example[] }): ReactNode {
  return (
    <ul className="gallery">
      {examples.map((example) => (
        <li key={example.name}>
          <Card example={example} />
        </li>
      ))}
    </ul>
  );
}

function Card({ example }: { example: Example }): ReactNode {
  const { title, description, broken } = example.document;
  return (
    <button
      type="button"
      className="gallery-card"
      onClick={() => attempt(openExample(example).then(closeOverlay))}
    >
      <img src={example.picture} alt="" />
      <strong>{title}</strong>
      {broken && (
        <span className="row tight toned" data-severity="warning">
          <Bug /> Broken on purpose
        </span>
      )}
      <span className="soft">{description}</span>
    </button>
  );
}
