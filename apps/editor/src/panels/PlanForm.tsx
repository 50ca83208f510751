import {
  type Expectation,
  type GraphDocument,
  type LaunchStep,
  type RepeatStep,
  type RunSetup,
  type RunStep,
  type SwapStep,
  updateDocument,
} from "@warploom/graph";
import { volume } from "@warploom/ir";
import { Plus } from "lucide-react";
import type { ReactNode } from "react";
import { argumentsOf } from "../state/setup.ts";
import { edit } from "../state/document.ts";
import { IconButton } from "../ui/Button.tsx";
import { CountField, Labelled, Select, TextField } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { Menu } from "../ui/Menu.tsx";
import { plural } from "../ui/numbers.ts";
import { dataNames } from "./DataForm.tsx";
import { AddButton, moved, NameField, RemoveButton, RowMenu } from "./forms.tsx";

export function updateRun(changes: Partial<RunSetup>): void {
  edit((document) => updateDocument(document, { run: { ...document.run, ...changes } }));
}

interface Editing<T> {
  readonly document: GraphDocument;
  readonly value: T;
  readonly onChange: (value: T) => void;
}

const kernelNames = ({ functions }: GraphDocument): string[] =>
  functions.filter(({ kind }) => kind === "kernel").map(({ name }) => name);

/** One launch, or a plan of launches, swaps and repeats. */
export function PlanForm({ document }: { document: GraphDocument }): ReactNode {
  const { steps, expect = [] } = document.run;
  const plan = { document, value: steps, onChange: (next: readonly RunStep[]) => updateRun({ steps: next }) };
  const setExpect = (next: readonly Expectation[]): void =>
    updateRun({ expect: next.length > 0 ? next : undefined });
  const [first] = dataNames(document);
  return (
    <>
      <Section
        title={steps.length === 1 && steps[0]?.kind === "launch" ? "Launch" : "Run plan"}
        actions={<AddStep label="Add a step" {...plan} />}
      >
        <Steps {...plan} />
        {steps.length === 0 && <p className="soft">Add a launch, or there is nothing to run.</p>}
      </Section>
      <Section
        title="Expected results"
        actions={
          first && (
            <AddButton
              label="Add an expected result"
              onClick={() => setExpect([...expect, { array: first, value: "0" }])}
            />
          )
        }
      >
        {expect.map((expectation, index) => (
          <ExpectationCard
            key={index}
            document={document}
            value={expectation}
            onChange={(next) => setExpect(expect.with(index, next))}
            onRemove={() => setExpect(expect.toSpliced(index, 1))}
          />
        ))}
      </Section>
    </>
  );
}

function AddStep({
  label,
  document,
  value,
  onChange,
}: Editing<readonly RunStep[]> & { label: string }): ReactNode {
  const [first = "", second = first] = dataNames(document);
  const add = (step: RunStep) => () => onChange([...value, step]);
  const launches = kernelNames(document).map((kernel) => ({
    title: `Launch ${kernel}`,
    run: add({ kind: "launch", kernel, grid: [1], block: [64] }),
  }));
  const others = [
    {
      title: "Swap two arrays",
      disabled: first === second,
      run: add({ kind: "swap", arrays: [first, second] }),
    },
    { title: "Repeat", run: add({ kind: "repeat", times: 10, steps: [] }) },
    {
      title: "Repeat these steps",
      disabled: value.length === 0,
      run: () => onChange([{ kind: "repeat", times: 10, frameEvery: 1, steps: value }]),
    },
  ];
  return (
    <Menu groups={() => [launches, others]}>
      <IconButton icon={Plus} label={label} />
    </Menu>
  );
}

function Steps({ document, value: steps, onChange }: Editing<readonly RunStep[]>): ReactNode {
  return steps.map((step, index) => {
    const props = {
      document,
      onChange: (next: RunStep) => onChange(steps.with(index, next)),
      menu: (
        <RowMenu
          name={`the ${step.kind}`}
          index={index}
          count={steps.length}
          onMove={(to) => onChange(moved(steps, index, to))}
          onRemove={() => onChange(steps.toSpliced(index, 1))}
        />
      ),
    };
    return (
      <div key={index} className={`card step ${step.kind}`}>
        {step.kind === "launch" && <Launch value={step} {...props} />}
        {step.kind === "swap" && <Swap value={step} {...props} />}
        {step.kind === "repeat" && <Repeat value={step} {...props} />}
      </div>
    );
  });
}

type StepProps<T> = Editing<T> & { readonly menu: ReactNode };

function ExtentsField({
  label,
  value,
  onCommit,
}: {
  label: string;
  value: readonly number[];
  onCommit: (extents: number[]) => void;
}): ReactNode {
  const read = (text: string): number[] => text.split(/[\s,x×]+/).map(Number);
  const fits = (extents: number[]): boolean =>
    extents.length <= 3 && extents.every((extent) => Number.isSafeInteger(extent) && extent > 0);
  return (
    <TextField
      label={label}
      value={value.join(", ")}
      check={(text) => (fits(read(text)) ? undefined : "Give one to three whole numbers, such as 16, 16.")}
      onCommit={(text) => onCommit(read(text))}
    />
  );
}

