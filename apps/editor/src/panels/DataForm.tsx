import { dataFileExtensions } from "@warploom/data";
import { type GraphDocument, launchesOf, own, setData } from "@warploom/graph";
import { familyOf, integerRange, isInteger, type NumberType, printType } from "@warploom/ir";
import { FileUp } from "lucide-react";
import { type ReactNode, useRef, useState } from "react";
import { hueOf } from "../canvas/typeLook.ts";
import { takeAsData } from "../files/browse.tsx";
import { dataFacts, useFileFacts } from "../state/data.ts";
import { argumentsOf } from "../state/setup.ts";
import { edit } from "../state/document.ts";
import { IconButton } from "../ui/Button.tsx";
import { TextField } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { attempt } from "../ui/toasts.tsx";
import { chooseFile } from "../ui/transfer.ts";
import { RemoveButton } from "./forms.tsx";
import { useFileDrop } from "./useFileDrop.ts";

function namesInUse(document: GraphDocument): string[] {
  const taken = launchesOf(document.run.steps).flatMap((launch) =>
    argumentsOf(document, launch).map(({ data }) => data),
  );
  return [...taken, ...document.constants.filter(({ value }) => value === undefined).map(({ name }) => name)];
}

/** The data that the launches ask for, then any other. */
export function dataNames(document: GraphDocument): string[] {
  return [...new Set([...namesInUse(document), ...Object.keys(document.run.data)])];
}

export function DataForm({ document }: { document: GraphDocument }): ReactNode {
  const names = dataNames(document);
  const used = namesInUse(document);
  return (
    <Section title="Data">
      {names.map((name) => (
        <DataCard key={name} document={document} name={name} used={used.includes(name)} />
      ))}
      <p className="soft small">
        {names.length === 0
          ? "Each parameter of the kernel gets its data here."
          : "A number, an array such as random(f4,64,64), zeros, ones or arange, or a file dropped on its card."}
      </p>
    </Section>
  );
}

function DataCard({
  document,
  name,
  used,
}: {
  document: GraphDocument;
  name: string;
  used: boolean;
}): ReactNode {
  useFileFacts();
  const text = own(document.run.data, name) ?? "";
  const { type, shape, complaint } = dataFacts(document, name);
  const element = type?.kind === "array" ? printType(type.element) : "float32";
  const accept = dataFileExtensions.map((extension) => `.${extension}`).join();
  return (
    <div className="card data-card" role="group" aria-label={name} {...useFileDrop(name)}>
      <div className="row tight">
        <b className="mono clip">{name}</b>
        <span className="grow clip mono typed" data-hue={hueOf(type)}>
          {type && (shape ? `${element}[${shape.join(", ")}]` : printType(type))}
        </span>
        {type?.kind !== "number" && (
          <IconButton
            icon={FileUp}
            label={`Choose a file for ${name}`}
            onClick={() => chooseFile(accept, (file) => attempt(takeAsData(name, file)))}
          />
        )}
        {!used && (
          <RemoveButton name={name} onClick={() => edit((current) => setData(current, name, undefined))} />
        )}
      </div>
      <TextField
        label={`Data for ${name}`}
        value={text}
        placeholder="a number, an array or a file"
        suggestions={
          type?.kind === "number"
            ? undefined
            : ["random", "zeros", "ones", "arange"].map((maker) => `${maker}(${element},1024)`)
        }
        onCommit={(value) => edit((current) => setData(current, name, value))}
      />
      {complaint && <p className="complaint">{complaint}</p>}
      {type?.kind === "number" && <ScalarSlider name={name} text={text} type={type} />}
    </div>
  );
}

/** The least of 1, 2, 5, 10, 20 and so on that is at least twice `value`. */
function reachFor(value: number): number {
  const wanted = 2 * Math.abs(value) || 1;
  const decade = 10 ** Math.floor(Math.log10(wanted));
  return decade * ([1, 2, 5].find((step) => step * decade >= wanted) ?? 10);
}

function ScalarSlider({ name, text, type }: { name: string; text: string; type: NumberType }): ReactNode {
  const [, prefix = "", digits = ""] = /^(\w+:)?(.*)$/.exec(text) ?? [];
  const value = Number(digits);
  const whole = isInteger(type);
  // The range is worked out anew when a value is typed, and never by the slider's own moves.
  const [slid, setSlid] = useState<{ text: string; around: number }>();
  const gesture = useRef(Symbol());
  if (!Number.isFinite(value) || (!whole && familyOf(type) !== "float")) return null;
  const around = slid?.text === text ? slid.around : value;
  const reach = whole
    ? Math.min(Math.max(10, reachFor(around)), Number(integerRange(type.name).max))
    : reachFor(around);
  return (
    <input
      type="range"
      aria-label={`Slider for ${name}`}
      min={around < 0 ? -reach : 0}
      max={reach}
      step={whole ? 1 : reach / 200}
      value={value}
      onPointerDown={() => (gesture.current = Symbol())}
      onFocus={() => (gesture.current = Symbol())}
      onChange={({ target }) => {
        const number = String(Number(target.valueAsNumber.toPrecision(12)));
        const next = prefix + (whole || /[.e]/.test(number) ? number : `${number}.0`);
        setSlid({ text: next, around });
        edit((document) => setData(document, name, next), gesture.current);
      }}
    />
  );
}
