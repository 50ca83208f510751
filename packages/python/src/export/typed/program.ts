/** Turns a typed program into a module that gives the same results under Numba's typing. */
import {
  printReal,
  printType,
  readValue,
  required,
  sameType,
  sizeOf,
  typeKey,
  volume,
  walk,
  type ast,
  type HostValue,
  type Module,
  type Program,
  type StructType,
  type Type,
  type typed,
} from "@warploom/ir";
import { namesUsed } from "../../print/order.ts";
import { allFunctions, allNames, nameSource } from "../../print/rewrite.ts";
import { printModule } from "../../print/text.ts";
import { literal, name, operation } from "../../translate/build.ts";
import type { NumbaModule } from "../write.ts";
import type { NamedConstants } from "./constants.ts";
import { writeExpression } from "./expressions.ts";
import { Magnitudes } from "./magnitudes.ts";
import { writeBlock, writeStatements } from "./statements.ts";
import { call, type Shared, type Writer } from "./writer.ts";

export function fromProgram(program: Program, source: Module, constants: NamedConstants): NumbaModule {
  return new ProgramWriter(program, source, constants).module();
}

class ProgramWriter implements Shared {
  readonly program: Program;
  readonly constants: NamedConstants;
  readonly usedConstants = new Set<string>();
  private readonly source: Module;
  /** Every variable's name, so that no function or class that is made up here is hidden by one. */
  private readonly freshGlobal: (base: string) => string;
  private readonly globals = new Map<string, string>();
  private readonly functions: ast.FunctionDef[] = [];
  private readonly texts = new Map<string, string>();
  private readonly tables: ast.ConstantDef[] = [];
  private readonly records: ast.StructDef[] = [];
  private readonly tuples: NumbaModule["tuples"][number][] = [];

  constructor(program: Program, source: Module, constants: NamedConstants) {
    this.program = program;
    this.constants = constants;
    this.source = source;
    const variables = [program.kernel, ...program.functions].flatMap((fn) => [
      ...fn.parameters,
      ...fn.locals,
    ]);
    const numbers = source.constants.filter(({ value }) => value?.kind !== "ConstantArray");
    this.freshGlobal = nameSource([program.kernel, ...variables, ...numbers].map((part) => part.name));
  }

  module(): NumbaModule {
    const { program, source } = this;
    const written = this.writeFunction(program.kernel);
    const declared = required(source.functions.at(-1)).parameters;
    const canBeSigned = program.kernel.parameters.every(
      ({ type }) => type.kind === "number" || type.kind === "array",
    );
    const parameters = program.kernel.parameters.map(({ type }, index): ast.Parameter => {
      const isAnyLayout = type.kind === "array" && !declared[index]?.type?.includes("::");
      const text =
        canBeSigned || type.kind === "number"
          ? this.typeText(isAnyLayout ? { ...type, layout: "A" } : type)
          : undefined;
      if (type.kind === "struct") this.tupleClass(type);
      return { ...required(written.parameters[index]), ...(text !== undefined && { type: text }) };
    });
    const kernel: ast.FunctionDef = {
      ...written,
      role: "kernel",
      parameters,
      ...(program.fastmath && { fastmath: true }),
    };
    const functions = [...this.functions, kernel];
    const mentioned = new Set(namesUsed(functions.flatMap(({ body }) => body)));
    const used = [...this.usedConstants].flatMap((own) =>
      namesUsed([this.constants.spelled(own, {})?.expr ?? name(own, {})]),
    );
    const constants = [
      ...this.constants.definitionsOf(used.filter((own) => mentioned.has(own))),
      ...this.tables,
    ];
    return { module: { rules: "numba", constants, structs: this.records, functions }, tuples: this.tuples };
  }

  /** Defines it on its first use. */
  private global(key: string, define: () => string): string {
    const known = this.globals.get(key) ?? define();
    this.globals.set(key, known);
    return known;
  }

  functionName(id: string): string {
    return this.global(`function ${id}`, () =>
      this.add(this.writeFunction(required(this.program.functions.find((fn) => fn.id === id)))),
    );
  }

  /** The specialisations of a generic function are one function again, where their casts are the same. */
  private add(fn: ast.FunctionDef): string {
    const { text } = printModule({ rules: "numba", constants: [], structs: [], functions: [fn] });
    const known = this.texts.get(text);
    if (known !== undefined) return known;
    const chosen = this.freshGlobal(fn.name.replace(/\P{ID_Continue}/gu, "_"));
    this.texts.set(text, chosen);
    this.functions.push({ ...fn, name: chosen });
    return chosen;
  }

