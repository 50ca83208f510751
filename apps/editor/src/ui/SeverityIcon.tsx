import { CircleCheck, CircleX, Lightbulb, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";

const icons = { error: CircleX, warning: TriangleAlert, hint: Lightbulb, good: CircleCheck };

export type Tone = keyof typeof icons;

export function SeverityIcon({ severity }: { severity: Tone }): ReactNode {
  const Icon = icons[severity];
  return <Icon className="toned" data-severity={severity} role="img" aria-label={severity} />;
}
