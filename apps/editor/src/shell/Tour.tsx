import { X } from "lucide-react";
import { type ReactNode, useLayoutEffect, useState } from "react";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { Button, IconButton } from "../ui/Button.tsx";

const stops = [
  {
    anchor: undefined,
    title: "Welcome to Warploom",
    text: "This is a GPU kernel, and it runs here with no GPU. Five short steps show you around.",
  },
  {
    anchor: ".canvas",
    title: "Statements run down, values flow in",
    text: "Every thread runs the stack from top to bottom. Click a field to type a formula, or drag a wire from its port and let go to see what fits.",
  },
  {
    anchor: ".side.left",
    title: "Nodes, parameters and data",
    text: "Drag nodes from the palette, or press A. The Kernel tab holds the parameters, and Launch holds their data and the grid.",
  },
  {
    anchor: "[data-tour=run]",
    title: "Run it",
    text: "Run compiles the kernel for the chosen device and shows results and times. Live runs it again after every change.",
  },
  {
    anchor: "[data-tour=problems]",
    title: "It is checked as you edit",
    text: "Type errors, races and bad accesses appear on their nodes, many with a one-click fix.",
  },
  {
    anchor: "[data-tour=examples]",
    title: "Try an example",
    text: "Some are broken on purpose, for you to fix. You can also drop a Numba .py file on the page. Press ? for the shortcuts.",
  },
];

export function startTour(): void {
  arrange({ tourSeen: false, leftOpen: true });
}

export function Tour(): ReactNode {
  return useWorkspace(({ tourSeen }) => tourSeen) ? null : <TourCard />;
}

/** It blocks nothing, so each step can be tried while it shows. */
function TourCard(): ReactNode {
  const [index, setIndex] = useState(0);
  const { anchor, title, text } = stops[index] ?? {};
  const isLast = index === stops.length - 1;
  const end = (): void => arrange({ tourSeen: true });

  useLayoutEffect(() => {
    const element = anchor ? document.querySelector(anchor) : null;
    element?.setAttribute("data-toured", "");
    return () => element?.removeAttribute("data-toured");
  }, [anchor]);

  return (
    <section className="floating tour column" aria-label="Tour">
      <header className="row">
        <h2 className="grow">{title}</h2>
        <IconButton icon={X} label="Dismiss the tour" onClick={end} />
      </header>
      <p aria-live="polite">{text}</p>
      <div className="row">
        <span className="grow soft small">{index > 0 && `${index} of ${stops.length - 1}`}</span>
        {index > 1 && <Button onClick={() => setIndex(index - 1)}>Back</Button>}
        <Button look="primary" onClick={() => (isLast ? end() : setIndex(index + 1))}>
          {index === 0 ? "Show me" : isLast ? "Done" : "Next"}
        </Button>
      </div>
    </section>
  );
}