  dispatcher(type: Type): string {
    return this.global(`dispatcher ${typeKey(type)}`, () => {
      const at = {};
      const targets = this.program.functionValues.flatMap((id, index) => {
        const { parameters, result } = required(this.program.functions.find((fn) => fn.id === id));
        const own: Type = {
          kind: "function",
          parameters: parameters.map((parameter) => parameter.type),
          result,
        };
        return sameType(own, type) ? [{ index, callee: this.functionName(id) }] : [];
      });
      const fresh = nameSource(targets.map(({ callee }) => callee));
      const which = name(fresh("which"), at);
      const args = (type.kind === "function" ? type.parameters : []).map(() => name(fresh("argument"), at));
      const body = targets.map(({ index, callee }, place): ast.Stmt => {
        const jump: ast.Stmt = { kind: "Return", value: call(callee, args, at), at };
        const test = operation("eq", [which, literal(BigInt(index), at)], at);
        return place === targets.length - 1 ? jump : { kind: "If", test, body: [jump], otherwise: [], at };
      });
      return this.add({
        name: "call_listed",
        role: "device",
        parameters: [which, ...args].map((arg) => ({ name: arg.name, at })),
        body,
        at,
      });
    });
  }

  constantArray(id: string): string {
    return this.global(`array ${id}`, () => {
      const { type, bytes, name: own } = required(this.program.constants.find((data) => data.id === id));
      const { element, shape = [] } = type;
      const view = new DataView(Uint8Array.from(bytes).buffer);
      const precision = element.kind === "number" ? element : undefined;
      const numbers = (value: HostValue): string[] =>
        typeof value === "object" ? value.flatMap(numbers) : [printReal(value, precision)];
      const values = Array.from({ length: volume(shape) }, (_, index) =>
        numbers(readValue(view, index * sizeOf(element), element)),
      ).flat();
      const chosen = this.freshGlobal(/^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(own) ? own : "TABLE");
      this.tables.push({
        name: chosen,
        value: { kind: "ConstantArray", dtype: this.typeText(element), shape, values, at: {} },
        at: {},
      });
      return chosen;
    });
  }

  typeText(type: Type): string {
    const named = (part: Type): Type => {
      if (part.kind === "struct") return { ...part, name: this.record(part) };
      if (part.kind === "array") return { ...part, element: named(part.element) as typeof part.element };
      return part.kind === "tuple" ? { ...part, items: part.items.map(named) } : part;
    };
    return printType(named(type));
  }

  private record(type: StructType): string {
    return this.global(`record ${typeKey(type)}`, () => {
      const fields = type.fields.map((field) => ({ name: field.name, type: this.typeText(field.type) }));
      const chosen = this.freshGlobal(`${type.name.replace(/_dtype$/, "")}_dtype`);
      this.records.push({ name: chosen, fields, methods: [], at: {} });
      return chosen;
    });
  }

  tupleClass(type: StructType): string {
    return this.global(`tuple ${typeKey(type)}`, () => {
      const chosen = this.freshGlobal(type.name);
      this.tuples.push({ name: chosen, fields: type.fields.map((field) => field.name) });
      return chosen;
    });
  }

  private writeFunction(fn: typed.FunctionDef): ast.FunctionDef {
    const variables = [...fn.parameters, ...fn.locals];
    const others = this.program.functions.map((other) => other.name);
    const fresh = nameSource([
      ...variables.map((variable) => variable.name),
      ...allNames(this.source),
      ...others,
    ]);
    const names = variableNames(fn, fresh);
    const writer: Writer = {
      program: this.program,
      constants: this.constants,
      usedConstants: this.usedConstants,
      functionName: (id) => this.functionName(id),
      dispatcher: (type) => this.dispatcher(type),
      constantArray: (id) => this.constantArray(id),
      typeText: (type) => this.typeText(type),
      tupleClass: (type) => this.tupleClass(type),
      magnitudes: new Magnitudes(fn),
      out: [],
      kept: new Map(),
      temporaries: new Set(),
      variableName: (id) => required(names.get(id), `the variable ${id}`),
      fresh,
      write: (node) => writeExpression(writer, node),
      statements: (body) => writeStatements(writer, body),
    };
    const body = writeBlock(writer, fn.body);
    const last = body.at(-1);
    const annotations = allFunctions(this.source).find((other) => other.name === fn.name)?.annotations;
    return {
      name: fn.name,
      role: "device",
      parameters: fn.parameters.map(({ id }) => ({ name: writer.variableName(id), at: fn.at })),
      body: last?.kind === "Return" && !last.value && !last.annotations ? body.slice(0, -1) : body,
      at: fn.at,
      ...(annotations && { annotations }),
    };
  }
}

/**
 * A variable that takes several types keeps its one name. Only after a loop with a `break` can two of its types be
 * wanted at once, and a slice's counters are several variables from the start.
 */
function variableNames(fn: typed.FunctionDef, fresh: (base: string) => string): Map<string, string> {
  const promoted = new Set<string>();
  let breaks = false;
  walk(fn.body, (node) => {
    breaks ||= node.kind === "Break";
    if (node.kind === "Assign" && node.target.kind === "Name" && node.value.kind === "Promotion")
      promoted.add(node.target.id);
  });
  const variables = [...fn.parameters, ...fn.locals];
  const names = new Map<string, string>();
  for (const variable of variables) {
    const versions = variables.filter((other) => other.name === variable.name);
    const overlaps = versions.some(
      (other) =>
        (breaks && promoted.has(other.id)) ||
        (other !== variable && typeKey(other.type) === typeKey(variable.type)),
    );
    names.set(variable.id, overlaps && variable !== versions[0] ? fresh(variable.name) : variable.name);
  }
  return names;
}
