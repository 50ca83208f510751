import {
  type GraphConstant,
  type GraphDocument,
  type GraphStruct,
  renameDefinition,
  unusedName,
  updateDocument,
} from "@warploom/graph";
import type { ReactNode } from "react";
import { edit, useDocument } from "../state/document.ts";
import { Labelled, Select, TextField } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { AddButton, definedNames, moved, NameField, RemoveButton, RowMenu, TypeField } from "./forms.tsx";

const update = (changes: Parameters<typeof updateDocument>[1]): boolean =>
  edit((document) => updateDocument(document, changes));
const rename = (from: string, to: string): boolean =>
  edit((document) => renameDefinition(document, from, to));

const rules = {
  gpu: "Nothing widens unasked: float32 stays float32, and indices are int32.",
  numba: "Exactly as Numba types it: literals are float64 and int64, and widen what they meet.",
};

/** What all the functions share. */
export function DocumentForm(): ReactNode {
  const document = useDocument((history) => history.document);
  const { constants, structs } = document;
  const fresh = (base: string): string => unusedName(base, new Set(definedNames(document)));
  return (
    <>
      <Section
        title="Constants"
        actions={
          <AddButton
            label="Add a constant"
            onClick={() => update({ constants: [...constants, { name: fresh("N"), value: "16" }] })}
          />
        }
      >
        {constants.map((constant, index) => (
          <ConstantCard key={index} document={document} constant={constant} index={index} />
        ))}
      </Section>
      <Section
        title="Struct types"
        actions={
          <AddButton
            label="Add a struct type"
            onClick={() =>
              update({
                structs: [...structs, { name: fresh("Point"), fields: [{ name: "x", type: "float32" }] }],
              })
            }
          />
        }
      >
        {structs.map((struct, index) => (
          <StructCard key={index} document={document} struct={struct} index={index} />
        ))}
      </Section>
      <Section title="Document">
        <Labelled label="Title">
          <TextField
            label="Title"
            prose
            value={document.title ?? ""}
            onCommit={(title) => update({ title: title || undefined })}
          />
        </Labelled>
        <Labelled label="About" stacked>
          <TextField
            label="Description"
            prose
            value={document.description ?? ""}
            onCommit={(text) => update({ description: text || undefined })}
          />
        </Labelled>
        <Labelled label="Rules">
          <Select
            label="Typing rules"
            value={document.rules}
            choices={["gpu", "numba"]}
            onChange={(chosen) => update({ rules: chosen })}
          />
        </Labelled>
        <p className="soft small">{rules[document.rules]}</p>
      </Section>
    </>
  );
}

function ConstantCard({
  document,
  constant,
  index,
}: {
  document: GraphDocument;
  constant: GraphConstant;
  index: number;
}): ReactNode {
  const { name, value = "", choices = [] } = constant;
  const change = (changes: Partial<GraphConstant>): boolean =>
    update({ constants: document.constants.with(index, { ...constant, ...changes }) });
  return (
    <div className="card">
      <div className="form-row">
        <NameField
          label={`Name of constant ${index + 1}`}
          value={name}
          taken={definedNames(document)}
          onCommit={(to) => rename(name, to)}
        />
        <TextField
          label={`Value of ${name}`}
          value={value}
          placeholder="given as data"
          onCommit={(text) => change({ value: text || undefined })}
        />
        <RemoveButton
          name={name}
          onClick={() => update({ constants: document.constants.toSpliced(index, 1) })}
        />
      </div>
      <TextField
        label={`Values of ${name} to tune over`}
        value={choices.join(", ")}
        placeholder="tune over: 8, 16, 32"
        onCommit={(text) =>
          change({ choices: text ? text.split(/\s*,\s*(?![^(]*\))/).filter(Boolean) : undefined })
        }
      />
    </div>
  );
}

function StructCard({
  document,
  struct,
  index,
}: {
  document: GraphDocument;
  struct: GraphStruct;
  index: number;
}): ReactNode {
  const { name, fields } = struct;
  const names = fields.map((field) => field.name);
  const change = (next: GraphStruct["fields"]): boolean =>
    update({ structs: document.structs.with(index, { ...struct, fields: next }) });
  return (
    <div className="card">
      <div className="row tight top">
        <NameField
          label={`Name of struct ${index + 1}`}
          value={name}
          taken={definedNames(document)}
          onCommit={(to) => rename(name, to)}
        />
        <AddButton
          label={`Add a field to ${name}`}
          onClick={() => change([...fields, { name: unusedName("y", new Set(names)), type: "float32" }])}
        />
        <RemoveButton name={name} onClick={() => update({ structs: document.structs.toSpliced(index, 1) })} />
      </div>
      {fields.map((field, n) => (
        <div key={n} className="form-row">
          <NameField
            label={`Name of field ${n + 1} of ${name}`}
            value={field.name}
            taken={names}
            onCommit={(to) => change(fields.with(n, { ...field, name: to }))}
          />
          <TypeField
            label={`Type of ${name}.${field.name}`}
            value={field.type}
            suffixes={["", "[3]"]}
            onCommit={(type = "") => change(fields.with(n, { ...field, type }))}
          />
          <RowMenu
            name={field.name}
            index={n}
            count={fields.length}
            onMove={(to) => change(moved(fields, n, to))}
            onRemove={() => change(fields.toSpliced(n, 1))}
          />
        </div>
      ))}
    </div>
  );
}
