import * as RadixDialog from "@radix-ui/react-dialog";
import { X } from "lucide-react";
import type { ReactNode } from "react";
import { IconButton } from "./Button.tsx";

interface DialogProps {
  readonly title: string;
  readonly width: number;
  readonly onClose: () => void;
  readonly children: ReactNode;
}

/** The body, and not the Close button, so that the arrow keys scroll and Enter does not dismiss. */
function focusBody(event: Event): void {
  event.preventDefault();
  if (event.target instanceof Element) event.target.querySelector<HTMLElement>(".scroll")?.focus();
}

export function Dialog({ title, width, onClose, children }: DialogProps): ReactNode {
  return (
    <RadixDialog.Root open onOpenChange={onClose}>
      <RadixDialog.Portal>
        <RadixDialog.Overlay className="scrim" />
        <RadixDialog.Content
          className="floating dialog"
          style={{ width }}
          aria-describedby={undefined}
          onOpenAutoFocus={focusBody}
          onCloseAutoFocus={(event) => event.preventDefault()}
        >
          <header className="row">
            <RadixDialog.Title className="grow">{title}</RadixDialog.Title>
            <IconButton icon={X} label="Close" onClick={onClose} />
          </header>
          <div className="scroll column" tabIndex={0}>
            {children}
          </div>
        </RadixDialog.Content>
      </RadixDialog.Portal>
    </RadixDialog.Root>
  );
}
