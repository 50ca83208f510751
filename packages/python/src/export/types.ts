/** How a module for Numba spells types. */
import {
  fixedArrayShape,
  parseSignature,
  parseType,
  printType,
  structType,
  type Module,
  type Type,
} from "@warploom/ir";
import type { Spelling } from "../print/expressions.ts";
import { printString, printTuple } from "../print/literals.ts";

export class NumbaTypes implements Spelling {
  private readonly module: Module;

  constructor(module: Module) {
    this.module = module;
  }

  type(text: string, use: "cast" | "dtype" | "numpy"): string {
    if (text.endsWith(".dtype")) return use === "cast" ? `${text}.type` : text;
    if (this.module.constants.some(({ name }) => name === text)) return text;
    const type = this.parse(text);
    if (type.kind !== "number") return printType(type);
    if (use === "numpy") return `np.${type.name === "bool" ? "bool_" : type.name}`;
    return type.name === "bool" && use === "dtype" ? "boolean" : type.name;
  }

  element(dtype: string, numbers: string[]): string {
    const next = (type: Type): string => {
      if (type.kind === "struct") return printTuple(type.fields.map((field) => next(field.type)));
      if (type.kind === "tuple") return `[${type.items.map(next).join(", ")}]`;
      return printType(type).startsWith("complex")
        ? `complex(${numbers.splice(0, 2).join(", ")})`
        : (numbers.shift() ?? "0");
    };
    return next(this.parse(dtype));
  }

  parse(text: string): Type {
    return parseType(text, { resolve: (name) => this.resolve(name) });
  }

  /** `np.dtype([…], align=True)` */
  record(fields: Module["structs"][number]["fields"]): string {
    const listed = fields.map(({ name, type }) => {
      const { element, shape } = fixedArrayShape(this.parse(type));
      const extents = shape.length > 0 ? [printTuple(shape.map(String))] : [];
      return printTuple([printString(name), this.type(printType(element), "numpy"), ...extents]);
    });
    return `np.dtype([${listed.join(", ")}], align=True)`;
  }

  /** As text where Numba knows every name in it, and else as an expression. */
  signature(text: string, hasResult: boolean): string {
    const { parameters, result } = parseSignature(text, { resolve: (name) => this.resolve(name) });
    const listed = parameters.map((type) => this.expression(type));
    const written = hasResult ? `${this.expression(result)}(${listed.join(", ")})` : printTuple(listed);
    return /from_dtype|types\./.test(written) ? written : printString(written);
  }

  private expression(type: Type): string {
    switch (type.kind) {
      case "struct":
        return `from_dtype(${type.name})`;
      case "array":
        if (type.ndim === 0) return `types.Array(${this.expression(type.element)}, 0, "C")`;
        return this.expression(type.element) + printType(type).slice(printType(type.element).length);
      case "tuple":
        return `types.Tuple(${printTuple(type.items.map((item) => this.expression(item)))})`;
      default:
        return printType(type).replace(/^bool$/, "boolean");
    }
  }

  private resolve(name: string, depth = 0): Type | undefined {
    if (depth > this.module.structs.length + this.module.constants.length) return undefined;
    const inner = (text: string): Type =>
      parseType(text, { resolve: (other) => this.resolve(other, depth + 1) });
    const value = this.module.constants.find((constant) => constant.name === name)?.value;
    if (value?.kind === "TypeName" || value?.kind === "Name")
      return inner(value.kind === "Name" ? value.name : value.type);
    const fields = this.module.structs.find((struct) => struct.name === name)?.fields;
    return (
      fields &&
      structType(
        name,
        fields.map((field) => ({ name: field.name, type: inner(field.type) })),
      )
    );
  }
}
