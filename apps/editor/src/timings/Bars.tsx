import type { ReactNode } from "react";
import { duration } from "../ui/numbers.ts";

interface Bar {
  readonly label: string;
  readonly ms?: number;
  readonly strong?: boolean;
  /** A line under the bar. */
  readonly remark?: ReactNode;
}

/** Times side by side, each with its figure. */
export function Bars({ label, bars }: { label: string; bars: readonly Bar[] }): ReactNode {
  const longest = Math.max(Number.MIN_VALUE, ...bars.map(({ ms = 0 }) => ms));
  return (
    <ul className="bars" aria-label={label}>
      {bars.map(({ label: name, ms, strong, remark }, n) => (
        <li key={n} className={strong ? "strong" : undefined}>
          <span className="clip" title={name}>
            {name}
          </span>
          <span className="track">
            {ms !== undefined && <span style={{ width: `${(100 * ms) / longest}%` }} />}
          </span>
          <span className="mono">{ms === undefined ? "–" : duration(ms)}</span>
          {remark && <span className="remark small soft">{remark}</span>}
        </li>
      ))}
    </ul>
  );
}
