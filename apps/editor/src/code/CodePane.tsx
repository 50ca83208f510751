import type { ReactNode } from "react";

export function CodePane(): ReactNode {
  return null;
}
