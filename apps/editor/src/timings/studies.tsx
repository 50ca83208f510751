import { launchesOf, setLaunch, updateDocument } from "@warploom/graph";
import { printDim3 } from "@warploom/ir";
import type { Trial } from "@warploom/protocol";
import type { ReactNode } from "react";
import { useRunner } from "../runner/connection.ts";
import {
  compareDevices,
  comparisonTolerance,
  type DeviceResult,
  tune,
  useStudies,
} from "../runner/studies.ts";
import { edit } from "../state/document.ts";
import { Button } from "../ui/Button.tsx";
import { Section } from "../ui/layout.tsx";
import { SeverityIcon } from "../ui/SeverityIcon.tsx";
import { Bars } from "./Bars.tsx";

function Start({ title, onClick }: { title: string; onClick: () => void }): ReactNode {
  const connected = useRunner(({ status }) => status === "connected");
  const busy = useStudies((studies) => studies.busy !== undefined);
  return (
    <Button disabled={!connected || busy} onClick={onClick}>
      {title}
    </Button>
  );
}

function verdictOn(result: DeviceResult, reference: DeviceResult | undefined): ReactNode {
  const { failure, difference, kernelMs } = result;
  if (failure === undefined && (kernelMs === undefined || result === reference)) return undefined;
  return (
    <span className="problem">
      <SeverityIcon severity={failure ? "error" : difference ? "warning" : "good"} />
      {failure ??
        (difference
          ? `Differs from ${reference?.device} in ${difference}`
          : `Agrees with ${reference?.device}`)}
    </span>
  );
}

export function Comparison(): ReactNode {
  const comparison = useStudies((studies) => studies.comparison);
  const reference = comparison?.find(({ kernelMs }) => kernelMs !== undefined);
  const fastest = Math.min(...(comparison ?? []).map(({ kernelMs = Infinity }) => kernelMs));
  return (
    <Section title="Devices" actions={<Start title="Compare all" onClick={compareDevices} />}>
      {comparison ? (
        <Bars
          label="Kernel time on each device"
          bars={comparison.map((result) => ({
            label: result.device,
            ms: result.kernelMs,
            strong: result.kernelMs === fastest,
            remark: verdictOn(result, reference),
          }))}
        />
      ) : (
        <p className="soft small">
          Runs on every device, and checks that the results agree to {comparisonTolerance.toExponential()}.
        </p>
      )}
    </Section>
  );
}

function labelOf({ block, constants }: Trial): string {
  return [printDim3(block), ...Object.entries(constants).map(([name, value]) => `${name}=${value}`)].join(
    " ",
  );
}

function adopt({ grid, block, constants }: Trial): void {
  edit((document) => {
    const tuned = document.constants.map((constant) => ({
      ...constant,
      value: constants[constant.name] ?? constant.value,
    }));
    const [launch] = launchesOf(document.run.steps);
    return updateDocument(launch ? setLaunch(document, launch.kernel, { grid, block }) : document, {
      constants: tuned,
    });
  });
}

export function Tuning(): ReactNode {
  const sweep = useStudies((studies) => studies.sweep);
  const { trials = [], best, failure } = sweep ?? {};
  const bars = trials.map((trial) => ({
    label: labelOf(trial),
    ms: trial.kernelMs,
    strong: best && labelOf(best) === labelOf(trial),
    remark: trial.discarded,
  }));
  return (
    <Section
      title={sweep ? `Tuning, on ${sweep.device}` : "Tuning"}
      actions={<Start title="Tune" onClick={tune} />}
    >
      {!sweep && (
        <p className="soft small">
          Tries block shapes and each constant's choices, and keeps those that give the same results.
        </p>
      )}
      {failure && <p className="complaint">{failure}</p>}
      {best && (
        <p className="row">
          <span className="grow">
            Fastest block: <b className="mono">{labelOf(best)}</b>
          </span>
          <Button onClick={() => adopt(best)}>Use it</Button>
        </p>
      )}
      {bars.length > 0 && <Bars label="Kernel time of each trial" bars={bars} />}
    </Section>
  );
}
