import type { Dim3 } from "@warploom/ir";
import { Crosshair, X } from "lucide-react";
import { type ReactNode, useMemo } from "react";
import { useAnalysis } from "../state/analysis.ts";
import { hover } from "../state/view.ts";
import { Button, IconButton } from "../ui/Button.tsx";
import { CountField, Select } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { firstThread, fitFocus, followThread, useFocus } from "./focus.ts";
import { InquiryStatus } from "./InquiryStatus.tsx";
import { labelOf } from "./labels.ts";
import { axesOf, launchesToSimulate, mapAxes, printThread } from "./launches.ts";
import { momentOf } from "./moment.ts";
import { useAnswers } from "./questions.ts";

/** Picks the launch, the thread and the iterations whose values the wires show. */
export function ThreadForm(): ReactNode {
  const document = useAnalysis((analysis) => analysis.document);
  const { launch, thread, cell } = useFocus();
  const { trace, writer } = useAnswers();
  const launches = useMemo(() => launchesToSimulate(document), [document]);
  const shape = launches[launch]?.shape;
  const stop = (thread ?? cell) && (
    <IconButton icon={X} label="Stop following the thread" onClick={() => followThread(undefined)} />
  );
  const element = cell && `${cell.array}[${cell.index.join(", ")}]`;
  return (
    <Section title="Thread" actions={stop}>
      {launches.length > 1 && (
        <Select
          label="Launch to inspect"
          value={String(launch)}
          choices={launches.map(({ step }, n) => ({
            value: String(n),
            label: `Launch ${n + 1}: ${step.kernel}`,
          }))}
          onChange={(chosen) => {
            followThread(thread, Number(chosen));
            fitFocus();
          }}
        />
      )}
      {cell && <InquiryStatus inquiry={writer} doing={`Finding who wrote ${element}`} />}
      {cell && shape && writer.status === "answered" && (
        <p role="status">
          <span className="mono">{element}</span> is written by{" "}
          {writer.answer ? printThread(writer.answer.thread, shape) : "no thread"}.
        </p>
      )}
      {thread && shape && (
        <>
          <Position
            title="Block"
            at={thread.block}
            extents={shape.grid}
            onChange={(block) => followThread({ ...thread, block })}
          />
          <Position
            title="Thread"
            at={thread.thread}
            extents={shape.block}
            onChange={(at) => followThread({ ...thread, thread: at })}
          />
          <Iterations />
          <InquiryStatus inquiry={trace} doing="Following" />
        </>
      )}
      {!thread && !cell && (
        <>
          <p className="soft">
            Follow one thread, and every wire shows its value. Or click a cell of an output.
          </p>
          <Button icon={Crosshair} disabled={!shape} onClick={() => followThread(firstThread)}>
            Follow a thread
          </Button>
        </>
      )}
    </Section>
  );
}

function Position(props: {
  title: string;
  at: Dim3;
  extents: Dim3;
  onChange: (at: Dim3) => void;
}): ReactNode {
  const { title, at, extents, onChange } = props;
  return (
    <div className="position">
      <span className="soft">{title}</span>
      {["x", "y", "z"].slice(0, axesOf(extents)).map((name, axis) => (
        <CountField
          key={name}
          label={`${title} ${name} to follow`}
          value={at[axis] ?? 0}
          max={(extents[axis] ?? 1) - 1}
          onCommit={(value) => onChange(mapAxes((each) => (each === axis ? value : at[each])))}
        />
      ))}
    </div>
  );
}

function Iterations(): ReactNode {
  const document = useAnalysis((analysis) => analysis.document);
  const trace = useAnswers((answers) => answers.trace.answer);
  const iterations = useFocus((focus) => focus.iterations);
  const loops = useMemo(() => (trace ? momentOf(trace, iterations).loops : []), [trace, iterations]);
  return (
    <>
      {loops.map(({ node, iteration, count }) => (
        <div
          key={node}
          className="iteration"
          onPointerEnter={() => hover([node])}
          onPointerLeave={() => hover([])}
        >
          <span className="soft clip">{labelOf(document, node)}</span>
          <input
            type="range"
            aria-label={`Iteration of ${labelOf(document, node)}`}
            max={count - 1}
            value={iteration}
            onChange={({ target }) =>
              useFocus.setState({ iterations: new Map(iterations).set(node, target.valueAsNumber) })
            }
          />
          <span className="mono">
            {iteration + 1}/{count}
          </span>
        </div>
      ))}
      {trace?.cut && <p className="soft">Only the first iterations were recorded.</p>}
    </>
  );
}
