/** Writes a module that means under Numba what it should: its imports, constants, functions and launcher. */
import {
  numberNames,
  required,
  walk,
  type ast,
  type LaunchShape,
  type Module,
  type Type,
} from "@warploom/ir";
import { fillInComment, printString, printTuple } from "../print/literals.ts";
import { constantsInOrder, inOrder, namesUsed } from "../print/order.ts";
import { allNames, boundNames, nameSource } from "../print/rewrite.ts";
import { ModuleWriter, type PrintedModule } from "../print/statements.ts";
import { randomFunction } from "./plain.ts";
import { NumbaTypes } from "./types.ts";
import { wrapLine } from "./wrap.ts";

export interface NumbaModule {
  /** Its last function is the kernel. Its structs are record dtypes. */
  readonly module: Module;
  /** The structs that are also held by value, as named tuples. */
  readonly tuples: readonly { readonly name: string; readonly fields: readonly string[] }[];
}

/** The names that the lines around the functions may need. */
export const reservedNames = ["cuda", "np", "from_dtype", "namedtuple", "boolean"];

export function writeModule({ module, tuples }: NumbaModule, launch: Partial<LaunchShape>): PrintedModule {
  const types = new NumbaTypes(module);
  const writer = new ModuleWriter({
    isOwn: false,
    type: (text, use) => types.type(text, use),
    element: (dtype, numbers) => types.element(dtype, numbers),
    wrap: wrapLine,
  });
  for (const { name, fields, at } of structsInOrder(module.structs))
    writer.line(`${name} = ${types.record(fields)}`, [at]);
  for (const { name, fields } of tuples)
    writer.line(`${name} = namedtuple(${printString(name)}, [${fields.map(printString).join(", ")}])`);
  const writeConstant = (constant: ast.ConstantDef): void => {
    const { name, value, at } = constant;
    writer.comment(constant);
    if (value)
      writer.line(
        `${name} = ${value.kind === "TypeName" ? types.type(value.type, "numpy") : writer.expressions.print(value)}`,
        [at],
      );
    else writer.verbatim(`${name} = ...  # ${fillInComment}`, [at]);
  };
  // A tuple of functions comes as late as it can: before the first function that uses it.
  const functionNames = new Set(module.functions.map(({ name }) => name));

  const late = new Set(
    module.constants.filter(
      ({ value }) => value && namesUsed([value]).some((name) => functionNames.has(name)),
    ),
  );
  constantsInOrder(module.constants.filter((constant) => !late.has(constant))).forEach(writeConstant);
  for (const fn of functionsInOrder(module)) {
    for (const constant of late) {
      if (!namesUsed(fn.body).includes(constant.name)) continue;
      writer.gap(2);
      writeConstant(constant);
      late.delete(constant);
    }
    writer.gap(2);
    writer.definition(fn, decoratorOf(fn, types));
  }
  writer.gap(2);
  writeLauncher(writer, module, types, launch);
  const body = writer.finish();
  const header = [
    ...importsFor(body.text, new Set(allNames(module))),
    "",
    ...(body.text.startsWith("@") ? [""] : []),
  ];
  return { text: `${header.join("\n")}\n${body.text}`, lines: [...header.map(() => []), ...body.lines] };
}

