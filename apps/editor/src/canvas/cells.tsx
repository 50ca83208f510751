import { findNode, type Id, type InputSpec, previewOf, type SettingSpec } from "@warploom/graph";
import { type CSSProperties, type KeyboardEvent, type ReactNode, useEffect, useRef } from "react";
import { openField, openNextField, sameField, withFieldText } from "../editing/fields.ts";
import { useAnalysis } from "../state/analysis.ts";
import { edit } from "../state/document.ts";
import { currentCatalog } from "../state/language.ts";
import { useProblems } from "../state/problems.ts";
import { type FieldRef, useView } from "../state/view.ts";
import { Highlighted } from "../ui/Highlighted.tsx";
import { FieldEditor } from "./FieldEditor.tsx";

/** The field, for as long as it has the keyboard. */
function useOpenField(field: FieldRef): FieldRef | undefined {
  return useView(({ editing }) => (sameField(editing, field) ? editing : undefined));
}

interface FieldProps {
  readonly field: FieldRef;
  readonly text: string;
  readonly placeholder: string;
  readonly style: CSSProperties;
  readonly look: "code" | "plain" | "wired";
}

function Field({ field, text, placeholder, style, look }: FieldProps): ReactNode {
  const open = useOpenField(field);
  const severity = useProblems(
    ({ byNode }) =>
      byNode
        .get(field.node)
        ?.find(
          ({ node, port, severity }) => node === field.node && port === field.name && severity !== "hint",
        )?.severity,
  );
  return (
    <div
      className={`cell field ${look}`}
      style={style}
      data-input={field.kind === "input" ? field.name : undefined}
      data-setting={field.kind === "setting" ? field.name : undefined}
      data-severity={severity}
      onClick={({ shiftKey, ctrlKey, metaKey }) => shiftKey || ctrlKey || metaKey || openField(field)}
    >
      <span
        className={text === "" ? "clip placeholder" : "clip"}
        title={text.length > 12 || look === "wired" ? text : undefined}
      >
        {text === "" ? placeholder : look === "code" ? <Highlighted code={text} /> : text}
      </span>
      {open && (
        <FieldEditor field={open} label={field.name} placeholder={look === "wired" ? "" : placeholder} />
      )}
    </div>
  );
}

/** `formula` is undefined when the input is wired. */
export function InputCell(props: {
  node: Id;
  spec: InputSpec;
  formula: string | undefined;
  style: CSSProperties;
}): ReactNode {
  const { node, spec, formula, style } = props;
  const text = useAnalysis(
    ({ document }) =>
      formula ??
      (findNode(document, node) ? previewOf(document, { node, input: spec.name }, currentCatalog()) : ""),
  );
  return (
    <Field
      field={{ node, kind: "input", name: spec.name }}
      text={text}
      placeholder={spec.placeholder ?? ""}
      style={style}
      look={formula === undefined ? "wired" : "code"}
    />
  );
}

export function SettingCell({
  node,
  spec,
  value,
  style,
}: {
  node: Id;
  spec: SettingSpec;
  value: string;
  style: CSSProperties;
}): ReactNode {
  const field: FieldRef = { node, kind: "setting", name: spec.name };
  if (spec.kind === "choice")
    return <Choice field={field} label={spec.label} choices={spec.choices} value={value} style={style} />;
  return (
    <Field
      field={field}
      text={value}
      placeholder={spec.placeholder ?? ""}
      style={style}
      look={spec.kind === "formula" ? "code" : "plain"}
    />
  );
}

function Choice(props: {
  field: FieldRef;
  label: string;
  choices: readonly string[];
  value: string;
  style: CSSProperties;
}): ReactNode {
  const { field, label, choices, value, style } = props;
  const open = useOpenField(field);
  const select = useRef<HTMLSelectElement>(null);
  useEffect(() => {
    if (open) select.current?.focus({ preventScroll: true });
    else select.current?.blur();
  }, [open]);

  function leave(event: KeyboardEvent): void {
    if (!["Tab", "Enter", "Escape"].includes(event.key)) return;
    event.preventDefault();
    if (event.key === "Tab") openNextField(field, event.shiftKey ? -1 : 1);
    else openField(undefined);
    select.current?.blur();
  }

  return (
    <select
      ref={select}
      className="cell field choice nodrag"
      style={style}
      tabIndex={-1}
      aria-label={label || field.name}
      value={value}
      onKeyDown={leave}
      onBlur={() => sameField(useView.getState().editing, field) && openField(undefined)}
      onChange={({ target }) => {
        edit((document) => withFieldText(document, field, target.value));
        if (!open) target.blur();
      }}
    >
      {[...new Set([...choices, value])].map((choice) => (
        <option key={choice}>{choice}</option>
      ))}
    </select>
  );
}

/** A note on the canvas, or the comment above a node. */
export function NoteCell({
  node,
  text,
  lines,
}: {
  node: Id;
  text: string;
  lines: readonly string[];
}): ReactNode {
  const field: FieldRef = { node, kind: "note", name: "note" };
  const open = useOpenField(field);
  if (!open && lines.length === 0) return null;
  return (
    <div className="node-note" onDoubleClick={() => openField(field)}>
      {text === "" ? "Double-click to write" : lines.join("\n")}
      {open && (
        <textarea
          className="nodrag nowheel nokey"
          aria-label="Note"
          autoFocus
          defaultValue={text}
          onFocus={({ target }) => target.select()}
          onKeyDown={(event) => {
            if (event.key === "Escape") event.currentTarget.value = text;
            if (event.key !== "Escape" && (event.key !== "Enter" || event.shiftKey)) return;
            event.preventDefault();
            event.currentTarget.blur();
          }}
          onBlur={({ target }) => {
            edit((document) => withFieldText(document, field, target.value));
            openField(undefined);
          }}
        />
      )}
    </div>
  );
}
