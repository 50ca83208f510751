import { type ReactNode, useId, useState } from "react";

interface TextFieldProps {
  readonly label: string;
  readonly value: string;
  readonly onCommit: (text: string) => void;
  /** Says what is wrong with a text, which then stays in the field and is not committed. */
  readonly check?: (text: string) => string | undefined;
  readonly placeholder?: string;
  readonly suggestions?: readonly string[];
  /** Words for people, which wrap. */
  readonly prose?: boolean;
}

/** Commits on Enter or on leaving, so that one change is one undo step. Escape gives the change up. */
export function TextField(props: TextFieldProps): ReactNode {
  const { label, value, onCommit, check, placeholder, suggestions, prose } = props;
  const [draft, setDraft] = useState<{ text: string; over: string; complaint?: string }>();
  const id = useId();
  const Input = prose ? "textarea" : "input";
  const current = draft?.over === value ? draft : undefined;

  function commit(): void {
    if (!current) return;
    const text = current.text.trim();
    const complaint = text === value ? undefined : check?.(text);
    setDraft(complaint === undefined ? undefined : { ...current, complaint });
    if (complaint === undefined && text !== value) onCommit(text);
  }

  return (
    <span className="text-field">
      <Input
        className={prose ? "input" : "input mono"}
        aria-label={label}
        aria-invalid={current?.complaint !== undefined}
        value={current?.text ?? value}
        placeholder={placeholder}
        list={suggestions && id}
        spellCheck={false}
        autoComplete="off"
        onChange={(event) => setDraft({ text: event.target.value, over: value })}
        onBlur={commit}
        onKeyDown={(event) => {
          const keeps = event.key === "Enter" && !event.ctrlKey && !event.metaKey;
          if (!keeps && (event.key !== "Escape" || !current)) return;
          event.preventDefault();
          if (keeps) commit();
          else setDraft(undefined);
        }}
      />
      {suggestions && (
        <datalist id={id}>
          {suggestions.map((text) => (
            <option key={text} value={text} />
          ))}
        </datalist>
      )}
      {current?.complaint !== undefined && (
        <span className="complaint" role="alert">
          {current.complaint}
        </span>
      )}
    </span>
  );
}

interface CountFieldProps {
  readonly label: string;
  readonly value: number;
  readonly min?: number;
  readonly max?: number;
  readonly onCommit: (value: number) => void;
}

export function CountField({ label, value, min = 0, max, onCommit }: CountFieldProps): ReactNode {
  const fits = (text: string): boolean =>
    /^\d+$/.test(text) && Number(text) >= min && Number(text) <= (max ?? Number.MAX_SAFE_INTEGER);
  const range = max === undefined ? `${min} or more` : `${min} to ${max}`;
  return (
    <TextField
      label={label}
      value={String(value)}
      check={(text) => (fits(text) ? undefined : `Give a whole number, ${range}.`)}
      onCommit={(text) => onCommit(Number(text))}
    />
  );
}

interface Choice<T extends string> {
  readonly value: T;
  readonly label: string;
  readonly disabled?: boolean;
}

interface SelectProps<T extends string> {
  readonly label: string;
  readonly value: T;
  readonly choices: readonly (T | Choice<T>)[];
  readonly onChange: (value: T) => void;
}

export function Select<T extends string>({ label, value, choices, onChange }: SelectProps<T>): ReactNode {
  const options = choices.map((c): Choice<T> => (typeof c === "string" ? { value: c, label: c } : c));
  return (
    <select
      className="input"
      aria-label={label}
      title={label}
      value={value}
      onChange={(event) => onChange(event.target.value as T)}
    >
      {!options.some((option) => option.value === value) && <option value={value}>{value}</option>}
      {options.map((option) => (
        <option key={option.value} value={option.value} disabled={option.disabled}>
          {option.label}
        </option>
      ))}
    </select>
  );
}

export function Labelled(props: {
  label: string;
  help?: string;
  stacked?: boolean;
  children: ReactNode;
}): ReactNode {
  return (
    <label className={props.stacked ? "labelled stacked" : "labelled"} title={props.help}>
      <span>{props.label}</span>
      {props.children}
    </label>
  );
}
