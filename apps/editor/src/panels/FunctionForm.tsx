import {
  addFunction,
  addParameter,
  type FunctionFields,
  type GraphFunction,
  type GraphParameter,
  launchesOf,
  moveParameter,
  removeFunction,
  removeParameter,
  setData,
  setLaunch,
  unusedName,
  updateFunction,
  updateParameter,
} from "@warploom/graph";
import { printType } from "@warploom/ir";
import { Plus, Trash2 } from "lucide-react";
import type { ReactNode } from "react";
import { useAnalysis } from "../state/analysis.ts";
import { argumentsOf } from "../state/setup.ts";
import { currentDocument, edit, editFor, useDocument } from "../state/document.ts";
import { showFunction, useCurrentFunction } from "../state/view.ts";
import { IconButton } from "../ui/Button.tsx";
import { Labelled, Select, TextField } from "../ui/fields.tsx";
import { Section } from "../ui/layout.tsx";
import { Menu, type MenuItem } from "../ui/Menu.tsx";
import { AddButton, definedNames, NameField, RowMenu, TypeField } from "./forms.tsx";
import { withSample } from "./samples.ts";
import { useFileDrop } from "./useFileDrop.ts";

function create(fields: Partial<FunctionFields>): void {
  const made = editFor((before) => {
    const { document, id } = addFunction(before, fields);
    const name = document.functions.at(-1)?.name ?? "";
    return { id, document: fields.kind === "kernel" ? setLaunch(document, name, {}) : document };
  });
  if (made) showFunction(made.id);
}

function newFunctionMenu(): MenuItem[][] {
  return [
    [
      { title: "Device function", run: () => create({ kind: "device" }) },
      { title: "Kernel", run: () => create({ kind: "kernel" }) },
    ],
    currentDocument().structs.map(({ name }) => ({
      title: `Method of ${name}`,
      run: () => create({ methodOf: name, name: "method" }),
    })),
  ];
}

/** The function on the canvas: its name, signature and parameters. */
export function FunctionForm(): ReactNode {
  const fn = useCurrentFunction();
  const document = useDocument((history) => history.document);
  const update = (changes: Parameters<typeof updateFunction>[2]): boolean =>
    edit((current) => updateFunction(current, fn.id, changes));
  const isKernel = fn.kind === "kernel";
  const isLastKernel = isKernel && document.functions.filter(({ kind }) => kind === "kernel").length === 1;
  const siblings = document.functions
    .filter(({ methodOf }) => methodOf === fn.methodOf)
    .map(({ name }) => name);
  const choices = document.functions.map(({ id, name, methodOf }) => ({
    value: id,
    label: methodOf ? `${methodOf}.${name}` : name,
  }));

  function addOne(): void {
    const name = unusedName("x", new Set(fn.parameters.map((parameter) => parameter.name)));
    edit((current) =>
      withSample(
        addParameter(current, fn.id, isKernel ? { name, type: "float32[:]" } : { name }),
        fn,
        fn.parameters.length,
      ),
    );
  }

  return (
    <>
      <Section
        title={isKernel ? "Kernel" : fn.methodOf ? `Method of ${fn.methodOf}` : "Device function"}
        actions={
          <>
            {!isLastKernel && (
              <IconButton
                icon={Trash2}
                label={`Delete ${fn.name}`}
                onClick={() => edit((current) => removeFunction(current, fn.id))}
              />
            )}
            <Menu groups={newFunctionMenu}>
              <IconButton icon={Plus} label="Add a function" />
            </Menu>
          </>
        }
      >
        {choices.length > 1 && (
          <Labelled label="Showing">
            <Select label="Function shown" value={fn.id} choices={choices} onChange={showFunction} />
          </Labelled>
        )}
        <Labelled label="Name">
          <NameField
            label="Function name"
            value={fn.name}
            taken={fn.methodOf ? siblings : definedNames(document)}
            onCommit={(name) => update({ name })}
          />
        </Labelled>
        {isKernel ? (
          <Labelled label="Overloads" help="Further signatures that the kernel accepts, with ; between them">
            <TextField
              label="Overloads"
              value={fn.overloads?.join("; ") ?? ""}
              placeholder="none"
              onCommit={(text) =>
                update({ overloads: text ? text.split(/\s*;\s*/).filter(Boolean) : undefined })
              }
            />
          </Labelled>
        ) : (
          <Labelled label="Returns">
            <TypeField
              label="Result type"
              value={fn.returns}
              placeholder="inferred"
              suffixes={[""]}
              onCommit={(returns) => update({ returns })}
            />
          </Labelled>
        )}
        <Labelled label="Note">
          <TextField
            label="Note on the function"
            prose
            value={fn.note ?? ""}
            onCommit={(note) => update({ note: note || undefined })}
          />
        </Labelled>
        <Labelled label="Fast math" help="Lets the compiler reorder and approximate float arithmetic">
          <input
            type="checkbox"
            checked={fn.fastmath ?? false}
            onChange={({ target }) => update({ fastmath: target.checked || undefined })}
          />
        </Labelled>
      </Section>
      <Section title="Parameters" actions={<AddButton label="Add a parameter" onClick={addOne} />}>
        {fn.parameters.map((parameter, index) => (
          <ParameterRow key={`${fn.id} ${index}`} fn={fn} parameter={parameter} index={index} />
        ))}
        {fn.parameters.length === 0 && (
          <p className="soft">
            None yet. {isKernel && "A kernel reads and writes the arrays that it is given."}
          </p>
        )}
      </Section>
    </>
  );
}

function ParameterRow({
  fn,
  parameter,
  index,
}: {
  fn: GraphFunction;
  parameter: GraphParameter;
  index: number;
}): ReactNode {
  const { name, type } = parameter;
  const inferred = useAnalysis(({ typeOf }) => {
    const found = typeOf(fn.id, name);
    return found ? printType(found) : "from the argument";
  });
  const data = useAnalysis(({ document }) => {
    const launch = launchesOf(document.run.steps).find(({ kernel }) => kernel === fn.name);
    return launch && argumentsOf(document, launch)[index]?.data;
  });

  function remove(): void {
    edit((before) => {
      const document = removeParameter(before, fn.id, index);
      const stillTaken = launchesOf(document.run.steps).some((launch) =>
        argumentsOf(document, launch).some((each) => each.data === data),
      );
      return data === undefined || stillTaken ? document : setData(document, data, undefined);
    });
  }

  return (
    <div className="form-row" {...useFileDrop(data)}>
      <NameField
        label={`Name of parameter ${index + 1}`}
        value={name}
        taken={fn.parameters.map((other) => other.name)}
        onCommit={(text) => edit((document) => updateParameter(document, fn.id, index, { name: text }))}
      />
      <TypeField
        label={`Type of ${name}`}
        value={type}
        placeholder={inferred}
        onCommit={(text) =>
          edit((document) => withSample(updateParameter(document, fn.id, index, { type: text }), fn, index))
        }
      />
      <RowMenu
        name={name}
        index={index}
        count={fn.parameters.length}
        onMove={(to) => edit((document) => moveParameter(document, fn.id, index, to))}
        onRemove={remove}
      />
    </div>
  );
}
