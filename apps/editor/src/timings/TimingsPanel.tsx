import { limits } from "@warploom/protocol";
import type { ReactNode } from "react";
import { useRuns } from "../runner/runs.ts";
import { sameMeaning } from "../state/document.ts";
import { arrange, useWorkspace } from "../state/workspace.ts";
import { CountField } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { brief, duration, median, plural } from "../ui/numbers.ts";
import { Bars } from "./Bars.tsx";
import { Comparison, Tuning } from "./studies.tsx";

/** The last run's times in one line. */
export function RunTimes(): ReactNode {
  const timings = useRuns((runs) => runs.timings);
  if (!timings) return null;
  const { compileMs, uploadMs, downloadMs, kernelMs } = timings;
  const times = { kernel: median(kernelMs), compile: compileMs, transfer: uploadMs + downloadMs };
  return (
    <button
      type="button"
      className="run-times row wrap"
      title="Show the timings"
      onClick={() => arrange({ resultsTab: "timings" })}
    >
      {Object.entries(times).map(([name, ms]) => (
        <span key={name}>
          <span className="soft">{name}</span> <b>{duration(ms)}</b>
        </span>
      ))}
    </button>
  );
}

export function TimingsPanel(): ReactNode {
  return (
    <div className="scroll" tabIndex={0} role="group" aria-label="Timings">
      <LastRun />
      <Comparison />
      <Tuning />
      <History />
    </div>
  );
}

function LastRun(): ReactNode {
  const timings = useRuns((runs) => runs.timings);
  const repeats = useWorkspace((workspace) => workspace.repeats);
  const field = (
    <label className="row repeats soft small">
      Repeats
      <CountField
        label="Repeats"
        value={repeats}
        max={limits.repeats}
        onCommit={(count) => arrange({ repeats: count })}
      />
    </label>
  );
  if (!timings) {
    return (
      <Section title="Last run" actions={field}>
        <p className="soft">Run the kernel to time it.</p>
      </Section>
    );
  }
  const { device, compileMs, uploadMs, kernelMs, downloadMs, bytes } = timings;
  const isOneLaunch = bytes !== undefined;
  const typical = median(kernelMs);
  const [least, most] = [Math.min(...kernelMs), Math.max(...kernelMs)];
  return (
    <Section title={`Last run, on ${device}`} actions={field}>
      <dl className="figures">
        <div>
          <dt>{isOneLaunch ? "Kernel, median" : "All launches"}</dt>
          <dd>{duration(typical)}</dd>
        </div>
        {isOneLaunch && (
          <div title="The size of all the kernel's arrays over the median time, as if each byte moved once">
            <dt>Bandwidth</dt>
            <dd>{typical > 0 ? `${brief(Number((bytes / typical / 1e6).toPrecision(3)))} GB/s` : "–"}</dd>
          </div>
        )}
      </dl>
      {kernelMs.length > 1 && (
        <div
          className="row small soft"
          role="img"
          aria-label={`${plural(kernelMs.length, "repeat")}, from ${duration(least)} to ${duration(most)}`}
        >
          {duration(least)}
          <span className="spread grow">
            {kernelMs.slice(0, 200).map((ms, n) => (
              <span key={n} style={{ left: `${(100 * (ms - least)) / (most - least || 1)}%` }} />
            ))}
          </span>
          {duration(most)}
        </div>
      )}
      <Bars
        label="Stages of the run"
        bars={[
          { label: "Compile", ms: compileMs },
          { label: "Upload", ms: uploadMs },
          { label: "Kernel", ms: typical, strong: true },
          { label: "Download", ms: downloadMs },
        ]}
      />
    </Section>
  );
}

function History(): ReactNode {
  const history = useRuns((runs) => runs.history);
  if (history.length < 2) return null;
  const bars = history.map(({ number, device, kernelMs, document }, n) => {
    const edited = n > 0 && !sameMeaning(document, history[n - 1]?.document ?? document);
    return {
      label: `${number}. ${device}${edited ? ", edited" : ""}`,
      ms: kernelMs,
      strong: n === history.length - 1,
    };
  });
  return (
    <Section title="History">
      <Bars label="Kernel times of the latest runs" bars={bars.reverse()} />
    </Section>
  );
}