function Launch({ document, value: launch, onChange, menu }: StepProps<LaunchStep>): ReactNode {
  const { kernel, grid, block, sharedBytes = 0 } = launch;
  const parameters = argumentsOf(document, launch);
  function pass(parameter: string, data: string): void {
    const pairs = parameters
      .map(({ name, data: old }) => [name, name === parameter ? data : old] as const)
      .filter(([name, given]) => name !== given);
    onChange({ ...launch, args: pairs.length > 0 ? Object.fromEntries(pairs) : undefined });
  }
  return (
    <>
      <div className="row tight">
        <Select
          label="Kernel to launch"
          value={kernel}
          choices={kernelNames(document)}
          onChange={(name) => onChange({ ...launch, kernel: name, args: undefined })}
        />
        <span className="grow" />
        {menu}
      </div>
      <Labelled label="Grid" help="Blocks along x, y and z">
        <ExtentsField
          label="Blocks in the grid"
          value={grid}
          onCommit={(extents) => onChange({ ...launch, grid: extents })}
        />
      </Labelled>
      <Labelled label="Block" help="Threads along x, y and z">
        <ExtentsField
          label="Threads in a block"
          value={block}
          onCommit={(extents) => onChange({ ...launch, block: extents })}
        />
      </Labelled>
      <details>
        <summary className="soft small">{plural(volume(grid) * volume(block), "thread")} · more</summary>
        <div className="column">
          <Labelled label="Shared" help="Bytes of dynamic shared memory">
            <CountField
              label="Shared bytes"
              value={sharedBytes}
              onCommit={(bytes) => onChange({ ...launch, sharedBytes: bytes || undefined })}
            />
          </Labelled>
          {parameters.map(({ name, data }) => (
            <Labelled key={name} label={`${name} =`} help={`The name of the data that ${name} takes`}>
              <NameField
                label={`Data passed as ${name}`}
                value={data}
                taken={[]}
                onCommit={(given) => pass(name, given)}
              />
            </Labelled>
          ))}
        </div>
      </details>
    </>
  );
}

function Swap({ document, value: { arrays }, onChange, menu }: StepProps<SwapStep>): ReactNode {
  const [a, b] = arrays;
  return (
    <div className="row tight">
      <b>Swap</b>
      <Select
        label="First array"
        value={a}
        choices={dataNames(document)}
        onChange={(name) => onChange({ kind: "swap", arrays: [name, b] })}
      />
      <Select
        label="Second array"
        value={b}
        choices={dataNames(document)}
        onChange={(name) => onChange({ kind: "swap", arrays: [a, name] })}
      />
      <span className="grow" />
      {menu}
    </div>
  );
}

function Repeat({ document, value: repeat, onChange, menu }: StepProps<RepeatStep>): ReactNode {
  const inner = {
    document,
    value: repeat.steps,
    onChange: (steps: readonly RunStep[]) => onChange({ ...repeat, steps }),
  };
  return (
    <>
      <div className="row tight">
        <b className="grow">Repeat</b>
        <AddStep label="Add a step to the repeat" {...inner} />
        {menu}
      </div>
      <Labelled label="Rounds">
        <CountField
          label="Rounds"
          value={repeat.times}
          min={1}
          onCommit={(times) => onChange({ ...repeat, times })}
        />
      </Labelled>
      <Labelled label="Show every" help="Shows the arrays after every so many rounds. 0 shows only the end.">
        <CountField
          label="Rounds between frames"
          value={repeat.frameEvery ?? 0}
          onCommit={(every) => onChange({ ...repeat, frameEvery: every || undefined })}
        />
      </Labelled>
      <Steps {...inner} />
    </>
  );
}

function ExpectationCard({
  document,
  value: expectation,
  onChange,
  onRemove,
}: Editing<Expectation> & { onRemove: () => void }): ReactNode {
  const { array, value, tolerance } = expectation;
  return (
    <div className="card">
      <div className="row tight">
        <Select
          label="Array to check"
          value={array}
          choices={dataNames(document)}
          onChange={(name) => onChange({ ...expectation, array: name })}
        />
        <span className="grow" />
        <RemoveButton name={`the expected result of ${array}`} onClick={onRemove} />
      </div>
      <Labelled label="Equals">
        <TextField
          label={`Expected value of ${array}`}
          value={value}
          check={(text) => (text === "" ? "Give a number, an array or a file." : undefined)}
          onCommit={(text) => onChange({ ...expectation, value: text })}
        />
      </Labelled>
      <Labelled label="Within">
        <TextField
          label={`Tolerance of ${array}`}
          value={String(tolerance ?? "")}
          placeholder="default"
          check={(text) =>
            Number(text) >= 0 && Number(text) < Infinity ? undefined : "Give a number such as 1e-5."
          }
          onCommit={(text) => onChange({ ...expectation, tolerance: text === "" ? undefined : Number(text) })}
        />
      </Labelled>
    </div>
  );
}