function structsInOrder(structs: Module["structs"]): ast.StructDef[] {
  return inOrder(structs, ({ fields }) => fields.map(({ type }) => type.replace(/\[.*/, "").trim()));
}

/** A function with a signature is compiled where it is defined, so its callees must stand above it. */
function functionsInOrder({ functions }: Module): ast.FunctionDef[] {
  return inOrder(functions, (fn) => {
    const own = new Set(boundNames(fn));
    return namesUsed(fn.body).filter((name) => !own.has(name));
  });
}

function decoratorOf(fn: ast.FunctionDef, types: NumbaTypes): string {
  const { role, parameters, result, overloads = [], fastmath } = fn;
  const isTyped =
    parameters.every(({ type }) => type !== undefined) && (parameters.length > 0 || result !== undefined);
  const own = `${result ?? "void"}(${parameters.map(({ type }) => type).join(", ")})`;
  const signatures = isTyped
    ? [own, ...overloads].map((text) => types.signature(text, role === "kernel" || result !== undefined))
    : [];
  const options = [
    ...(signatures.length > 1 ? [`[${signatures.join(", ")}]`] : signatures),
    ...(role === "device" ? ["device=True"] : []),
    ...(fastmath ? ["fastmath=True"] : []),
  ];
  return options.length > 0 ? `@cuda.jit(${options.join(", ")})` : "@cuda.jit";
}

function writeLauncher(
  writer: ModuleWriter,
  module: Module,
  types: NumbaTypes,
  launch: Partial<LaunchShape>,
): void {
  const kernel = required(module.functions.at(-1), "the kernel");
  const names = kernel.parameters.map(({ name }) => name);
  const fresh = nameSource([...names, kernel.name]);
  const [grid, block, sharedBytes] = [fresh("grid"), fresh("block"), fresh("shared_bytes")];
  const withDefault = (name: string, shape: readonly number[] | undefined): string => {
    const axes = shape?.slice(0, Math.max(1, shape.findLastIndex((extent) => extent !== 1) + 1)).map(String);
    return axes ? `${name}=${axes.length === 1 ? axes.join() : printTuple(axes)}` : name;
  };
  let isDynamic = (launch.sharedBytes ?? 0) > 0;
  walk(
    module.functions.flatMap(({ body }) => body),
    (node) => {
      isDynamic ||= node.kind === "ArrayNewEmpty" && node.shape.kind === "Const" && node.shape.value === "0";
    },
  );
  const options = [
    withDefault(grid, launch.grid),
    withDefault(block, launch.block),
    ...(isDynamic ? [withDefault(sharedBytes, launch.sharedBytes ? [launch.sharedBytes] : undefined)] : []),
  ];
  const args = kernel.parameters.map(({ name, type }) => {
    const declared: Type | undefined =
      type === undefined || kernel.overloads?.length ? undefined : types.parse(type);
    return declared?.kind === "number" ? `${types.type(declared.name, "numpy")}(${name})` : name;
  });
  // A parameter may have the kernel's own name.
  const shadowed = names.includes(kernel.name) ? `globals()[${printString(kernel.name)}]` : kernel.name;
  writer.line(`def ${nameSource(allNames(module))("launch")}(${[...names, "*", ...options].join(", ")}):`);
  writer.indented(() => {
    writer.verbatim(`"""Runs ${kernel.name} and waits. NumPy arrays are copied to the device and back."""`);
    writer.line(
      `${shadowed}[${[grid, block, ...(isDynamic ? ["0", sharedBytes] : [])].join(", ")}](${args.join(", ")})`,
    );
    writer.line("cuda.synchronize()");
  });
}

function importsFor(text: string, own: ReadonlySet<string>): string[] {
  const code = text.replace(/"""(?:\\.|[^\\])*?"""|"(?:\\.|[^"\\])*"|#[^\n]*/gs, "");
  const words = new Set(
    [...code.matchAll(/(?<![.\p{ID_Continue}])[a-z]\w*/gu)]
      .map(([word]) => word)
      .filter((word) => !own.has(word)),
  );
  const used = (names: readonly string[]): string[] => names.filter((name) => words.has(name));
  const fromNumba = used([
    "cuda",
    "boolean",
    "from_dtype",
    "types",
    "void",
    ...numberNames.filter((name) => name !== "bool"),
  ]).sort();
  const random = [...words].filter((word) => randomFunction.test(word)).sort();
  const standard = [
    ...used(["cmath", "math"]).map((name) => `import ${name}`),
    ...used(["namedtuple"]).map(() => "from collections import namedtuple"),
  ];
  return [
    ...(standard.length > 0 ? [...standard, ""] : []),
    ...used(["np"]).map(() => "import numpy as np"),
    `from numba import ${fromNumba.join(", ")}`,
    ...(random.length > 0 ? wrapImport("numba.cuda.random", random) : []),
  ];
}

function wrapImport(module: string, names: readonly string[]): string[] {
  return names.length > 2
    ? [`from ${module} import (`, ...names.map((name) => `    ${name},`), ")"]
    : [`from ${module} import ${names.join(", ")}`];
}
