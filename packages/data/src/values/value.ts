/** A VALUE: how the command line and a document's run set-up write an argument. docs/data-files.md has the syntax. */
import {
  contiguousStrides,
  DiagnosticError,
  isTypeName,
  parseType,
  refuse,
  typeOfArray,
  type Diagnostic,
  type HostArray,
  type Rules,
  type Type,
  type ValueArgument,
} from "@warploom/ir";
import { readDataFile } from "../files.ts";
import { parseLiteral, type Call, type Literal } from "../literal.ts";
import type { ReadOptions } from "../read-options.ts";
import { defaultTypes, typeOfLiteral, valueOfLiteral } from "./convert.ts";
import { generatorNames, recipeOf, type Recipe } from "./generators.ts";

export type DataValue = HostArray | ValueArgument;

export interface ValueContext {
  /** What the data is called. It seeds `random`, so that two arrays differ. */
  readonly name?: string;
  /** Decides the type of a number or a table that has none; `numba` if left out. */
  readonly rules?: Rules;
  /** The type of the parameter that takes the value. It comes before `rules`. */
  readonly declared?: Type;
  /** Gives the struct of a name. */
  readonly resolveType?: (name: string) => Type | undefined;
  readonly readFile?: (path: string) => Uint8Array | Promise<Uint8Array>;
  /** Lets an array be a view of the bytes from `readFile`, where it would be a copy. */
  readonly keepsFiles?: boolean;
  readonly maxBytes?: number;
  readonly warn?: (warning: Diagnostic) => void;
}

type Source =
  | { readonly kind: "value"; readonly type: Type; readonly literal: Literal }
  | { readonly kind: "recipe"; readonly recipe: Recipe }
  | { readonly kind: "file"; readonly path: string; readonly options: ReadOptions };

export async function loadValue(text: string, context: ValueContext = {}): Promise<DataValue> {
  const source = parseValue(text, context);
  switch (source.kind) {
    case "value":
      return { type: source.type, value: valueOfLiteral(source.literal, source.type) };
    case "recipe":
      return source.recipe.make(context.name ?? "", context.maxBytes);
    case "file": {
      const { readFile, declared, rules = "numba", keepsFiles, maxBytes, warn } = context;
      if (!readFile) refuse("unreadable-file", `${source.path} is a file, and no files can be read here.`);
      return readDataFile(source.path, await readFile(source.path), {
        ...source.options,
        declared: declared?.kind === "array" ? declared : undefined,
        floatType: defaultTypes[rules].float,
        keepsBytes: keepsFiles,
        maxBytes,
        warn,
      });
    }
  }
}

/** The type, found without making the data. Undefined for a file, which must be read. */
export function typeOfValue(text: string, context: ValueContext = {}): Type | undefined {
  const source = parseValue(text, context);
  if (source.kind !== "recipe") return source.kind === "value" ? source.type : undefined;
  const { dtype, shape, order } = source.recipe;
  return typeOfArray({ dtype, shape, strides: contiguousStrides(shape, order) });
}

/** The path of the file that a value reads, if it is well formed and reads one. */
export function fileOfValue(text: string, context: ValueContext = {}): string | undefined {
  try {
    const source = parseValue(text, context);
    return source.kind === "file" ? source.path : undefined;
  } catch (error) {
    if (error instanceof DiagnosticError) return undefined;
    throw error;
  }
}

const filePattern = /^(.*\.[a-z][a-z\d]*)(?::(?!.*[/\\])(.+))?$/is;
const callPattern = /^[\p{ID_Start}_]\p{ID_Continue}*\s*\(.*\)$/su;
const numberPattern = /^[-+]?\d+\.e\d+$/i;

function parseValue(text: string, { rules = "numba", declared, resolveType }: ValueContext): Source {
  const typeNamed = (name: string): Type => parseType(name, { resolve: resolveType });
  const [, prefix = "", afterPrefix = ""] = /^\s*(\p{ID_Continue}+)\s*:(.*)$/su.exec(text) ?? [];
  const type = isTypeName(prefix) || resolveType?.(prefix) ? typeNamed(prefix) : undefined;
  const rest = (type ? afterPrefix : text).trim();
  const dtype = type?.kind === "number" || type?.kind === "struct" ? type : undefined;

  const isSyntax = callPattern.test(rest) || numberPattern.test(rest);
  const [, path, member] = (isSyntax ? undefined : filePattern.exec(rest)) ?? [];
  if (path) return { kind: "file", path, options: { member, dtype } };
  if (prefix.length > 1 && !type) typeNamed(prefix);

  const literal = parseLiteral(rest);
  if (literal.kind === "call") {
    if (literal.name === "load") return parseLoad(literal, dtype);
    const recipe = type ? undefined : recipeOf(literal, typeNamed);
    if (recipe) return { kind: "recipe", recipe };
  }
  const isUnknownCall = literal.kind === "call" && !isTypeName(literal.name) && !resolveType?.(literal.name);
  if (isUnknownCall || "text" in literal || literal.kind === "list") {
    refuse(
      "bad-value",
      `Expected a number such as 2.5 or float32:2.5, a data file, or an array such as zeros(f4,64) or ` +
        `array(f4,[1,2]), made by one of ${generatorNames.join(", ")}.`,
    );
  }
  const adapts = literal.kind !== "call" && declared?.kind !== "array";
  return {
    kind: "value",
    type: type ?? (adapts ? declared : undefined) ?? typeOfLiteral(literal, rules, typeNamed),
    literal,
  };
}

function parseLoad({ args, keywords }: Call, dtype: ReadOptions["dtype"]): Source {
  const misuse = (): never =>
    refuse("bad-value", `Write it as in load("data.csv", separator=";", decimal=",", member="x").`);
  const textOf = (literal: Literal | undefined): string | undefined =>
    literal && (literal.kind === "string" ? literal.text : misuse());
  const [separator, decimal, member] = ["separator", "decimal", "member"].map((key) =>
    textOf(keywords.get(key)),
  );
  const known = [separator, decimal, member].filter((option) => option !== undefined).length;
  if (args.length !== 1 || known !== keywords.size || (separator ?? ",").length !== 1) misuse();
  if (decimal !== undefined && decimal !== "." && decimal !== ",") return misuse();
  return { kind: "file", path: textOf(args[0]) ?? misuse(), options: { dtype, separator, decimal, member } };
}
