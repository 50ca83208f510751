/** Pieces that the forms share. */
import { type GraphDocument, isIdentifier } from "@warploom/graph";
import { numberNames } from "@warploom/ir";
import { Ellipsis, Plus, X } from "lucide-react";
import type { ReactNode } from "react";
import { readType } from "../state/setup.ts";
import { currentDocument } from "../state/document.ts";
import { IconButton } from "../ui/Button.tsx";
import { TextField } from "../ui/fields.tsx";
import { Menu } from "../ui/Menu.tsx";

export function NameField(props: {
  label: string;
  value: string;
  taken: readonly string[];
  onCommit: (name: string) => void;
}): ReactNode {
  const check = (name: string): string | undefined => {
    if (!isIdentifier(name)) return "A name is letters, digits and _, and is not a Python keyword.";
    return props.taken.includes(name) ? `${name} is taken.` : undefined;
  };
  return <TextField label={props.label} value={props.value} check={check} onCommit={props.onCommit} />;
}

/** The names that a function, a struct or a constant cannot take. */
export function definedNames({ functions, structs, constants }: GraphDocument): string[] {
  return [...functions.filter(({ methodOf }) => !methodOf), ...structs, ...constants].map(({ name }) => name);
}

interface TypeFieldProps {
  readonly label: string;
  readonly value: string | undefined;
  /** What leaving it empty means. Without this, it may not be empty. */
  readonly placeholder?: string;
  readonly suffixes?: readonly string[];
  readonly onCommit: (type: string | undefined) => void;
}

export function TypeField({
  label,
  value = "",
  placeholder,
  suffixes = ["", "[:]", "[:, :]"],
  onCommit,
}: TypeFieldProps): ReactNode {
  const names = [...numberNames, ...currentDocument().structs.map(({ name }) => name)];
  return (
    <TextField
      label={label}
      value={value}
      placeholder={placeholder}
      suggestions={names.flatMap((name) => suffixes.map((suffix) => name + suffix))}
      check={(text) => (text === "" && placeholder ? undefined : readType(currentDocument(), text).complaint)}
      onCommit={(text) => onCommit(text || undefined)}
    />
  );
}

export function AddButton({ label, onClick }: { label: string; onClick: () => void }): ReactNode {
  return <IconButton icon={Plus} label={label} onClick={onClick} />;
}

export function RemoveButton({ name, onClick }: { name: string; onClick: () => void }): ReactNode {
  return <IconButton icon={X} label={`Remove ${name}`} onClick={onClick} />;
}

interface RowMenuProps {
  readonly name: string;
  readonly index: number;
  readonly count: number;
  readonly onMove: (to: number) => void;
  readonly onRemove: () => void;
}

/** Moves or removes one item of an ordered list. */
export function RowMenu({ name, index, count, onMove, onRemove }: RowMenuProps): ReactNode {
  const moves = [
    { title: "Move up", disabled: index === 0, run: () => onMove(index - 1) },
    { title: "Move down", disabled: index === count - 1, run: () => onMove(index + 1) },
  ];
  return (
    <Menu groups={() => [moves, [{ title: "Remove", run: onRemove }]]}>
      <IconButton icon={Ellipsis} label={`Move or remove ${name}`} />
    </Menu>
  );
}

export function moved<T>(items: readonly T[], from: number, to: number): T[] {
  return items.toSpliced(from, 1).toSpliced(to, 0, ...items.slice(from, from + 1));
}
