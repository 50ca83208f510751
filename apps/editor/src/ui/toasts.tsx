import { X } from "lucide-react";
import type { ReactNode } from "react";
import { create } from "zustand";
import { Button, IconButton } from "./Button.tsx";
import { SeverityIcon, type Tone } from "./SeverityIcon.tsx";

interface Toast {
  readonly tone: Tone;
  readonly message: string;
  readonly action?: { readonly title: string; readonly run: () => void };
}

const useToasts = create<readonly Toast[]>(() => []);

function dismiss(toast: Toast): void {
  useToasts.setState((all) => all.filter((other) => other !== toast), true);
}

export function notify(tone: Tone, message: string, action?: Toast["action"]): void {
  const toast = { tone, message, action };
  useToasts.setState((all) => [...all.filter((other) => other.message !== message).slice(-2), toast], true);
  setTimeout(() => dismiss(toast), tone === "good" && !action ? 2500 : 9000);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Lets work go on in the background, and tells the user if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => notify("error", messageOf(error)));
}

export function Toasts(): ReactNode {
  return (
    <div className="toasts column" role="status" aria-label="Messages">
      {useToasts().map((toast) => (
        <div key={toast.message} className="floating toast row">
          <SeverityIcon severity={toast.tone} />
          <span className="grow">{toast.message}</span>
          {toast.action && (
            <Button
              onClick={() => {
                dismiss(toast);
                toast.action?.run();
              }}
            >
              {toast.action.title}
            </Button>
          )}
          <IconButton icon={X} label="Dismiss" onClick={() => dismiss(toast)} />
        </div>
      ))}
    </div>
  );
}
