import { type DOMAttributes, useState } from "react";
import { takeAsData } from "../files/browse.tsx";
import { attempt } from "../ui/toasts.tsx";

/** The props of an element on which a file can be dropped, to become the data of `name`. */
export function useFileDrop(
  name: string | undefined,
): DOMAttributes<HTMLElement> & { "data-dropping"?: boolean } {
  const [over, setOver] = useState(false);
  if (name === undefined) return {};
  return {
    "data-dropping": over,
    onDragOver: ({ dataTransfer }) => setOver(dataTransfer.types.includes("Files")),
    onDragLeave: () => setOver(false),
    onDrop(event) {
      const [file] = event.dataTransfer.files;
      setOver(false);
      if (!file) return;
      event.preventDefault();
      attempt(takeAsData(name, file));
    },
  };
}
