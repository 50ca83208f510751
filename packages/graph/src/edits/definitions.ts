import { own } from "../document/queries.ts";
import type { GraphDocument, GraphFunction, RunSetup } from "../document/types.ts";
import { changed, patched } from "../document/update.ts";
import { isIdentifier, WORD } from "../formula/read.ts";
import { globalNames, localNames } from "../formula/scope.ts";
import { mapValues, renameInFunction, renameInText } from "./rename.ts";

/** A type in a VALUE is followed by one of these marks, which tells it from part of a file's name. */
const TYPE_IN_VALUE = new RegExp(String.raw`(?<=^\s*|[(,[]\s*)${WORD.source}(?=\s*[:,()])`, "gu");

/** Renames a constant or a struct. Its uses follow, unless the new name is no name or would merge two. */
export function renameDefinition(document: GraphDocument, from: string, to: string): GraphDocument {
  const named = <T extends { readonly name: string }>(item: T): T =>
    item.name === from ? { ...item, name: to } : item;
  const declared: GraphDocument = {
    ...document,
    constants: document.constants.map(named),
    structs: document.structs.map(named),
    functions: document.functions.map((fn) => (fn.methodOf === from ? { ...fn, methodOf: to } : fn)),
  };
  if (!isIdentifier(to) || globalNames(document).has(to)) return declared;
  const text = (old: string): string => renameInText(old, from, to);
  const inFunction = (fn: GraphFunction): GraphFunction =>
    changed(localNames(fn).has(from) ? fn : renameInFunction(document, fn, from, to), {
      parameters: fn.parameters.map((parameter) =>
        changed(parameter, { type: parameter.type && text(parameter.type) }),
      ),
      returns: fn.returns && text(fn.returns),
      overloads: fn.overloads?.map(text),
    });
  const isStruct = document.structs.some(({ name }) => name === from);
  return {
    ...declared,
    constants: declared.constants.map((constant) =>
      changed(constant, {
        value: constant.value && text(constant.value),
        choices: constant.choices?.map(text),
      }),
    ),
    structs: declared.structs.map((struct) => ({
      ...struct,
      fields: struct.fields.map((field) => ({ ...field, type: text(field.type) })),
    })),
    functions: declared.functions.map(inFunction),
    run: (isStruct ? renameType : renameData)(document.run, from, to),
  };
}

function renameType(run: RunSetup, from: string, to: string): RunSetup {
  const value = (old: string): string => old.replace(TYPE_IN_VALUE, (word) => (word === from ? to : word));
  return changed(run, {
    data: mapValues(run.data, value),
    expect: run.expect?.map((each) => ({ ...each, value: value(each.value) })),
  });
}

function renameData(run: RunSetup, from: string, to: string): RunSetup {
  const value = own(run.data, from);
  return value === undefined || own(run.data, to)
    ? run
    : { ...run, data: patched(run.data, { [from]: undefined, [to]: value }) };
}
